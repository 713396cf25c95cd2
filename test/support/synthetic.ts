// Seeded spectra whose truth is known, drawn event by event or channel by channel with none of the fitting code.
import { Random } from '../../src/common/random.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';

export const normal = (random: Random) =>
  Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());

/** Exact for small means, and by a normal deviate corrected for skewness for large ones. */
export function poisson(random: Random, mean: number) {
  if (mean > 50) {
    const deviate = normal(random);
    return Math.max(0, Math.round(mean + Math.sqrt(mean) * deviate + (deviate ** 2 - 1) / 6));
  }
  let count = 0;
  for (let product = random.next(); product > Math.exp(-mean); product *= random.next()) count++;
  return count;
}

/** A share of the events, moved by an exponential distance: negative lengths are on the low side. */
export interface Tail {
  share: number;
  length: number;
}

export interface Line {
  position: number;
  area: number;
  fwhm?: number;
}

export interface Recipe {
  channels: number;
  lines: Line[];
  fwhmAt: (channel: number) => number;
  continuum: (channel: number) => number;
  /** Lengths are in FWHM. */
  tails?: Tail[];
  seed?: number;
}

export function tailShift(random: Random, tails: Tail[]) {
  let draw = random.next();
  const tail = tails.find(({ share }) => (draw -= share) < 0);
  return tail ? -tail.length * Math.log(1 - random.next()) : 0;
}

export function synthetic({ channels, lines, fwhmAt, continuum, tails = [], seed = 1 }: Recipe) {
  const random = new Random(seed);
  const counts = Float64Array.from({ length: channels }, (_, channel) => poisson(random, continuum(channel)));
  for (const { position, area, fwhm = fwhmAt(position) } of lines) {
    for (let events = poisson(random, area); events > 0; events--) {
      counts[Math.round(position + fwhm * (normal(random) / 2.35482 + tailShift(random, tails)))]++;
    }
  }
  return newSpectrum(counts);
}

/** Germanium over 3 MeV, with lines of 100 to 100,000 counts spread along it. */
export function germanium(channels: number, lineCount: number, seed = 1): Recipe {
  const random = new Random(seed + 1000);
  const kevPerChannel = 3000 / channels;
  return {
    channels,
    seed,
    lines: Array.from({ length: lineCount }, (_, index) => ({
      position: channels * (0.04 + (0.92 * (index + random.between(0.2, 0.8))) / lineCount),
      area: 10 ** random.between(2, 5),
    })),
    fwhmAt: (channel) => Math.sqrt(1.2 + 0.002 * channel * kevPerChannel) / kevPerChannel,
    continuum: (channel) => kevPerChannel * (5 + 2000 * Math.exp((-5 * channel) / channels)),
  };
}

/** Deals each count to one of two spectra, which are then independent. The first gets `share` of them. */
export function splitCounts(counts: ArrayLike<number>, share: number, random: Random) {
  const taken = Float64Array.from(counts, (count) => {
    let kept = 0;
    for (let event = 0; event < count; event++) if (random.next() < share) kept++;
    return kept;
  });
  return [taken, taken.map((count, channel) => counts[channel] - count)];
}

/** Moves single counts, as pile-up does, so that the channels stay Poisson. Lengths are in channels. */
export function piledUp(counts: ArrayLike<number>, tails: Tail[], random: Random, jitter = 0) {
  const moved = new Float64Array(counts.length);
  for (let channel = 0; channel < counts.length; channel++) {
    for (let event = 0; event < counts[channel]; event++) {
      const shift = tailShift(random, tails) + (jitter && jitter * normal(random));
      moved[Math.floor(channel + random.next() + shift)]++;
    }
  }
  return moved;
}
