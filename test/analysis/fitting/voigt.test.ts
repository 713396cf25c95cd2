import { describe, expect, it } from 'vitest';
import { fitPeaks } from '../../../src/analysis/fitting/fit-peaks.js';
import { addPeak, momentsOf } from '../../../src/analysis/fitting/peak-parameters.js';
import { voigtFwhm } from '../../../src/analysis/fitting/voigt.js';
import { Random } from '../../../src/common/random.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { ensemble, FAMILIES, meanAndWidth } from '../../support/ensembles.js';
import { voigtLines } from '../../support/synthetic.js';

const peakOf = (gauss, lorentz, step = 0) => [0.3, 1, gauss, step, 0, 1, 0, 1, 0, 1, 0, 1, lorentz];
const valuesOf = (peak, grids, slopes = null, columns = undefined) => {
  const values = new Float64Array(grids.reduce((sum, { points }) => sum + points, 0));
  addPeak(peak, grids, values, slopes, columns);
  return values;
};

// From scipy 1.17: special.voigt_profile, with brentq for the FWHM and quad for channels 0, 2, 9 and -40 of a line at 0.3.
it.each([
  [4, 0.01, 4.0053283023, [0.2275114145, 0.1421665379, 2.487581696e-5, 9.853874543e-7]],
  [4, 1, 4.5605177822, [0.1841058886, 0.127245922, 0.00240950237, 9.852338341e-5]],
  [2, 6, 6.643665941, [0.09772647402, 0.07941660052, 0.01156106679, 0.0005855980176]],
  [0.4, 0.3, 0.58399755491, [0.6723027638, 0.01860554242, 0.0006334472764, 2.940460086e-5]],
  [0.05, 5, 5.0005409424, [0.1239843245, 0.08726070296, 0.009738502633, 0.0004881784126]],
  [0, 3, 3, [0.1981507239, 0.0947406376, 0.006145005957, 0.0002936274707]],
  [30, 2, 31.080153114, [0.02943119099, 0.02919376981, 0.02366186639, 0.000512562288]],
])("a line with widths of %d and %d has scipy's FWHM and counts", (gauss, lorentz, fwhm, shares) => {
  const peak = peakOf(gauss, lorentz);
  const values = valuesOf(
    peak,
    [0, 2, 9, -40].map((first) => ({ first, points: 1, bin: 1 })),
  );
  expect(voigtFwhm(gauss, lorentz).value / fwhm).toBeCloseTo(1, 9);
  const { area } = momentsOf(peak, 'all');
  shares.forEach((share, index) => expect(values[index] / area.value).toBeCloseTo(share, 9));
});

it.each([
  [4, 1],
  [0.3, 5],
])('a line with widths of %d and %d, and a step, has the derivatives of its values', (gauss, lorentz) => {
  const [peak, grids, places] = [peakOf(gauss, lorentz, 2), [{ first: -25, points: 50, bin: 1 }], [0, 1, 2, 3, 12]];
  const slopes = new Float64Array(50 * places.length);
  valuesOf(
    peak,
    grids,
    slopes,
    peak.map((_, place) => places.indexOf(place)),
  );
  places.forEach((place, column) => {
    const [below, above] = [-1e-4, 1e-4].map((nudge) => valuesOf(peak.with(place, peak[place] + nudge), grids));
    above.forEach((value, point) => expect(slopes[50 * column + point]).toBeCloseTo((value - below[point]) / 2e-4, 6));
  });
});

const regions = [{ first: 0, last: 80 }];
const line = (gauss, lorentz, area, seed) =>
  newSpectrum(voigtLines(new Random(seed), 81, 20, [{ position: 40.2, area, gauss, lorentz }]));

it.each([
  ['lorentz', 0, 3, 3],
  ['voigt', 4, 1, 4.5605177822],
])('shape=%s covers the area and the FWHM of lines that are drawn event by event', (shape, gauss, lorentz, fwhm) => {
  const peaks = Array.from(
    { length: 250 },
    (_, seed) =>
      fitPeaks(line(gauss, lorentz, 4000, seed + 1), { regions, peaks: [40], shape, misfit: false }).peaks[0],
  );
  for (const [name, truth] of Object.entries({ area: 4000, fwhm })) {
    const { mean, width } = meanAndWidth(peaks.map(({ [name]: [value, error] }) => (value - truth) / error));
    expect(Math.abs(mean)).toBeLessThan(0.2);
    expect(Math.abs(width - 1)).toBeLessThan(0.13);
  }
});

describe('a line with wings', () => {
  const covers = ({ peaks: [{ area }] }, truth) => expect(Math.abs(area[0] - truth)).toBeLessThan(3 * area[1]);
  const beside = {
    regions: [{ first: 25, last: 55 }],
    backgroundRegions: [
      { first: 0, last: 24 },
      { first: 56, last: 80 },
    ],
  };

  it.each([
    [0, 6, { regions }],
    [5, 3, { regions, peaks: [40] }],
    [0, 6, beside],
    [0, 6, { ...beside, shape: 'lorentz' }],
  ])('%#: has its whole area, by default and with background regions', (gauss, lorentz, options) => {
    const fit = fitPeaks(line(gauss, lorentz, 30_000, 1), options);
    expect([fit.shape, fit.advice, fit.peaks.length]).toEqual([options.shape ?? 'voigt', null, 1]);
    expect(fit.channels).toHaveLength(options.regions[0].last - options.regions[0].first + 1);
    expect(fit.peaks[0].area[1]).toBeLessThan(400);
    covers(fit, 30_000);
  });

  it.each([{ shape: 'gauss' }, { shape: 'tails' }, { fwhm: 6.5 }, { shape: 'lorentz' }])(
    'is named in the advice on %j',
    (options) => {
      const fit = fitPeaks(line(5, 3, 30_000, 2), { regions, peaks: [40], ...options });
      expect(fit.advice).toContain('shape=voigt');
      covers(fit, 30_000);
    },
  );

  it.each(['plain', 'tailed', 'piled-up', 'shelved', 'weak'])('is not seen in a %s germanium line', (name) => {
    const { draw, region } = ensemble(FAMILIES[name], true);
    for (let seed = 1; seed <= 5; seed++) {
      const { shape, advice } = fitPeaks(draw(seed).spectrum, { regions: [region], peaks: [600] });
      expect(`${shape} ${advice}`).not.toContain('voigt');
    }
  });

  it('has its area beside a neighbour that is not named, and advice if their widths differ', () => {
    const pair = (lorentz) =>
      newSpectrum(
        voigtLines(new Random(4), 81, 20, [
          { position: 30, area: 30_000, gauss: 0, lorentz: 4 },
          { position: 52, area: 10_000, gauss: 0, lorentz },
        ]),
      );
    const alone = fitPeaks(pair(4), { regions, peaks: [30] });
    expect([alone.shape, alone.otherPeaks.length]).toEqual(['voigt', 1]);
    covers(alone, 30_000);
    expect(fitPeaks(pair(8), { regions, peaks: [30, 52] }).advice).toContain('shape=voigt fwhm=free');
  });

  it('is doubted where the line is a Gaussian', () => {
    const fit = fitPeaks(line(6, 0, 30_000, 3), { regions, shape: 'lorentz' });
    expect(fit.advice).toMatch(/not Lorentzian|rounder/);
    covers(fit, 30_000);
  });
});

it.each([
  [{ shape: 'voigt', fwhm: 3 }, 'two widths'],
  [{ lorentzFwhm: 3 }, 'is for shape=voigt'],
  [{ shape: 'lorentz', gaussFwhm: 3 }, 'is for shape=voigt'],
  [{ shape: 'lorentz', skew: 'free' }, 'no tails'],
  [{ shape: 'lorentz', fwhm: 0 }, 'above zero'],
  [{ shape: 'voigt', lorentzFwhm: -1 }, 'above zero'],
])('refuses %j', (options, cause) => {
  expect(() => fitPeaks(line(5, 3, 1000, 1), { regions, peaks: [40], ...options })).toThrow(cause);
});
