// With default options, the difference from the truth over the stated error must have a mean of 0 and a width of 1.
import { expect, it } from 'vitest';
import { fitCurve } from '../../../src/analysis/fitting/fit-curve.js';
import { fitPeaks } from '../../../src/analysis/fitting/fit-peaks.js';
import { integrate } from '../../../src/analysis/fitting/integrate.js';
import { pointsIn } from '../../../src/analysis/fitting/points.js';
import { combine } from '../../../src/spectra/operations/combine.js';
import { ensemble, FAMILIES, meanAndWidth } from '../../support/ensembles.js';
import { counted, expected } from '../../support/synthetic.js';

function expectUnitPulls(trials, measure, truth) {
  const pulls = Array.from({ length: trials }, (_, trial) => measure(trial + 1)).map(
    ([value, error]) => (value - truth) / error,
  );
  const { mean, width } = meanAndWidth(pulls);
  expect(Math.abs(mean)).toBeLessThan(0.1);
  expect(Math.abs(width - 1)).toBeLessThan(0.1);
}

it.each(['tailed', 'piled-up', 'weak', 'subtracted', 'coarse', 'scaled'])(
  'FIT covers the area of a %s line',
  (name) => {
    const { draw, region, area } = ensemble(FAMILIES[name], true);
    expectUnitPulls(
      300,
      (seed) => fitPeaks(draw(seed).spectrum, { regions: [region], peaks: [600] }).peaks[0].area,
      area,
    );
  },
  60_000,
);

it.each(['strong', 'weak', 'subtracted', 'coarse'])(
  'INTEGRATE covers the area of a %s line',
  (name) => {
    const { draw, fwhm, area } = ensemble(FAMILIES[name], true);
    const region = { first: Math.round(600 - 3 * fwhm), last: Math.round(600 + 3 * fwhm) };
    expectUnitPulls(1200, (seed) => integrate(draw(seed).spectrum, { region }).area, area);
  },
  60_000,
);

it('CURVEFIT covers a half-life after a background is subtracted from few counts', () => {
  const decay = Float64Array.from({ length: 512 }, (_, x) => 10 * 2 ** (-x / 60) + 0.2);
  const halfLife = (seed) => {
    const { spectrum } = combine([
      { name: 'gate', spectrum: counted(decay, seed), coefficient: 1 },
      {
        name: 'beside',
        spectrum: counted(
          decay.map(() => 0.2),
          seed + 1e6,
        ),
        coefficient: -1,
      },
    ]);
    const { xs: x, ...points } = pointsIn(spectrum, [{ first: 0, last: 511 }]);
    return fitCurve({ variables: { x }, ...points }, 'a*exp(-log(2)*x/T)', { start: { a: 10, T: 60 } }).parameters.T;
  };
  expectUnitPulls(600, halfLife, 60);
}, 60_000);

it('INTEGRATE takes its background clear of the flanks of a close range', () => {
  const means = expected({
    channels: 200,
    lines: [{ position: 100, area: 1e5 }],
    fwhmAt: () => 4.70964,
    continuum: () => 20,
  });
  const [area, error] = integrate(counted(means, 1), { region: { first: 96, last: 104 } }).area;
  // The range is 2.25 standard deviations each way.
  expect(Math.abs(area - 97_555)).toBeLessThan(3 * error);
});

const WINGS = [
  [0.24, -0.55],
  [0.06, -1.6],
  [0.08, 0.7],
  [0.04, 3],
].map(([share, length]) => ({ share, length }));

it.each(['gauss', 'skew', 'tails'])(
  'shape=%s on a line with wings has errors that cover it, and advice that works',
  (shape) => {
    const { spectrum } = ensemble({ area: 6e6, continuum: 5000, fwhm: 8, tails: WINGS }).draw(1);
    const options = { regions: [{ first: 575, last: 625 }], peaks: [600] };
    const [named, advised] = [fitPeaks(spectrum, { ...options, shape }), fitPeaks(spectrum, options)];
    expect(named.advice).toMatch(/high side has a (longer )?tail.*try shape=auto/);
    expect(advised.advice).toBeNull();
    for (const [area, error] of [named.peaks[0].area, advised.peaks[0].area])
      expect(Math.abs(area - 6e6)).toBeLessThan(2.5 * error);
    expect(advised.peaks[0].area[1]).toBeLessThan(0.03 * 6e6);
  },
);

it('CURVEFIT gives a straight line the errors that x and y cause together', () => {
  const x = [0, 1, 2];
  const data = {
    variables: { x },
    variableErrors: { x: [0.2, 0.2, 0.2] },
    observed: [1, 3, 5],
    errors: [0.3, 0.3, 0.3],
  };
  // Each point is uncertain by hypot(0.3, 2 x 0.2) = 0.5, and the xs have a sum of squares of 2 about their mean.
  expect(fitCurve(data, 'a+b*x').parameters.b).toEqual([expect.closeTo(2, 6), expect.closeTo(0.5 / Math.SQRT2, 6)]);
});

it.each(['centroid', 'fwhm'])("INTEGRATE covers a peak's %s in a range that cuts off its flanks unevenly", (figure) => {
  const means = expected({
    channels: 200,
    lines: [{ position: 100.3, area: 2e4 }],
    fwhmAt: () => 5,
    continuum: () => 20,
  });
  const measure = (seed) => integrate(counted(means, seed), { region: { first: 97, last: 105 } })[figure];
  expectUnitPulls(600, measure, figure === 'fwhm' ? 5 : 100.3);
});

it('INTEGRATE gives the plain mean of two lines that its range holds whole', () => {
  const lines = [
    { position: 92, area: 3e4 },
    { position: 108, area: 1e4 },
  ];
  const means = expected({ channels: 200, lines, fwhmAt: () => 3, continuum: () => 20 });
  const [centroid, error] = integrate(counted(means, 1), { region: { first: 80, last: 116 } }).centroid;
  expect(Math.abs(centroid - 96)).toBeLessThan(3 * error);
});
