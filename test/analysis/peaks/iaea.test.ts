import { expect, it } from 'vitest';
import { findPeaks } from '../../../src/analysis/peaks/index.js';
import { describeWithShared } from '../../support/shared.js';
import * as iaea from '../../support/synthetic-iaea.js';

/** Peaks that the search vouches for, and that match nothing. */
const sureButFalse = (peaks, lines) => iaea.score(peaks, lines).falsePeaks.filter(({ z }) => z > 5.5);

describeWithShared('the IAEA 1995 spectra', () => {
  const calib = () => ({ widths: iaea.iaeaSpectrum('CALIB') });

  it.each([
    ['its own peaks', () => ({}), 'spectrum'],
    ['CALIB', calib, 'widths'],
  ])('STRAIGHT scores at most 3 with the shape from %s', (_, options, from) => {
    const { spectrum, lines } = iaea.straight();
    const { peaks, shapeFrom } = findPeaks(spectrum, options());
    const { overall, matches } = iaea.score(peaks, lines);
    expect(shapeFrom).toBe(from);
    expect(overall).toBeLessThanOrEqual(3);
    // The series' example program has 85 matches, with a mean z-squared of 1.5.
    expect(matches.length).toBeGreaterThan(95);
    expect(iaea.meanSquare(matches)).toBeLessThan(1.5);
    const annihilation = peaks.filter(({ centroid }) => Math.abs(iaea.kevOf(centroid[0]) - 511) < 3);
    expect(annihilation).toMatchObject([{ broad: true }]);
  });

  it.each([1, 2, 3])('the same lines with other noise score at most 3 too (seed %i)', (seed) => {
    const { spectrum, lines } = iaea.redrawn(seed);
    expect(iaea.score(findPeaks(spectrum).peaks, lines).overall).toBeLessThanOrEqual(3);
  });

  it('peaks near the threshold have errors that cover the truth, even where that is nothing', () => {
    const pulls = [4, 5, 6].flatMap((seed) => {
      const { spectrum, lines } = iaea.redrawn(seed);
      const weak = findPeaks(spectrum).peaks.filter(({ significance }) => significance < 4);
      return weak.map(({ centroid, fwhm, area }) => {
        const under = lines.filter(({ kev }) => Math.abs(iaea.channelOf(kev) - centroid[0]) < 0.75 * fwhm[0]);
        return { z: under.reduce((left, line) => left - line.area, area[0]) / area[1] };
      });
    });
    expect(pulls.length).toBeGreaterThan(60);
    expect(iaea.meanSquare(pulls)).toBeGreaterThan(0.6);
    expect(iaea.meanSquare(pulls)).toBeLessThan(1.5);
  });

  it('a hundredth below a line is found at 352 and 609 keV, and spoils no other line', () => {
    const { spectrum, lines } = iaea.doubled(1, 100);
    const { peaks, shapeFrom } = findPeaks(spectrum, calib());
    const { matches } = iaea.score(peaks, lines);
    expect(shapeFrom).toBe('widths');
    for (const middle of [352.5, 610]) expect(matches.filter(({ kev }) => Math.abs(kev - middle) < 1)).toHaveLength(2);
    expect(iaea.meanSquare(matches)).toBeLessThan(2);
    expect(sureButFalse(peaks, lines)).toEqual([]);
  });

  it.each(iaea.PILE_UP)('pile-up of $name makes no peaks, though CALIB has no tails', ({ tails, jitter }) => {
    const { spectrum, lines } = iaea.distorted(tails, jitter);
    const { peaks, shapeFrom } = findPeaks(spectrum, calib());
    const { overall, matches } = iaea.score(peaks, lines);
    expect(shapeFrom).toBe('spectrum');
    expect(sureButFalse(peaks, lines)).toEqual([]);
    expect(iaea.meanSquare(matches)).toBeLessThan(2);
    expect(overall).toBeLessThan(4);
  });

  it.each([
    [1, 1, 1400],
    [3, 1, 1700],
    [1, 3, 1700],
    [10, 1, 3300],
    [1, 10, 3300],
    [100, 1, 70_000],
    [1, 100, 70_000],
  ])('CALIB splits doublets of %i to %i, for lines of over %i counts', (lower, upper, least) => {
    const { spectrum, lines } = iaea.doubled(lower, upper);
    const { peaks, shapeFrom } = findPeaks(spectrum, calib());
    const { matches, misses, overall } = iaea.score(peaks, lines);
    const whole = iaea.straight().lines;
    const isStrong = ({ kev }) =>
      whole.some((line) => line.area > least && Math.abs(line.kev + 0.6 - kev) < 0.7 && kev < 2000);
    expect(shapeFrom).toBe('widths');
    expect(misses.filter(isStrong)).toEqual([]);
    expect(matches.filter(isStrong).length).toBeGreaterThanOrEqual(4);
    expect(iaea.meanSquare(matches.filter(isStrong))).toBeLessThan(3);
    expect(overall).toBeLessThan(3.5);
  });
});
