import { expect, it } from 'vitest';
import { compareLines } from '../../../src/engine/acquisition/watch/lines.js';

const gaussian = (centre, sigma, area) =>
  Float64Array.from(
    { length: 2048 },
    (_, channel) => (area / (sigma * Math.sqrt(2 * Math.PI))) * Math.exp(-(((channel - centre) / sigma) ** 2) / 2),
  );
const broad = { channel: [1400, 0.2], sigma: [13, 0.4], significance: 40 };

it('does not take a narrow part of a broad line for a drift', () => {
  const [gain, error] = compareLines(gaussian(1406, 3, 100), [broad], 1).gain;
  expect(Math.abs(gain)).toBeLessThan(error);
});

it('still sees the whole of that line move as far', () => {
  const [gain, error] = compareLines(gaussian(1406, 13, 1000), [broad], 1).gain;
  expect(gain).toBeCloseTo(Math.log(1406 / 1400), 4);
  expect(gain).toBeGreaterThan(5 * error);
});
