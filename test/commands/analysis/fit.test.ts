import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { polynomial } from '../../../src/spectra/calibration.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { directoryOf } from '../../support/matrix.js';
import { synthetic } from '../../support/synthetic.js';
import { login } from '../database/session.js';
import { graph } from '../spectra/samples.js';

const column = (values) => ({ label: null, values, errors: null });
const within = ([value, error], truth) => expect(Math.abs(value - truth)).toBeLessThan(4 * error);

async function session(hasScreen = false) {
  const lines = [
    { position: 90, area: 9000 },
    { position: 104, area: 2000 },
  ];
  const raw = synthetic({ channels: 200, lines, fwhmAt: () => 6, continuum: () => 30 });
  const directory = await directoryOf({
    'ge.spec1': { ...raw, axes: [{ ...raw.axes[0], calibration: polynomial([0, 0.5]) }] },
    'bare.spec1': { ...raw, errors: null },
    'line.graph': graph([0, 1, 2], [1, 3, 5], [1, 1, 1]),
    'plane.map': { ...graph([0, 1, 0, 1], [0, 0, 1, 1]), type: 'map', z: column([1, 3, 4, 6]) },
  });
  const user = login(directory);
  user.context.workspace = new Workspace(hasScreen);
  return { ...user, directory };
}

it('FIT gives the same in channels and keV, with the peaks given or found', async () => {
  const { run, text } = await session();
  for (const line of ['60-140 peaks=90,104 shape=gauss background=linear', '30-70keV peaks=45,52keV', '60-140']) {
    const { dof, peaks, warnings } = await run(`FIT ge ${line}`);
    expect([dof, peaks.length, warnings]).toEqual([81 - 7, 2, []]);
    within(peaks[0].area, 9000);
    within(peaks[1].energy, 52);
  }
  expect((await run('FIT ge 60-140 peaks=90,104 fwhm=3keV,free')).peaks[0].fwhm).toEqual([6, 0]);
  expect(await text('FIT ge 70-120 bg:40-60,bg:130-150')).toMatch(
    /(44\.9|45\.0)\d+\(\d+\)[^]*separate linear background/,
  );
});

it('FIT says what is wrong, and shows no position for a peak that is not there', async () => {
  const { run, text } = await session();
  expect(await run('FIT bare 60-140')).toMatchObject({
    errors: 'estimated',
    warnings: [expect.stringContaining('scatter')],
  });
  await expect(run('FIT bare 30-70keV')).rejects.toThrow('no usable energy calibration');
  await expect(run('FIT ge')).rejects.toThrow('Give the range');
  await expect(run('FIT ge 60-140 peaks=90 fwhm=3,4')).rejects.toThrow('2 values for 1 given peak');
  expect(await text('FIT ge 60-180 peaks=90,104,160')).toMatch(/^ 3 +\? +\?[^]*Peak 3 is ill-determined/m);
  expect(await text('FIT ge 60-140 peaks=90')).toMatch(/background includes a peak at 10[34]/);
  expect(await text('FIT ge 60-140 peaks=90 shape=gauss')).toMatch(
    /A peak is missing: try shape=auto peaks=90,10[34].*Poor fit/s,
  );
});

it('SAVEFIT keeps parts that add up to the data', async () => {
  const { run } = await session();
  const { peaks } = await run('FIT ge 60-140');
  await run('SAVEFIT under part=background', 'SAVEFIT net part=net', 'SAVEFIT second part=2');
  expect((await run('INFO second')).spectra[0].total).toBeCloseTo(peaks[1].area[0], 3);
  const [data, under, net] = await Promise.all(['ge', 'under', 'net'].map((name) => run(`COUNTS ${name} 90`)));
  expect([under.counts[0] + net.counts[0], net.errors[0]]).toEqual([expect.closeTo(data.counts[0]), data.errors[0]]);
});

it('INTEGRATE sums above the background beside the region', async () => {
  const { run } = await session();
  const { area, background, energy } = await run('INTEGRATE ge 75-120');
  within(area, 11_000);
  within(background, 46 * 30);
  within(energy, (45 * 9 + 52 * 2) / 11);
  const whole = await run('INTEGRATE ge 0-199');
  expect(whole.area).toEqual([whole.gross[0], Math.sqrt(whole.gross[0])]);
});

it.each([false, true])('CURVEFIT takes tables, graphs, maps and spectra (screen: %s)', async (hasScreen) => {
  const { run, directory } = await session(hasScreen);
  writeFileSync(join(directory, 'table.csv'), 'x,y\n-1,1\n0,3\n1,4\n');
  const { parameters, rss } = await run('CURVEFIT table.csv "a + b*x" start=a:0,b:0');
  expect([...parameters.b, rss]).toEqual([1.5, Math.sqrt(1 / 12), 1 / 6].map((value) => expect.closeTo(value, 8)));
  expect((await run('CURVEFIT line "a+b*x"')).parameters.b).toEqual([expect.closeTo(2), expect.closeTo(Math.SQRT1_2)]);
  expect((await run('CURVEFIT plane "z = a+b*x+c*y"')).parameters.c[0]).toBeCloseTo(3, 9);
  const bell = await run('CURVEFIT ge "h*exp(-(x-p)^2/w)" start=h:1000,p:88,w:9 range=75-96,bg:20-60,bg:130-170');
  within(bell.parameters.p, 90);
});

it('JOURNAL keeps results, and adds to nothing but a journal', async () => {
  const { run, directory } = await session();
  await run(
    'FIT ge 60-140',
    'JOURNAL ADD',
    'JOURNAL ON note="new gain"',
    'INTEGRATE ge 75-120',
    'JOURNAL OFF',
    'FIT ge 61-139',
  );
  const text = readFileSync(join(directory, 'journal.txt'), 'utf8');
  expect(text).toMatch(/^# egam journal, version 1\n\n\S+Z {2}crew {2}FIT ge 60-140\n[^]*new gain[^]*INTEGRATE ge/);
  expect(text).not.toMatch('61-139');
  await expect(run('JOURNAL ON file=ge.spec1')).rejects.toThrow('not a journal');
  await expect(run('JOURNAL ON file=../out.txt')).rejects.toThrow('outside');
});
