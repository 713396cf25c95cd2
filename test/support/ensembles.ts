// Families of spectra that differ only in their noise, for testing that errors cover the truth as often as they claim.
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { counted, expected, type Tail } from './synthetic.js';

interface Family {
  area: number;
  continuum: number;
  fwhm?: number;
  tails?: Tail[];
  step?: number;
  /** So many times the continuum is counted apart, scaled down and subtracted. */
  blank?: number;
  /** The counts are multiplied by this, and lose their errors. */
  scale?: number;
}

export const FAMILIES = {
  plain: { area: 20_000, continuum: 100 },
  strong: { area: 3_000_000, continuum: 500 },
  tailed: { area: 100_000, continuum: 100, tails: [{ share: 0.15, length: -0.8 }], step: 0.002 },
  'slightly tailed': { area: 100_000, continuum: 100, tails: [{ share: 0.3, length: -0.3 }] },
  'piled-up': { area: 100_000, continuum: 100, tails: [{ share: 0.1, length: 1.2 }] },
  shelved: { area: 100_000, continuum: 50, tails: [{ share: 0.05, length: 4 }] },
  weak: { area: 150, continuum: 5 },
  subtracted: { area: 300, continuum: 2, blank: 3 },
  coarse: { area: 50_000, continuum: 200, fwhm: 1.5 },
  scaled: { area: 5000, continuum: 100, scale: 0.00137 },
} satisfies Record<string, Family>;

const OTHERS = [
  [0.15, 2],
  [0.32, 0.7],
  [0.7, 1.5],
  [0.87, 1],
];

/** The line to measure is in the middle. A spectrum that is not `alone` has four strong lines of the same shape too. */
export function ensemble({ area, continuum, fwhm = 4.4, tails = [], step = 0, blank, scale }: Family, alone = false) {
  const channels = 1200;
  const others = alone
    ? []
    : OTHERS.map(([at, size]) => ({ position: at * channels, area: size * Math.max(area, 5e4) }));
  const level = (channel: number) => continuum * (1.2 - (0.4 * channel) / channels);
  const region = { first: Math.round(600 - 6.5 * fwhm), last: Math.round(600 + 6.5 * fwhm) };
  const draw = (seed: number) => {
    // The line falls anywhere within its channel.
    const line = { position: 599.5 + ((seed * 0.618034) % 1), area };
    const means = expected({ channels, lines: [line, ...others], fwhmAt: () => fwhm, continuum: level, tails, step });
    let spectrum = counted(means, seed);
    if (scale) spectrum = newSpectrum(spectrum.counts.map((count) => count * scale));
    if (blank) {
      const less = counted(
        means.map((_, channel) => blank * level(channel)),
        seed + 1e6,
      ).counts;
      const errors = Float64Array.from(spectrum.counts, (count, at) => Math.sqrt(count + less[at] / blank ** 2));
      spectrum = newSpectrum(
        spectrum.counts.map((count, at) => count - less[at] / blank),
        [channels],
        { errors },
      );
    }
    return { spectrum, position: line.position };
  };
  return { draw, region, fwhm, area: area * (scale ?? 1) };
}

export function meanAndWidth(pulls: number[]) {
  const mean = pulls.reduce((sum, pull) => sum + pull, 0) / pulls.length;
  return { mean, width: Math.sqrt(pulls.reduce((sum, pull) => sum + (pull - mean) ** 2, 0) / (pulls.length - 1)) };
}
