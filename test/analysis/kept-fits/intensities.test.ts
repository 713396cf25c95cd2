import { expect, it } from 'vitest';
import { fitPeaks } from '../../../src/analysis/fitting/fit-peaks.js';
import { efficiencyRatio, relativeIntensity } from '../../../src/analysis/kept-fits/intensities.js';
import { counted, expected } from '../../support/synthetic.js';

const rms = (values: number[]) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const lines = [
  { position: 40, area: 6000 },
  { position: 43.5, area: 3000 },
];
const means = expected({ channels: 80, lines, fwhmAt: () => 5, continuum: () => 20 });
const options = { regions: [{ first: 10, last: 70 }], peaks: [40, 43.5], shape: 'gauss', misfit: false };
const fits = (more = {}) =>
  Array.from({ length: 150 }, (_, seed) => fitPeaks(counted(means, seed + 1), { ...options, ...more }));

it('gives a ratio of efficiencies only the error of the slope between them', () => {
  // A straight line in the logarithms, whose ends each have 3% and share most of it. Their difference has 2%.
  const covariance = [
    [9e-4, 7e-4],
    [7e-4, 9e-4],
  ];
  const curve = { form: 'spline', against: 'energy', knots: [300, 1200], values: [0, -1], covariance, scaleError: 0.5 };
  for (const [kev, part] of [
    [1200, 1],
    [600, 0.5],
    [300, 0],
  ]) {
    const [ratio, error] = efficiencyRatio(curve, kev, 300);
    expect(ratio).toBeCloseTo(Math.exp(-part), 9);
    expect(error / ratio).toBeCloseTo(0.02 * part, 7);
  }
  expect(efficiencyRatio(curve, 20, 300)).toBeNull();
});

it('allows for the correlation of the areas of a close doublet', () => {
  const pulls = fits().map((fit) => {
    const [value, error] = relativeIntensity({ fit, index: 1, x: 0 }, { fit, index: 0, x: 0 }, null);
    return (value - 50) / error;
  });
  expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.17);
});

it('holds a ratio of areas, also between peaks of different widths, and gives true errors', () => {
  const all = fits({ ratios: [2, 1], fwhm: 'free' });
  for (const { peaks, dof } of all) {
    expect(peaks[1].area[0] / peaks[0].area[0]).toBeCloseTo(0.5, 4);
    expect(dof).toBe(61 - 8 + 1);
  }
  expect(Math.abs(rms(all.map(({ peaks: [{ area }] }) => (area[0] - 6000) / area[1])) - 1)).toBeLessThan(0.17);
});
