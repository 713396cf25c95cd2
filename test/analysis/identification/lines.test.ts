import { expect, it } from 'vitest';
import { findEscapes } from '../../../src/analysis/identification/escapes.js';
import { identify } from '../../../src/analysis/identification/identify.js';
import { peakToTotal } from '../../../src/analysis/identification/peak-to-total.js';
import { nuclideNamed, standardLines } from '../../../src/nuclides/line-table.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { sourceSpectrum } from '../../support/sources.js';

const peaks = (...pairs) =>
  pairs.map(([kev, area]) => ({ energyKev: [kev, 0.02], fwhmKev: 1.8, area: [area, Math.sqrt(area)] }));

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
  expect(verdicts([1274.5, 1e4], [511, 3.5e4])).toEqual({ 'Na-22': 'confirmed', 'Eu-154': 'unlikely' });
  const europium = nuclideNamed('Eu-154').lines.map(({ energyKev: [kev], intensity }) => [
    kev,
    5e6 * intensity[0] * kev ** -0.7,
  ]);
  const place = europium.findIndex(([kev]) => Math.abs(kev - 1274.43) < 0.1);
  expect(verdicts(europium[place], ...europium.toSpliced(place, 1))).toEqual({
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
