// DCO and ANGLES on sorted runs of the model reaction, against its truth.
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { COMMANDS } from '../../../src/commands/table.js';
import { packageFile } from '../../../src/common/package.js';
import { writeGeneratedRun } from '../../../src/sort/generator/run-file.js';
import { trueCoincidences, trueDco, trueEfficiency, trueTransition } from '../../../src/sort/generator/truth.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { inDirectory } from '../on-files.js';

const RINGS = { ring022: 22.4, ring046: 46.4, ring076: 75.5, ring104: 104.5, ring134: 133.6, ring158: 157.6 };
const SOURCE = 'source=eu/ends,eu/sides';
/** Rings that are not Doppler-corrected, and one that holds two angles. */
const RAW = `version = 1
[parameters]
ge = { group = "1-54", table = "detectors.tsv" }
kev = { from = "ge", kev_per_channel = 0.5 }
a = { from = "kev", only = "1-5" }
b = { from = "kev", only = "6-15" }
c = { from = "kev", only = "28-39" }
m = { from = "kev", only = "1-5,50-54" }
[spectra]
${['a', 'b', 'c', 'm'].map((name) => `${name} = { type = "sum", of = "${name}", channels = 4096 }`).join('\n')}`;

const pullOf = ([value, error]: number[], truth: number) => (value - truth) / error;
const rms = (values: number[]) => Math.sqrt(values.reduce((sum, each) => sum + each ** 2, 0) / values.length);
const curve = (thetas: number[], scale = 1) =>
  [80, 100, 130, 170, 220, 300, 400, 600, 900, 1300]
    .map((kev) => `${kev}:${scale * trueEfficiency(kev, thetas)}`)
    .join();

function expectTruth(result, kev: number) {
  for (const term of ['a2', 'a4']) expect(Math.abs(pullOf(result[term], trueTransition(kev)[term]))).toBeLessThan(3);
  expect(result.a2[1]).toBeLessThan(0.05);
}

const directory = mkdtempSync(join(tmpdir(), 'egam-angles-'));
const { run, context } = inDirectory(COMMANDS, directory);
const path = (name: string) => join(directory, name);

afterAll(() => rmSync(directory, { recursive: true, force: true }));
beforeAll(async () => {
  // With no screen the work stays on this thread, which is quicker.
  context.workspace = new Workspace(false);
  context.workspace.usesBoxes = true;
  context.workspace.database.confirm = false;
  writeFileSync(path('raw.toml'), RAW);
  copyFileSync(packageFile('config', 'sorts', 'egam2-detectors.tsv'), path('detectors.tsv'));
  writeGeneratedRun(path('R1'), { events: 400_000 });
  writeGeneratedRun(path('R2'), { events: 300_000, run: 'eu152' });
  // The symmetric matrix is not needed at full size.
  const shipped = readFileSync(packageFile('config', 'sorts', 'reaction.toml'), 'utf8');
  writeFileSync(
    path('own.toml'),
    shipped.replace('egam2-', '').replace('"energy", channels = 2560', '"energy", channels = 1024'),
  );
  for (const line of ['R1 program=own.toml out=beam', 'R2 program=own.toml out=eu', 'R1 program=raw.toml out=raw'])
    await run(`SORT ${line}`);
}, 60_000);

describe('DCO', () => {
  it('finds the true ratios of the lines in a gate, and of no others', async () => {
    const { lines, warnings } = await run(`DCO 325 beam/dco ${SOURCE} out=dco.csv graph=ratios`);
    expect(warnings).toEqual([]);
    expect(lines.length).toBeGreaterThan(12);
    for (const { energy_kev: kev } of lines) expect(trueCoincidences(kev, 325.2)).toBeGreaterThan(0);
    expect(rms(lines.map(({ ratio, energy_kev: kev }) => pullOf(ratio, trueDco(kev, 325.2))))).toBeLessThan(1.5);
    const near = (kev) => lines.find((line) => Math.abs(line.energy_kev - kev) < 0.5);
    expect(near(438).ratio[1]).toBeLessThan(0.04);
    expect(near(650).remarks).toEqual([expect.stringMatching(/^split from 647\./)]);
    expect(readFileSync(path('dco.csv'), 'utf8')).toContain('name,gate_kev,energy_kev,ratio,ratio_error');
    expect(context.workspace.boxes.current.current.item.y.values).toEqual(lines.map(({ ratio }) => ratio[0]));
  });

  it('takes the other line of a doublet out of the gate, and gives no ratio for what is not in coincidence', async () => {
    const { gates, lines } = await run(`DCO 647 beam/dco ${SOURCE} lines=438,592.5,1121.4`);
    expect(gates[1].subtracted_kev).toEqual([expect.closeTo(650, 0)]);
    expect(Math.abs(pullOf(lines[0].ratio, 1))).toBeLessThan(3);
    expect(lines.slice(1)).toMatchObject([{ ratio: null }, { ratio: null }]);
    expect(context.workspace.boxes.all).toHaveLength(1);
  });

  it('uses the curves of the axes on any scale, and says so if there are none', async () => {
    const bare = await run('DCO 209 beam/dco lines=438');
    expect(bare.warnings).toEqual([expect.stringContaining('not corrected for efficiency')]);
    expect(pullOf(bare.lines[0].ratio, 1)).toBeGreaterThan(3);
    await run('COPY beam/dco carried');
    await run(`EFFCURVE carried ${curve([22.4, 157.6], 7)} axis=x`);
    await expect(run('DCO 209 carried')).rejects.toThrow('Only the x axis');
    await run(`EFFCURVE carried ${curve([75.5, 104.5])} axis=y`);
    const { lines } = await run('DCO 209 carried lines=438,1121.4');
    for (const { ratio, energy_kev: kev } of lines)
      expect(Math.abs(pullOf(ratio, trueDco(kev, 208.7)))).toBeLessThan(3);
  });

  it.each([
    ['DCO 325 beam/gg', 'is symmetric'],
    ['DCO 700 beam/dco', 'No line stands out at 700 keV'],
    ['DCO 5000 beam/dco', 'No line stands out at 5000 keV'],
    ['DCO 325 beam/dco lines=5000', '5000.0 keV. It is outside'],
    ['DCO 325 beam/dco source=eu/ends', 'takes two spectra'],
    ['DCO 325 beam/dco source=eu/sides,eu/ends', 'the other way round'],
  ])('refuses %s', (line, why) => expect(run(line)).rejects.toThrow(why));
});

describe('ANGLES', () => {
  it('normalises to a source run, with the angles and the speed that the sort recorded', async () => {
    const result = await run('ANGLES beam/ring* line=157.3 source=eu/ring* out=w.svg csv=w.csv');
    expectTruth(result, 157.3);
    expect(result).toMatchObject({ beta: 0.02, dof: 3, a4_held: false, warnings: [] });
    expect(result.spectra.map(({ theta }) => theta)).toEqual(
      Object.values(RINGS).map((each) => expect.closeTo(each, 6)),
    );
    expect(readFileSync(path('w.svg'), 'utf8')).toContain('<svg');
    expect(readFileSync(path('w.csv'), 'utf8').trim().split('\n')).toHaveLength(7);
  });

  it('normalises to an isotropic line near by', async () =>
    expectTruth(await run('ANGLES beam/ring* line=296 isotropic=271.3'), 296));

  it('averages over a ring of two angles, and holds a4 when there are too few', async () => {
    const result = await run('ANGLES beam/ends beam/sides line=1092.2 source=eu/{ends,sides} table=detectors.tsv');
    expect(result.spectra[0].p2).toBeCloseTo(0.782, 2);
    expect(Math.abs(pullOf(result.a2, -0.22))).toBeLessThan(3);
    expect(result).toMatchObject({
      a4: [0, 0],
      a4_held: true,
      warnings: expect.arrayContaining([expect.stringContaining('held at 0')]),
    });
  });

  it('follows a moving line through spectra that are not corrected, with the curves that they carry', async () => {
    for (const [name, theta] of Object.entries({ a: 22.4, b: 46.4, c: 104.5, m: 22.4 }))
      await run(`EFFCURVE raw/${name} ${curve([theta])}`);
    expectTruth(await run('ANGLES raw/a raw/b raw/c line=438 beta=0.02 angles=22.4,46.4,104.5'), 438);
    await expect(run('ANGLES raw/a raw/b raw/c line=208.7')).rejects.toThrow(/give beta=/);
    await expect(run('ANGLES raw/m raw/c line=438 beta=0.02')).rejects.toThrow('at different energies');
  });

  it('refuses curves that each have a scale of their own', async () => {
    await run('COPY beam/ring0* relative/');
    await run('EFFICIENCY eu/ring022 source=Eu-152');
    await run('COPYEFF eu/ring022 relative');
    await expect(run('ANGLES relative/* line=438')).rejects.toThrow('scaled to 1 at its highest point');
  });

  it.each([
    ['ANGLES beam/ring* line=438', 'has no efficiency'],
    ['ANGLES beam/ring022 beam/ring158 line=438 efficiency=EQUAL', 'cannot give a2'],
    ['ANGLES beam/ring* line=700 efficiency=EQUAL', 'too weak'],
    ['ANGLES beam/ring* line=438 source=eu/ring0*', 'same detectors as beam/ring104'],
    ['ANGLES beam/ring* line=438 source=beam/ring*', 'its own source run'],
    ['ANGLES beam/ring* line=438 angles=20,40', 'as many angles'],
    ['ANGLES beam/ring022 beam/total line=438', 'does not say what its angles are'],
    ['ANGLES beam/ring022 raw/c line=438', 'not all of the others'],
  ])('refuses %s', (line, why) => expect(run(line)).rejects.toThrow(why));
});

it("gives back the isomer's half-life", async () => {
  const { peaks } = await run('FIT beam/isomer 1900-4000 shape=decay');
  expect(Math.abs(pullOf(peaks[0].decay.half_life, 250))).toBeLessThan(3);
});
