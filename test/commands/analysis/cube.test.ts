import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { totalOf } from '../../../src/spectra/spectrum.js';
import { inGroupsOf } from '../../sort/timed.js';
import { block, event } from '../../spy/blocks.js';
import { scratch } from '../../support/scratch.js';
import { normal } from '../../support/synthetic.js';
import { login } from '../database/session.js';

/** Two cascades that share the line at 100 keV. Half of the gamma rays scatter, and leave any energy. */
const CASCADES = [
  [100, 150, 200, 250],
  [100, 180, 300, 350],
];
const random = new Random(3);
const seen = (kev) => Math.round(random.next() < 0.5 ? random.between(20, 390) : kev + 1.2 * normal(random));
const EVENTS = Array.from({ length: 60_000 }, (_, n) => CASCADES[n % 2].map(seen));
const RUN = Buffer.concat(
  inGroupsOf(800, EVENTS).map((some) =>
    block(
      some.flatMap((hits) => event(...hits.flatMap((value, index) => [index + 1, value]))),
      { size: 2 ** 14 },
    ),
  ),
);
const PROGRAM = `version = 1
  parameters.ge = { group = "1-4", gain = 1 }
  spectra.ggg = { type = "cube", of = "ge", channels = 400 }`;

async function session() {
  const folder = scratch({ R: RUN, 'p.toml': PROGRAM, 'q.toml': PROGRAM.replace('cube', 'sum') });
  const own = login(folder);
  await own.run('SORT R program=p out=s');
  const { boxes } = own.context.workspace;
  const shown = () => boxes.current.current.item;
  const areaAt = (kev) => totalOf(shown().counts.subarray(kev - 4, kev + 5));
  const lines = () => [...new Set(CASCADES.flat())].filter((kev) => areaAt(kev) > 500);
  return { ...own, folder, boxes, shown, areaAt, lines };
}

it('a double gate shows the rest of its cascade, in place of the last, and the keys go on from it and back', async () => {
  const { run, lines, areaAt, boxes, shown } = await session();
  expect((await run('GATE 100,150 s/ggg')).windows.map(({ gates }) => gates[0].first)).toEqual([98, 148]);
  expect(lines()).toEqual([200, 250]);
  // Each of three lines is in its peak half the time, and each gate holds 96% of its line. The background takes a little.
  expect(areaAt(200) / ((30_000 / 8) * 0.96 ** 2)).toBeCloseTo(0.95, 1);
  expect(shown().axes[0].calibration.coefficients).toEqual([0, 1]);
  await run('MARKER 300', 'GATE MARKER');
  expect(lines()).toEqual([180, 350]);
  await run('GATE BACK');
  expect([lines(), boxes.all.length]).toEqual([[200, 250], 1]);
  await run('GATE 150+180,200+300 s/ggg.cube');
  expect(lines()).toEqual([100, 250, 350]);
});

it('lines that are not in coincidence show only the raw counts that the background takes away', async () => {
  const { run, areaAt, shown } = await session();
  await run('GATE 150,300 s/ggg background=NONE');
  const raw = totalOf(shown().counts);
  expect([shown().errors, areaAt(100) > 100]).toEqual(['counting', true]);
  await run('GATE 150,300');
  expect(Math.abs(totalOf(shown().counts))).toBeLessThan(raw / 20);
  expect(Math.abs(areaAt(100))).toBeLessThan(4 * Math.hypot(...shown().errors.subarray(96, 105)));
});

it('the events come and go with their set, and a cube without them says so', async () => {
  const { run, folder } = await session();
  const files = () => readdirSync(join(folder, 's')).filter((name) => !/^\.egam-(sort|undo)$/.test(name));
  await expect(run('GATE 100 s/ggg')).rejects.toThrow('takes two gates');
  await run('CONFIRM OFF', 'SORT R program=q out=s');
  expect(files()).toEqual(['ggg.spec1']);
  await run('UNDO');
  expect(files()).toEqual(['ggg.cube', 'ggg.spec1']);
  rmSync(join(folder, 's', 'ggg.cube'));
  await expect(run('GATE 100,150 s/ggg')).rejects.toThrow('its events are not beside it');
});
