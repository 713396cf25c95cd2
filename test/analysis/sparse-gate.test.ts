import { expect, it } from 'vitest';
import { fitPeaks } from '../../src/analysis/fitting/fit-peaks.js';
import { Random } from '../../src/common/random.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { normal } from '../support/synthetic.js';

/** So many chances, each of 1%, give counts that are nearly Poisson's. */
function gateWith(random: Random, area: number, perChannel: number) {
  const raw = new Float64Array(101);
  for (let chance = 0; chance < 100 * area; chance++)
    if (random.next() < 0.01) raw[Math.round(50 + (4 / 2.3548) * normal(random))]++;
  for (let chance = 0; chance < 100 * perChannel * raw.length; chance++)
    if (random.next() < 0.01) raw[chance % raw.length]++;
  // As in a gate, the background is smooth, and an empty channel has some of its variance.
  const errors = raw.map((count) => Math.sqrt(Math.max(count, perChannel / 2)));
  return newSpectrum(
    raw.map((count) => count - perChannel),
    [raw.length],
    { errors },
  );
}

it.each([
  [20, 0.2],
  [12, 0.02],
  [30, 2],
])('FIT gives a line of %d counts on %d a channel, less that background, its area and scatter', (area, perChannel) => {
  const random = new Random(2);
  const options = {
    regions: [{ first: 30, last: 70 }],
    peaks: [50],
    shape: 'gauss',
    position: 'fixed',
    fwhm: { mode: 'fixed', value: 4 },
  };
  const found = Array.from({ length: 800 }, () => fitPeaks(gateWith(random, area, perChannel), options).peaks[0].area);
  const mean = (of) => found.reduce((sum, each) => sum + of(each), 0) / found.length;
  const error = Math.sqrt(mean(([, each]) => each ** 2));
  expect.soft(Math.abs(mean(([each]) => each) - area) / error).toBeLessThan(0.2);
  expect.soft(Math.abs(Math.sqrt(mean(([each]) => (each - area) ** 2)) / error - 1)).toBeLessThan(0.12);
});
