import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openDatabase } from '../../../src/spectra/database/library.js';
import { calibratedPeak } from '../../../src/analysis/fitting/calibrated.js';
import { fitPeaks } from '../../../src/analysis/fitting/fit-peaks.js';
import { integrate } from '../../../src/analysis/fitting/integrate.js';
import { addPeak, momentsOf, PEAK_PARAMETERS } from '../../../src/analysis/fitting/peak-parameters.js';
import { formatMeasured } from '../../../src/common/measured.js';
import { newSpectrum, totalOf } from '../../../src/spectra/spectrum.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { counted, expected, synthetic } from '../../support/synthetic.js';

const range = (first, last) => ({ first, last });
const regions = [range(0, 99)];
const line = (position, area, fwhm = undefined) => ({ position, area, fwhm });
const drawn = (lines, level, seed = 1, more = {}) =>
  synthetic({ channels: 100, lines, fwhmAt: () => 6, continuum: () => level, seed, ...more });
const pull = ([value, error], truth) => (value - truth) / error;
const density = (x, position, area, fwhm) => (area / fwhm / 1.0644670194) * 2 ** (-4 * ((x - position) / fwhm) ** 2);
/** What a channel holds, by Simpson's rule. */
const bell = (x, ...peak) => (density(x - 0.5, ...peak) + 4 * density(x, ...peak) + density(x + 0.5, ...peak)) / 6;
const exact = (valueAt, length = 100) => newSpectrum(Float64Array.from({ length }, (_, x) => valueAt(x)));

function expectUnitPulls(pulls, bias = 0.1, least = 0.9) {
  const mean = totalOf(pulls) / pulls.length;
  const width = Math.sqrt(totalOf(pulls.map((each) => (each - mean) ** 2)) / pulls.length);
  expect(Math.abs(mean)).toBeLessThan(bias);
  expect(width).toBeGreaterThan(least);
  expect(width).toBeLessThan(1.1);
}

const trials = (count, each) => Array.from({ length: count }, (_, trial) => each(7919 * (trial + 1)));

it.each([
  [[1173.2281, 0.041], '1173.23(4)'],
  [[28554, 228], '28550(230)'],
  [[5.5016e-4, 7.3e-6], '5.50(7)e-4'],
  [[9.996, 0.0996], '10.00(10)'],
  [[-0.004, 0.3], '0.0(3)'],
  [[6.5, 0], '6.5'],
  [[3, Infinity], '?'],
])('prints %j as %s', (measured, text) => expect(formatMeasured(measured)).toBe(text));

describe('the peak shape', () => {
  const named = { position: 150.3, height: 70, fwhm: 6, step: 2, skew: 30, skewLength: 4, highSkew: 10, highLength: 2 };
  // A line with a Lorentzian width has no tails, and has tests of its own.
  const names = PEAK_PARAMETERS.filter((name) => name !== 'lorentzFwhm');
  const peak = names.map((name) => ({ ...named, longSkew: 1, longLength: 7, shelf: 2, shelfLength: 6.5 })[name]);
  const grids = [{ first: 0, points: 300, bin: 1 }];
  const valuesOf = (shape) => {
    const values = new Float64Array(300);
    addPeak(shape, grids, values);
    return values;
  };

  it.each(names.map((name, index) => [name, index]))('has exact derivatives by %s', (_, index) => {
    const slopes = new Float64Array(peak.length * 300);
    addPeak(peak, grids, new Float64Array(300), slopes, [...peak.keys()]);
    const [below, above] = [-1e-4, 1e-4].map((step) => peak.with(index, peak[index] + step));
    const [low, high] = [below, above].map(valuesOf);
    low.forEach((value, x) => expect(slopes[index * 300 + x]).toBeCloseTo((high[x] - value) / 2e-4, 5));
    for (const [moment, tails] of [
      ['area', 'all'],
      ['centroid', 'all'],
      ['centroid', 'short'],
    ]) {
      const change = momentsOf(above, tails)[moment].value - momentsOf(below, tails)[moment].value;
      expect(momentsOf(peak, tails)[moment].slopes[index]).toBeCloseTo(change / 2e-4, 5);
    }
  });

  it('has the area and centroid of its sum', () => {
    const [values, { area, centroid }] = [valuesOf(peak.with(3, 0)), momentsOf(peak, 'all')];
    expect(area.value).toBeCloseTo(totalOf(values), 5);
    expect(centroid.value).toBeCloseTo(totalOf(values.map((value, x) => value * x)) / area.value, 5);
  });

  it('is integrated over each channel, so a narrow peak has its true width', () => {
    const means = expected({ channels: 60, lines: [line(30.3, 1e5)], fwhmAt: () => 1.5, continuum: () => 20 });
    const [{ fwhm }] = fitPeaks(counted(means, 1), { regions: [range(20, 40)], peaks: [30] }).peaks;
    expect(Math.abs(pull(fwhm, 1.5))).toBeLessThan(3);
    expect(fwhm[1]).toBeLessThan(0.01);
  });
});

describeWithShared("RadWare gf3's fits of Eu-152", () => {
  const { spectrum: file, fits } = JSON.parse(readFileSync(sharedFile('spectra', 'reference-fits.json'), 'utf8'));

  const fitted = async (region, options) =>
    fitPeaks(await openDatabase(sharedFile('spectra')).read(file), { regions: [range(...region)], ...options });

  it.each(fits)('$model in $region agrees', async ({ region, model, start_positions: peaks, gf3 }) => {
    const fit = await fitted(region, { peaks, shape: model === 'gauss' ? 'gauss' : 'skew', misfit: false });
    // gf3 takes the shape at the middle of each channel, which changes chi-squared a little.
    expect([fit.dof, fit.chi2 / fit.dof / gf3.chi2_per_dof]).toEqual([gf3.dof, expect.closeTo(1, 2)]);
    fit.peaks.forEach(({ area, centroid, trouble }, index) => {
      expect(trouble).toBeNull();
      expect(Math.abs(pull(gf3.peaks[index].area, area[0]))).toBeLessThan(0.5);
      expect(Math.abs(pull(gf3.peaks[index].centroid, centroid[0]))).toBeLessThan(0.5);
      expect(Math.abs(area[1] / gf3.peaks[index].area[1] - 1)).toBeLessThan(0.25);
    });
  });

  // The energies are those of Eu-154, which every Eu-152 source contains and which gf3 was not told of.
  it.each([
    [[640, 688], 123.07 - 121.78],
    [[1312, 1364], 247.93 - 244.7],
    [[4705, 4778], 873.18 - 867.38],
  ])('a plain fit of %j finds the weak line beside the strong one', async (region, kevApart) => {
    const { peaks, advice } = await fitted(region, {});
    expect([peaks.length, advice]).toEqual([2, null]);
    expect(Math.abs((peaks[1].centroid[0] - peaks[0].centroid[0]) * 0.183 - kevApart)).toBeLessThan(0.4);
  });
});

describe('pulls over 1000 Poisson trials', () => {
  it.each([
    ['a weak peak on 2 counts a channel', [line(50.3, 80)], 2],
    ['a weak peak on almost nothing', [line(50.3, 100)], 0.05],
    ['a weak peak beside a strong one', [line(45.2, 3000), line(55.6, 150)], 20],
  ])('have unit width for %s', (_, lines, level) => {
    const peaks = lines.map(({ position }) => Math.round(position) + 1);
    const fits = trials(1000, (seed) => fitPeaks(drawn(lines, level, seed), { regions, peaks }));
    expect(fits.filter(({ converged }) => !converged)).toEqual([]);
    lines.forEach(({ position, area }, index) => {
      expectUnitPulls(fits.map(({ peaks: found }) => pull(found[index].area, area)));
      expectUnitPulls(fits.map(({ peaks: found }) => pull(found[index].centroid, position)));
    });
  });

  it('have unit width for 50,000 counts, whose error is never below their root', () => {
    const continuum = (x) => 5 + bell(x, 50.3, 50_000, 6);
    const areas = trials(
      1000,
      (seed) => fitPeaks(drawn([], 0, seed, { continuum }), { regions, peaks: [50] }).peaks[0].area,
    );
    expect(areas.filter(([area, error]) => error < Math.sqrt(area))).toEqual([]);
    expectUnitPulls(areas.map((area) => pull(area, 50_000)));
  });

  it("have unit width with a separate background, whose error is part of the area's", () => {
    const where = { regions: [range(35, 65)], backgroundRegions: [range(25, 32), range(68, 75)], background: 'flat' };
    const spectra = trials(1000, (seed) => drawn([line(50.3, 1000)], 40, seed));
    const peaks = spectra.map((spectrum) => fitPeaks(spectrum, { ...where, peaks: [50] }).peaks[0]);
    expectUnitPulls(peaks.map(({ area }) => pull(area, 1000)));
    const sums = spectra.map((spectrum) => integrate(spectrum, { ...where, region: range(40, 60) }));
    expectUnitPulls(sums.map(({ area }) => pull(area, 1000)));
    expectUnitPulls(sums.map(({ centroid }) => pull(centroid, 50.3)));
  });
});

it.each([500, 50_000])(
  'gives a tail-less peak of %d a right area and a sensible error with skew and step free',
  (area) => {
    const continuum = (x) => 20 + bell(x, 50.3, area, 6);
    const fits = trials(200, (seed) =>
      fitPeaks(drawn([], 0, seed, { continuum }), { regions, peaks: [50], shape: 'skew' }),
    );
    expect(fits.map(({ peaks }) => peaks[0].trouble).filter(Boolean)).toEqual([]);
    expectUnitPulls(
      fits.map(({ peaks }) => pull(peaks[0].area, area)),
      0.4,
      0.5,
    );
    expect(Math.max(...fits.map(({ peaks }) => peaks[0].area[1]))).toBeLessThan(5 * Math.sqrt(area + 400));
  },
);

describe('backgrounds', () => {
  const beside = [range(0, 24), range(76, 99)];

  it.each([
    ['none', () => 0],
    ['flat', () => 40],
    ['sloping', (x) => 200 - x],
    ['quadratic', (x) => 200 - x + x ** 2 / 50],
    ['cubic', (x) => 200 + (x - 30) ** 3 / 500],
    ['exponential', (x) => 900 * Math.exp(-x / 30)],
  ])('%s is recovered, together and apart', (background, level) => {
    const spectrum = exact((x) => level(x) + bell(x, 50.3, 4000, 6));
    for (const where of [{ regions }, { regions: [range(25, 75)], backgroundRegions: beside }]) {
      expect(fitPeaks(spectrum, { ...where, background }).peaks.map(({ area }) => area[0])).toEqual([
        expect.closeTo(4000, 0),
      ]);
    }
  });

  it('a smooth one follows the step under a peak that is off centre, where a line does not', () => {
    const above = (x) => totalOf(Array.from({ length: 2000 }, (_, k) => bell(x + (k + 0.5) / 20, 40, 1, 6) / 20));
    const spectrum = exact((x) => 50 + 100 * above(x) + bell(x, 40, 4000, 6));
    const areaOn = (background) =>
      integrate(spectrum, { region: range(25, 75), backgroundRegions: beside, background }).area[0];
    expect(areaOn('flat-smooth')).toBeCloseTo(4000, -1);
    expect(areaOn('flat')).toBeCloseTo(3000, -1);
    expect(fitPeaks(spectrum, { regions, peaks: [40], background: 'flat-smooth' }).peaks[0].area[0]).toBeCloseTo(
      4000,
      0,
    );
  });
});

it('fits 35 peaks, given or found', () => {
  const lines = Array.from({ length: 35 }, (_, index) => line(30 + 17 * index, 1000 + 700 * (index % 5)));
  const spectrum = drawn(lines, 30, 1, { channels: 640 });
  for (const peaks of [lines.map(({ position }) => position + 1), []]) {
    const fit = fitPeaks(spectrum, { regions: [range(0, 639)], peaks });
    expect(fit.peaks.map(({ area }, index) => Math.abs(pull(area, lines[index].area)) < 4)).toEqual(
      lines.map(() => true),
    );
  }
});

it('leaves the search of a whole spectrum to PEAKFIND', () => {
  const lines = Array.from({ length: 40 }, (_, index) => line(50 + 100 * index, 2000));
  expect(() => fitPeaks(drawn(lines, 9, 1, { channels: 4096 }), { regions: [range(0, 4095)] })).toThrow('use PEAKFIND');
});

it('frees, fixes and shares parameters', () => {
  const spectrum = exact((x) => 10 + bell(x, 30.5, 4000, 5) + bell(x, 60.5, 2000, 9));
  const fitted = (name, options) =>
    fitPeaks(spectrum, { regions, peaks: [30, 60], ...options }).peaks.map((peak) => peak[name]);
  const near = (value) => [expect.closeTo(value, 2), expect.any(Number)];
  expect(fitted('fwhm', { fwhm: 'free' })).toEqual([near(5), near(9)]);
  expect(fitted('fwhm', { peaks: [{ at: 30, fwhm: 5 }, 60] })).toEqual([[5, 0], near(9)]);
  expect(fitted('position', { position: 'fixed' })).toEqual([
    [30, 0],
    [60, 0],
  ]);
  const [[first], [second]] = fitted('position', { position: 'shared', peaks: [29, 60] });
  expect([second - first, first > 29.5]).toEqual([expect.closeTo(31, 9), true]);
});

it.each([
  ['decay', 1, 'highLength'],
  ['decay-left', -1, 'skewLength'],
])('measures the lifetime of a %s', (shape, way, name) => {
  const spectrum = drawn([line(200 - 120 * way, 30_000)], 3, 1, {
    channels: 400,
    tails: [{ share: 1, length: 5 * way }],
  });
  const [peak] = fitPeaks(spectrum, { regions: [range(0, 399)], shape, background: 'flat' }).peaks;
  expect(peak.trouble).toBeNull();
  expect(Math.hypot(pull(peak[name], 30), pull(peak.position, 200 - 120 * way), pull(peak.area, 30_000))).toBeLessThan(
    4,
  );
});

it('takes a pile-up tail into the area', () => {
  const spectrum = drawn([line(40, 80_000)], 20, 1, { tails: [{ share: 0.15, length: 1.2 }] });
  const { peaks } = fitPeaks(spectrum, { regions, shape: 'tails' });
  expect(peaks.map(({ area }) => Math.abs(pull(area, 80_000)) < 3)).toEqual([true]);
});

it('doubts peaks that are not there', () => {
  const sure = trials(100, (seed) => fitPeaks(drawn([], 50, seed), { regions, peaks: [50] }).peaks[0]).filter(
    ({ trouble }) => !trouble,
  );
  expect(sure.length).toBeLessThan(10);
  const [, ghost] = fitPeaks(
    exact((x) => 9 + bell(x, 30, 900, 6)),
    { regions, peaks: [30, 70] },
  ).peaks;
  expect(ghost.trouble).not.toBeNull();
  for (const level of [0, 50]) expect(() => fitPeaks(drawn([], level), { regions })).toThrow('No peak stands out');
});

it.each([
  [{ regions: [range(90, 120)] }, 'not within the channels 0-99'],
  [{ backgroundRegions: [range(5, 9)] }, 'overlap'],
  [{ regions: [range(48, 52)] }, '5 channels cannot determine 5 parameters'],
  [{ peaks: [150] }, 'outside 0-99'],
  [{ shape: 'decay', background: 'exponential' }, 'cannot be told from an exponential'],
  [{ regions: [range(30, 70)], backgroundRegions: [range(0, 9)], background: 'flat' }, 'a region above 30-70'],
])('refuses %j', (options, cause) => {
  expect(() => fitPeaks(drawn([line(50, 500)], 5), { regions, peaks: [50], ...options })).toThrow(cause);
});

it('carries the errors of the calibration and of a 5% efficiency', () => {
  const calibration = {
    form: 'polynomial',
    coefficients: [0, 0.5],
    covariance: [
      [0.09, 0],
      [0, 0],
    ],
    unit: 'keV',
  };
  const efficiency = {
    form: 'spline',
    against: 'energy',
    knots: [100],
    values: [Math.log(0.01)],
    covariance: null,
    scaleError: 0.05,
  };
  const { energy, correctedArea } = calibratedPeak(
    { calibration, efficiency },
    { centroid: [200, 0.8], fwhm: [4, 0], area: [1000, 120] },
  );
  expect([...energy, ...correctedArea]).toEqual([100, 0.5, 100_000, 13_000].map((value) => expect.closeTo(value, 6)));
});
