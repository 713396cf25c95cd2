import { expect, test } from 'vitest';
import { channelAt, energyAt, risesOver } from '../../src/spectra/calibration.js';

test('all five coefficients of a calibration are used', () => {
  expect(energyAt([5, 4, 3, 2, 1], 10)).toBe(12345);
});

test('an energy leads back to the root of the quadratic', () => {
  const root = (-0.5 + Math.sqrt(0.25 + 4e-5 * 998)) / 2e-5;
  expect(channelAt([2, 0.5, 1e-5], 1000, { first: 0, last: 4095 })).toBeCloseTo(root, 6);
});

test('a parabola rises only as far as its vertex', () => {
  expect(risesOver([0, 2, -0.01], { first: 0, last: 99 })).toBe(true);
  expect(risesOver([0, 2, -0.01], { first: 0, last: 101 })).toBe(false);
});
