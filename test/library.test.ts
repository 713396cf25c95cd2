import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as library from '../src/index.js';

it('documents everything that it exports', () => {
  const manual = readFileSync(new URL('../docs/library.md', import.meta.url), 'utf8');
  expect(Object.keys(library).filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});

it('finds and fits a Gaussian of known area', () => {
  const gaussian = (channel) => (50_000 / (3 * Math.sqrt(2 * Math.PI))) * Math.exp(-((channel - 500.25) ** 2) / 18);
  const spectrum = library.newSpectrum(Float64Array.from({ length: 1024 }, (_, channel) => 100 + gaussian(channel)));
  const peaks = library.findPeaks(spectrum).peaks.map(({ centroid }) => centroid[0]);
  const fit = library.fitPeaks(spectrum, { regions: [{ first: 470, last: 530 }], peaks });
  expect(fit.peaks).toMatchObject([
    {
      centroid: [expect.closeTo(500.25, 3), expect.any(Number)],
      area: [expect.closeTo(50_000, 0), expect.any(Number)],
    },
  ]);
});
