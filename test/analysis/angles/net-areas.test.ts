import { expect, it } from 'vitest';
import { netAreas } from '../../../src/analysis/angles/net-areas.js';
import { Random } from '../../../src/common/random.js';
import { normal } from '../../../src/sort/generator/response.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';

it('gives a line of 20 counts its whole area, and an error that is its scatter', () => {
  const random = new Random(2);
  const found = Array.from({ length: 400 }, () => {
    const raw = new Float64Array(31);
    // So many chances, each of 1%, give counts that are nearly Poisson's: 20 in the line, and 0.2 in each channel.
    for (let chance = 0; chance < 2620; chance++) {
      if (random.next() < 0.01) raw[chance < 2000 ? Math.round(15 + (4 / 2.3548) * normal(random)) : chance % 31]++;
    }
    const spectrum = newSpectrum(
      raw.map((count) => count - 0.2),
      [31],
      { errors: raw.map(Math.sqrt) },
    );
    return netAreas(spectrum, { first: 0, last: 30 }, [{ channel: 15, fwhm: 4 }]).areas[0];
  });
  const mean = (of) => found.reduce((sum, each) => sum + of(each), 0) / found.length;
  expect(Math.abs(mean(([area]) => area) - 20)).toBeLessThan(0.75);
  expect(Math.abs(Math.sqrt(mean(([area]) => (area - 20) ** 2) / mean(([, error]) => error ** 2)) - 1)).toBeLessThan(
    0.12,
  );
});
