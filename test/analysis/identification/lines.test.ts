import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { findEscapes } from '../../../src/analysis/identification/escapes.js';
import { identify } from '../../../src/analysis/identification/identify.js';
import { peakToTotal } from '../../../src/analysis/identification/peak-to-total.js';
import { nuclideNamed, standardLines } from '../../../src/nuclides/line-table.js';
import { withLines } from '../../../src/nuclides/lines.js';
import { parseLines } from '../../../src/nuclides/read-lines.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { sourceSpectrum } from '../../support/sources.js';

const peaks = (...pairs) =>
  pairs.map(([kev, area]) => ({ energyKev: [kev, 0.02], fwhmKev: 1.8, area: [area, Math.sqrt(area)] }));

it('knows a nuclide however it is spelled', () => {
  const names = ['eu152', '152Eu', '54Mn', '99mTc', 'AG-110M'].map((name) => nuclideNamed(name).name);
  expect(names).toEqual(['Eu-152', 'Eu-152', 'Mn-54', 'Tc-99m', 'Ag-110m']);
  expect(() => nuclideNamed('Eu-153')).toThrow('it has Eu-152, Eu-154 and Eu-155');
});

it.each([
  'Ac-228 911.2 25.8 # the strongest\n',
  'My lines\n\nIsotope;Intensity (%);E (MeV)\nAc-228;25,8;0,9112\n',
  '"nuclide","energy","intensity"\n"Ac-228","911.2","25.8"',
])("reads a user's lines: %j", (text) => {
  const lines = [{ energyKev: [expect.closeTo(911.2, 9), 0], intensity: [0.258, 0] }];
  expect(parseLines(text, 'mine')).toEqual([{ name: 'Ac-228', halfLifeDays: null, lines }]);
});

it.each([
  ['Ac-228 911.2 25.8\nAc-228 lots 3', /line 2/],
  ['Ac-228 911.2 0.1 25.8', /name them in a header/],
  ['# egam-lines 2\nAc-228 911.2', /newer egam/],
  ['nothing here', /has no lines/],
])('refuses %j', (text, why) => expect(() => parseLines(text, 'mine')).toThrow(why));

it('adds lines to a nuclide, and replaces those that it has', () => {
  const { lines } = nuclideNamed(
    'Co-60',
    withLines(standardLines(), parseLines('60Co 1173.24 99\n60Co 826.1 0.01', 'mine')),
  );
  expect(lines.map(({ energyKev }) => energyKev[0])).toEqual([826.1, 1173.24, 1332.492]);
});

it('names both escapes of 2754 keV, and not 609 keV as one of 1120', () => {
  expect(findEscapes(peaks([609.3, 9000], [1120.3, 2000], [1732, 900], [2243, 1100], [2754, 9000]))).toEqual([
    { peak: 2, parent: 4, kind: 'double' },
    { peak: 3, parent: 4, kind: 'single' },
  ]);
});

it("tells Na-22 from Eu-154 at 1274.5 keV by each one's other lines", () => {
  const quiet = sourceSpectrum([], { calibrated: true });
  const verdicts = (...found) =>
    Object.fromEntries(
      identify(quiet, peaks(...found), standardLines())[0].candidates.map((each) => [each.nuclide, each.verdict]),
    );
  expect(verdicts([1274.5, 1e4], [511, 3.5e4])).toEqual({ 'Na-22': 'possible', 'Eu-154': 'unlikely' });
  const europium = nuclideNamed('Eu-154').lines.map(({ energyKev: [kev], intensity }) => [
    kev,
    5e6 * intensity[0] * kev ** -0.7,
  ]);
  expect(verdicts(europium.at(-2), ...europium.toSpliced(-2, 1))).toEqual({
    'Eu-154': 'confirmed',
    'Na-22': 'unlikely',
  });
  // So few counts that nothing else could be seen.
  expect(verdicts([1274.5, 30])).toEqual({ 'Na-22': 'possible', 'Eu-154': 'possible' });
});

it('confirms a nuclide although the gain has drifted by over half a width', () => {
  const barium = nuclideNamed('Ba-133').lines.map(({ energyKev: [kev], intensity }) => [
    kev * 0.997,
    1e6 * intensity[0] * kev ** -0.5,
  ]);
  const found = identify(sourceSpectrum([], { calibrated: true }), peaks(...barium), standardLines());
  expect(found.at(-2).candidates[0]).toMatchObject({ nuclide: 'Ba-133', verdict: 'confirmed' });
});

it('does not confirm a nuclide by two weak peaks among many', () => {
  const quiet = sourceSpectrum([], { calibrated: true });
  const verdictAmong = (count) => {
    const crowd = Array.from({ length: count }, (_, index) => [103 + 13 * index, 500]);
    const [{ candidates }] = identify(quiet, peaks([898.3, 300], [1835.7, 200], ...crowd), standardLines());
    return candidates.find(({ nuclide }) => nuclide === 'Y-88').verdict;
  };
  expect([verdictAmong(3), verdictAmong(100)]).toEqual(['confirmed', 'possible']);
});

it('takes a doubtful peak as no evidence of a nuclide or of an escape', () => {
  const quiet = sourceSpectrum([], { calibrated: true });
  const [low, high, escape] = peaks([898.04, 300], [1836.06, 200], [1325.06, 50]);
  const seen = (doubtful) => {
    const [first, , third] = identify(quiet, [low, { ...high, doubtful }, escape], standardLines());
    return [first.candidates.find(({ nuclide }) => nuclide === 'Y-88').verdict, third.escape?.kind];
  };
  expect(seen(false)).toEqual(['confirmed', 'single']);
  expect(seen(true)).toEqual(['possible', undefined]);
});

it('gives a peak-to-total the binomial error', () => {
  const { ratio } = peakToTotal(newSpectrum(Int32Array.of(7, 8000, 2000)), { first: 1, last: 2 }, [
    [2000, Math.sqrt(2000)],
  ]);
  expect(ratio).toEqual([0.2, expect.closeTo(Math.sqrt((0.2 * 0.8) / 1e4), 9)]);
});

describeWithShared('the standard lines', () => {
  it("are the IAEA's figures", () => {
    const text = readFileSync(sharedFile('lines', 'iaea-gamma-standards.tsv'), 'utf8');
    const rows = text
      .trim()
      .split('\n')
      .slice(3)
      .map((row) => row.split('\t'));
    expect(standardLines().flatMap(({ lines }) => lines)).toHaveLength(rows.length);
    for (const [name, , , ...figures] of rows) {
      const [kev, kevError, intensity, intensityError] = figures.map(Number);
      expect(nuclideNamed(name.split('/')[0]).lines).toContainEqual({
        energyKev: [kev, kevError],
        intensity: [intensity, intensityError],
      });
    }
  });
});
