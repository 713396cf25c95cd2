import { expect, it } from 'vitest';
import { peaksOf } from '../../../src/analysis/calibration/jobs.js';
import { sourcesCalled } from '../../../src/analysis/calibration/source-lines.js';
import { calibrateFromLines, calibrateFromSource } from '../../../src/analysis/calibration/unaided.js';
import { nuclideNamed, standardLines } from '../../../src/nuclides/line-table.js';
import { withLines } from '../../../src/nuclides/lines.js';
import { parseLines } from '../../../src/nuclides/read-lines.js';
import { energyAt } from '../../../src/spectra/calibration.js';
import { readForeign } from '../../../src/spectra/read.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { sourceSpectrum } from '../../support/sources.js';

const MIXED = 'Cd-109,Co-57,Ce-139,Hg-203,Sn-113,Sr-85,Cs-137,Y-88,Co-60';
const calibrated = (spectrum, source, table?) =>
  calibrateFromLines(spectrum, peaksOf(spectrum), sourcesCalled(source.split(','), table));

it('brings in the progeny of a nuclide that a program names', () => {
  const spectrum = sourceSpectrum(['Ra-226'], { offset: 7, gain: 0.6 });
  const { calibration } = calibrateFromSource(spectrum, peaksOf(spectrum), [nuclideNamed('Ra-226')]);
  expect(energyAt(calibration, 3000)).toBeCloseTo(1807, 0);
});

it('names dead nuclides, and tells them from lines that are out of range', () => {
  const { notSeen } = calibrated(sourceSpectrum(['Co-57', 'Cs-137', 'Y-88', 'Co-60'], { gain: 0.4 }), MIXED);
  expect(notSeen.nuclides).toEqual(['Cd-109', 'Ce-139', 'Hg-203', 'Sn-113', 'Sr-85']);
  expect(notSeen.lines.filter(({ reason }) => reason === 'outside')).toEqual([
    { nuclide: 'Y-88', energy: expect.closeTo(1836.06, 1), reason: 'outside' },
  ]);
});

it("takes a user's lines that have no intensities", () => {
  const table = withLines(standardLines(), parseLines('Mine 300\nMine 750\nMine 1210\nMine 1600\n', 'lines.tsv'));
  const lines = [300, 750, 1210, 1600].map((kev, index) => [kev, 2000 * 4 ** (index % 3)]);
  expect(calibrated(sourceSpectrum([], { lines }), 'Mine', table).calibration.coefficients[1]).toBeCloseTo(0.5, 3);
});

it.each([
  ['Eu-152', 0.003, 0.5],
  ['Co-60', 0.02, 0.15],
  ['Ra-226', -0.2, 0.3],
])('refuses %s after a jump of %f with %f of the counts, and gives both gains', (source, part, share) => {
  const before = sourceSpectrum([source], { decays: 3e6 * (1 - share) });
  const after = sourceSpectrum([source], { decays: 3e6 * share, gain: 0.5 * (1 + part), seed: 2 });
  const spectrum = { ...before, counts: before.counts.map((count, channel) => count + after.counts[channel]) };
  let message = '';
  try {
    calibrated(spectrum, source);
  } catch (error) {
    message = error.message;
  }
  const gains = [...message.matchAll(/\+ ([\d.]+) x/g)].map(([, gain]) => Number(gain));
  expect(gains.sort()).toEqual([0.5, 0.5 * (1 + part)].sort().map((gain) => expect.closeTo(gain, 3)));
});

describeWithShared('calibration of awkward and real sources', () => {
  const read = async (...path) => (await readForeign(sharedFile(...path), path.at(-1), (name) => name)).items[0];

  it.each([
    ['old-mixed-source.txt', MIXED, 0.5, 0.1, ['Hg-203', 'Sr-85']],
    ['rock-ge-to-1800keV.txt', 'K-40,Ra-226,Tl-208,Pb-212', 0.5, 0.1, []],
    ['eu152-behind-lead.csv', 'Eu-152', 0.5, 0.1, []],
    ['th228.txt', 'Th-232', 0.7, 0.1, ['Ac-228']],
    ['radon-only.csv', 'natural', 0.5, 0.1, ['K-40', 'Ac-228', 'Pb-212']],
    ['rock-labr.csv', 'K-40,U-238,Th-232', 3, 2, []],
    ['rock-nai.csv', 'natural', 3, 3, []],
  ])('calibrates %s with %s', async (file, source, gain, withinKev, absent) => {
    const { calibration, notSeen } = calibrated(await read('cases', 'analysis', file), source);
    for (const kev of [350, 1400]) expect(Math.abs(energyAt(calibration, kev / gain) - kev)).toBeLessThan(withinKev);
    expect(notSeen.nuclides).toEqual(absent);
  });

  it.each([
    ['picbig', 'Am-241,Cd-109,Ce-139,Co-57,Cs-134,Cs-137,Hg-203,Mn-54,Sn-113,Y-88,Zn-65'],
    ['PITBIG60', 'Co-60'],
    ['QCDBIG0', MIXED],
    ['BGBIGPOINT', 'natural'],
  ])("finds the IAEA's gain in %s", async (file, source) => {
    const { calibration } = calibrated(await read('spectra', 'iaea-2002', `${file}.spe`), source);
    expect(energyAt(calibration, 2001) - energyAt(calibration, 2000)).toBeCloseTo(0.629, 3);
  });
});
