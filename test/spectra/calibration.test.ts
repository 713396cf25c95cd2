import { expect, test } from 'vitest';
import { channelAt, energyAt, energyErrorAt, fromOrigin, inKev, risesOver } from '../../src/spectra/calibration.js';
import { efficiencyAt } from '../../src/spectra/efficiency.js';
import { inUnit } from './spectra.js';

const kev = (coefficients, rest = {}) => inUnit('keV', coefficients, rest);
const covariance = [
  [4, -0.1],
  [-0.1, 0.01],
];

test('all five coefficients of a calibration are used', () => {
  expect(energyAt(kev([5, 4, 3, 2, 1]), 10)).toBe(12345);
});

test('an energy leads back to the root of the quadratic', () => {
  const root = (-0.5 + Math.sqrt(0.25 + 4e-5 * 998)) / 2e-5;
  expect(channelAt(kev([2, 0.5, 1e-5]), 1000, { first: 0, last: 4095 })).toBeCloseTo(root, 6);
});

test('a parabola rises only as far as its vertex', () => {
  expect(risesOver(kev([0, 2, -0.01]), { first: 0, last: 99 })).toBe(true);
  expect(risesOver(kev([0, 2, -0.01]), { first: 0, last: 101 })).toBe(false);
});

test.each([
  ['polynomial', 21, Math.sqrt(3)],
  ['square-root', 441, 42 * Math.sqrt(3)],
])('a %s in MeV keeps its energy and error in keV and from another origin', (form, energy, error) => {
  const moved = fromOrigin(inKev(inUnit('MeV', [1, 2], { form, covariance })), 7);
  expect(energyAt(moved, 3) / 1000).toBeCloseTo(energy, 9);
  expect(energyErrorAt(moved, 3) / 1000).toBeCloseTo(error, 9);
});

test('a time is not an energy', () => {
  expect(inKev(inUnit('ns', [1, 2]))).toBeNull();
});

test('a natural spline through (0,0), (1,1) and (2,0) is 1.5x - 0.5x^3, and goes on straight', () => {
  const knots = [0, 1, 2].map(Math.exp);
  const spline = { form: 'spline', against: 'energy', knots, values: [0, 1, 0], covariance: null, scaleError: 0.05 };
  const logAt = (x) => Math.log(efficiencyAt(spline, Math.exp(x))[0]);
  [0.6875, 0.6875, -1.5, -1.5].forEach((value, index) =>
    expect(logAt([0.5, 1.5, -1, 3][index])).toBeCloseTo(value, 12),
  );
  expect(efficiencyAt(spline, 1)).toEqual([1, 0.05]);
  expect(efficiencyAt(spline, 0)).toBeNull();
  const variances = [0, 1, 2].map((row) => [0, 1, 2].map((column) => (row === column ? 0.0144 : 0)));
  expect(efficiencyAt({ ...spline, covariance: variances }, 1)[1]).toBeCloseTo(0.13, 8);
});

test("RadWare's function joins its two branches", () => {
  const curve = { form: 'radware', parameters: [3, 0, 0, 4, 0, 0, 2], scale: 0.5, covariance: null, scaleError: 0 };
  expect(efficiencyAt(curve, 500)[0]).toBeCloseTo(0.5 * Math.exp(2.4), 12);
});
