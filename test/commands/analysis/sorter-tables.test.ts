import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { numbered } from '../../../src/commands/analysis/calibration/detector-numbers.js';
import { Random } from '../../../src/common/random.js';
import { readDetectorTable } from '../../../src/sort/detectors.js';
import { sumAt } from '../../../src/spectra/calibration.js';
import { egam } from '../../support/egam.js';
import { dopplerSpectrum, randomLines, spectrumOfLines, TOP_KEV } from '../../support/in-beam.js';
import { directoryOf } from '../../support/matrix.js';
import { sourceSpectrum } from '../../support/sources.js';

async function exec(cwd, ...commands) {
  const { stdout } = await egam(['exec', '--json', '--yes', ...commands], { cwd });
  return stdout
    .trim()
    .split('\n')
    .map((reply) => JSON.parse(reply))
    .map(({ result, error }) => result ?? error);
}
const rowsIn = (cwd, name) => readDetectorTable(join(cwd, name)).rows;
const textIn = (cwd, name) => readFileSync(join(cwd, name), 'utf8');
const cobalt = (gain, nuclides = ['Co-60']) => sourceSpectrum(nuclides, { gain, channels: 1500, decays: 1e6 });

it('numbers detectors by their comments, names or addresses', () => {
  const numbers = (...labels) =>
    numbered(labels.map((label) => ({ name: label, label, spectrum: '' }))).map(({ detector }) => detector);
  expect(numbers('run7/ge07', 'run7/ge0')).toEqual([7, 0]);
  expect(numbers('g3i0', 'g4i0')).toEqual([3, 4]);
  expect(numbers('g32i1', 'g32i5')).toEqual([1, 5]);
  for (const labels of [['run7/sum'], ['g3i0'], ['g3i0', 'g4i1']])
    expect(() => numbers(...labels)).toThrow(/does not say which/);
  expect(() => numbers('ge7', 'bgo07')).toThrow(/both from detector 7/);
});

it('CALIBRATE brings a table up to date in raw channels, and one UNDO takes all back', async () => {
  const compressed = { ...cobalt(1.2), comments: ['Detector: 9', 'Compressed by: 4'] };
  const cwd = await directoryOf({ 'ge1.spec1': cobalt(1), 'ge2.spec1': cobalt(1, []), 'ge3.spec1': compressed });
  const before = 'detector theta phi gain offset\n1 30 0 5 0\n2 60 0 6 0\n';
  writeFileSync(join(cwd, 't.tsv'), before);
  const [{ spectra, gains }] = await exec(cwd, 'CALIBRATE ge* source=Co-60 gains=t.tsv out=copies');
  expect(gains).toMatchObject({
    detectors: [1, 9],
    left_out: [{ name: 'ge2' }],
    warnings: [expect.stringMatching(/earlier calibration of detector 2/)],
  });
  const [one, two, nine] = rowsIn(cwd, 't.tsv');
  expect(one).toMatchObject({ direction: { theta: 30 }, terms: spectra[0].calibration });
  expect(two.terms).toEqual([0, 6]);
  expect(sumAt(nine.terms, 4001.5)).toBeCloseTo(sumAt(spectra[2].calibration, 1000), 9);

  writeFileSync(join(cwd, 't.tsv'), before);
  const [, , { items }] = await exec(cwd, 'CALIBRATE ge* source=Co-60 gains=t.tsv', 'UNDO', 'CALIBRATION ge*');
  expect([textIn(cwd, 't.tsv'), items.filter(({ calibration }) => calibration)]).toEqual([before, []]);
}, 30_000);

it('CALIBRATE writes nothing that is in doubt, and spares a file that is no table', async () => {
  const cwd = await directoryOf({ 'ge1.spec1': cobalt(1) });
  writeFileSync(join(cwd, 'notes.txt'), 'Beam at 3\n');
  const last = async (...commands) => (await exec(cwd, ...commands)).at(-1);
  expect(await last('CALIBRATE ge1 source=Co-60 gains=notes.txt')).toMatch(/notes.txt has no heading.*leaves it alone/);
  expect(await last('CALIBRATE ge1 points=100:100,500:540,900:900 gains=t.csv')).toMatch(/in doubt/);
  expect(await last('XSCALE ge1 by=0.5 out=half1', 'CALIBRATE half1 points=0:0,500:1000 gains=t.csv')).toMatch(
    /no longer those of the ADC/,
  );
  expect([textIn(cwd, 'notes.txt'), existsSync(join(cwd, 't.csv'))]).toEqual(['Beam at 3\n', false]);
  await exec(cwd, 'CALIBRATE ge1 points=0:0,1000:2 unit=MeV gains=t.csv out=NONE');
  expect(textIn(cwd, 't.csv')).toContain('\ndetector,offset,gain\n');
  expect(rowsIn(cwd, 't.csv')[0].terms[1]).toBeCloseTo(2, 12);
}, 30_000);

it("MATCHGAINS gives each run the rows that put a line at the reference's energy", async () => {
  const random = new Random(1);
  const lines = randomLines(random, 60, 1e5);
  const made = (runs, maps, own = lines) => ({
    ...spectrumOfLines(random, 'germanium', own, maps),
    comments: [`Runs: ${runs}`],
  });
  const cwd = await directoryOf({
    'a1.spec1': made('R61'),
    'a2.spec1': made('R61'),
    'b1.spec1': made('R62, R63', [[1.03, -4, 1]]),
    'b2.spec1': made('R62, R63', undefined, randomLines(random, 60, 1e5)),
  });
  writeFileSync(join(cwd, 't.tsv'), 'detector offset gain quadratic\n1 2 0.7 1e-6\n2 0 0.7 0\n');
  const command = 'MATCHGAINS run*/ge* reference=run61 gains=m.tsv';
  const copies = ['COPY a1 run61/ge1', 'COPY a2 run61/ge2', 'COPY b1 run62/ge1', 'COPY b2 run62/ge2'];
  const [{ spectra }, refusal] = (await exec(cwd, ...copies, `${command} table=t.tsv out=d.csv`, command)).slice(-2);
  expect(spectra.map(({ name, error }) => [name, error])).toEqual([
    ['run62/ge1', null],
    ['run62/ge2', expect.stringMatching(/do not match the reference's/)],
  ]);
  expect(spectra[0].drift_percent[0]).toBeCloseTo(3, 2);
  expect(refusal).toMatch(/no calibration: CALIBRATE it, or give table=/);
  const rows = rowsIn(cwd, 'm.tsv');
  expect(rows.map(({ detector, run }) => `${run} ${detector}`)).toEqual(['R61 1', 'R61 2', 'R62 1', 'R63 1']);
  expect(sumAt(rows[3].terms, 1.03 * 2000 - 4)).toBeCloseTo(2 + 1400 + 4, 1);
  expect(textIn(cwd, 'd.csv')).toMatch(/drift_percent,drift_percent_error[^]*run62\/ge2.*do not match the reference/);
}, 30_000);

it('BETA takes angles from a table or the line, and calibrations from the table if need be', async () => {
  const random = new Random(2);
  const angles = [30, 70, 120, 150];
  const spectra = angles.map((thetaDeg) =>
    dopplerSpectrum(random, { moving: [[847, 3e4]], stopped: [[511, 9e4]], beta: 0.04, thetaDeg }),
  );
  spectra[3].axes[0].calibration = null;
  const cwd = await directoryOf(
    Object.fromEntries(spectra.map((spectrum, index) => [`ge${index + 1}.spec1`, spectrum])),
  );
  const rows = angles.map((theta, index) => `${index + 1} ${theta} 0 0 ${TOP_KEV / 4096}\n`);
  writeFileSync(join(cwd, 't.tsv'), `detector theta phi offset gain\n${rows.join('')}`);
  // MATCHGAINS names its rows after the directory of spectra that do not say which run they are of.
  const byRun = rows.map((row) => `${basename(cwd)} ${row}`);
  const others = angles.map((theta, index) => `R1 ${index + 1} ${theta} 0 0 ${(1.005 * TOP_KEV) / 4096}\n`);
  writeFileSync(join(cwd, 'runs.tsv'), `run detector theta phi offset gain\n${[...others, ...byRun].join('')}`);
  const [byDirectory, byTable, byAngles, refusal] = await exec(
    cwd,
    'BETA ge* line=847keV table=runs.tsv',
    'BETA ge* line=847keV table=t.tsv',
    'BETA ge3 ge1 line=0.847MeV angles=120,30',
    'BETA ge* line=847 angles=30,70',
  );
  expect(byDirectory).toEqual(byTable);
  expect(byTable.beta[0]).toBeCloseTo(0.04, 3);
  expect(byTable.spectra.map(({ status }) => status)).toEqual(angles.map(() => 'used'));
  expect(byAngles.beta[0]).toBeCloseTo(0.04, 3);
  expect(byAngles.warnings).toEqual([expect.stringMatching(/only two angles/)]);
  expect(refusal).toMatch(/4 spectra, so give as many angles/);
}, 30_000);
