import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openConsole } from '../../support/console.js';
import { egam } from '../../support/egam.js';
import { directoryOf } from '../../support/matrix.js';
import { sourceSpectrum } from '../../support/sources.js';
import { graph } from '../spectra/samples.js';

async function exec(cwd, ...commands) {
  const { stdout } = await egam(['exec', '--json', ...commands], { cwd });
  const replies = stdout.trim().split('\n');
  return replies.map((reply) => JSON.parse(reply)).map(({ result, error }) => result ?? error);
}

const cobalt = (options = {}) => sourceSpectrum(['Co-60'], options);

it('calibrates 54 detectors, carries on past those that fail, and takes all back with one UNDO', async () => {
  const gainOf = (number) => 1 + number / 200;
  const detectors = Array.from({ length: 54 }, (_, number) => [
    `ge${number}.spec1`,
    sourceSpectrum(number === 7 ? [] : ['Co-60'], { gain: gainOf(number), channels: 1500, decays: 1e6, seed: number }),
  ]);
  const cwd = await directoryOf(Object.fromEntries(detectors));
  writeFileSync(join(cwd, 'ge9.spec1'), readFileSync(join(cwd, 'ge9.spec1')).subarray(0, 200));
  const [, set, before, , after] = await exec(
    cwd,
    'JOURNAL ON',
    'CALIBRATE ge* source=Co-60',
    'INFO ge53',
    'UNDO',
    'CALIBRATION ge{10..53}',
  );
  expect(set.spectra.filter(({ error }) => error).map(({ name }) => name)).toEqual(['ge7', 'ge9']);
  expect(set.names).toHaveLength(52);
  for (const { name, calibration, resolution } of set.spectra.filter(({ error }) => !error)) {
    expect(calibration[1]).toBeCloseTo(gainOf(Number(name.slice(2))), 2);
    expect(resolution.fwhm[0]).toBeCloseTo(Math.sqrt(1.2 + 0.002 * 1332), 0);
  }
  expect(before.spectra[0].calibration).toEqual(set.spectra.at(-1).calibration);
  expect(after.items.filter(({ calibration }) => calibration)).toEqual([]);
  expect(readFileSync(join(cwd, 'journal.txt'), 'utf8')).toMatch(/52 of 54 done[^]*\n {2}ge7 +It has/);
}, 60_000);

it('reports on a foreign file, saves a copy, and refuses the wrong source', async () => {
  const cwd = await directoryOf({ 'co.spec1': cobalt() });
  const [, told, saved, info, refusal] = await exec(
    cwd,
    ...[
      'CONVERT co run.Spe',
      'CALIBRATE run.Spe source=Co-60',
      'CALIBRATE run.Spe source=Co-60 out=copy',
      'INFO copy',
      'CALIBRATE co source=Eu-152',
    ],
  );
  expect(told).toMatchObject({ names: [], calibration: [expect.closeTo(0, 0), expect.closeTo(0.5, 3)] });
  expect([saved.names, info.spectra[0].calibration]).toEqual([['copy.spec1'], told.calibration]);
  expect(refusal).toMatch(/^co: No convincing match with Eu-152/);
});

it('carries the errors of the calibration and of a 5% efficiency into energies and corrected areas', async () => {
  const lines = [
    [1368.63, 9e4],
    [1732.01, 3000],
    [2243.01, 4000],
    [2754.01, 5e4],
  ];
  const cwd = await directoryOf({ 'na.spec1': sourceSpectrum([], { gain: 0.75, lines }) });
  writeFileSync(join(cwd, 'points.csv'), 'channel,energy,error\n0,0,0.3\n3672,2754,0.3\n');
  const [, , { peaks, nuclides }, { escapes }, { ratio, area, total }] = await exec(
    cwd,
    ...['CALIBRATE na table=points.csv', 'EFFICIENCY na points=100:0.1+-0.01%,3000:0.004+-0.01% scale_error=5%'],
    ...['IDENTIFY na', 'ESCAPES na', 'PEAKTOTOTAL na peaks=1368.6,2754keV'],
  );
  const strong = peaks.filter((peak) => peak.area[0] > 1000);
  expect(nuclides).toEqual(['Na-24']);
  expect(strong.map(({ label }) => label)).toEqual(['Na-24', 'double escape', 'single escape', 'Na-24']);
  expect(strong[3].energy[1]).toBeCloseTo(0.3, 2);
  expect(strong[3].corrected_area[1] / strong[3].corrected_area[0]).toBeCloseTo(0.05, 3);
  expect(escapes.map(({ kind, parent }) => [kind, Math.round(parent[0])])).toEqual([
    ['double', 2754],
    ['single', 2754],
  ]);
  expect([area[0] / 1.4e5, ratio[0]]).toEqual([expect.closeTo(1, 1), area[0] / total[0]]);
});

it("uses the lines of the directory's own table", async () => {
  const cwd = await directoryOf({
    'ac.spec1': sourceSpectrum([], {
      calibrated: true,
      lines: [
        [911.2, 8000],
        [968.97, 4700],
      ],
    }),
  });
  writeFileSync(join(cwd, 'lines.tsv'), 'Mine\t911.20\t25.8\nMine\t968.97\t15.8\n');
  const [{ nuclides }, { lines }] = await exec(cwd, 'IDENTIFY ac', 'LINES 910-912');
  expect([nuclides, lines.map(({ nuclide }) => nuclide)]).toEqual([
    ['Mine'],
    expect.arrayContaining(['Mine', 'Ac-228']),
  ]);
});

it('names and saves new spectra, singly or by pattern, and combines graphs', async () => {
  const cwd = await directoryOf({
    'a1.spec1': cobalt({ calibrated: true }),
    'a2.spec1': cobalt({ calibrated: true, gain: 0.4 }),
    'p.graph': graph([0, 1, 2], [1, 2, 3]),
    'q.graph': graph([0, 2], [10, 30]),
  });
  const results = await exec(
    cwd,
    ...['XSCALE a? kev=1 out=matched', 'COMBINE matched/*', 'SMOOTH a1', 'CONTINUUM a1', 'YSCALE a1 by=1/2'],
    ...['CHANGERANGE a1 x=100-200keV', 'COMBINE p q out=both', 'INTERPOLATE both step=0.5 into=spectrum', 'XSCALE a1'],
  );
  expect(results.slice(0, -1).flatMap(({ names }) => names)).toEqual([
    ...['matched/a1.spec1', 'matched/a2.spec1', 'sum1.spec1', 'a1-smooth1.spec1', 'a1-continuum1.spec1'],
    ...['a1-times1.spec1', 'a1-part1.spec1', 'both.graph', 'both-even1.spec1'],
  ]);
  expect(results[1].remarks.join()).not.toMatch(/calibration/);
  expect([results[5].ranges, results[7].total]).toEqual([[[200, 400]], 5 * 22]);
  expect(results[8]).toMatch(/^Give one of by=/);
});

it('collects points at the marker, undoes each with u, and undoes the calibration in box and file alike', async () => {
  const directory = await directoryOf({ 'co.spec1': cobalt() });
  const driver = await openConsole({ site: 'none', directory });
  const sees = (pattern) => expect.poll(() => driver.emulated.text()).toMatch(pattern);
  for (const line of ['OPEN co', 'MARKER 2347', 'CALPOINT 1173.228', 'CALPOINT 999 at=100']) await driver.command(line);
  await sees(/999keV is on no peak/);
  await driver.press('u');
  await driver.command('CALPOINT 1332.492 at=2664');
  await sees(/peak at channel 266[45]\.\d+\(\d+\)\. 2 points/);
  await driver.command('CAL');
  await sees(/keV = .* \+ 0\.(499|500)\d*\(\d+\) x/);
  await driver.command('MARKER 1000keV');
  await driver.press('"');
  await sees(/peaks named: Co-60/);
  for (let step = 0; step < 3; step++) await driver.press('u');
  await sees(/Undo "Stored the calibration/);
  await driver.press('y');
  await sees(/Undone: Stored the calibration/);
  await driver.command('MARKER 1000keV');
  await sees(/no usable energy calibration/);
  expect((await exec(directory, 'INFO co'))[0].spectra[0].calibration).toBeNull();
});

it('brings back from a layout what was made in boxes', async () => {
  const directory = await directoryOf({ 'co.spec1': cobalt() });
  const driver = await openConsole({ site: 'none', directory });
  const steps = [
    'CONVERT co run.Spe',
    'OPEN run.Spe',
    'CAL source=Co-60',
    'XSCALE like=#',
    'XSCALE root=999',
    'CONTINUUM width=9',
  ];
  for (const line of [...steps, 'SAVELAYOUT mine']) await driver.command(line);
  const [, { all }, { marker }] = await exec(directory, 'OPENLAYOUT mine', 'BOX LIST', 'MARKER 1332keV box=1');
  expect(all.map(({ datasets }) => datasets.length)).toEqual([1, 1, 2]);
  expect(marker.channel).toBe(2664);
});
