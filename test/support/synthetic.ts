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

/**
 * What each channel is expected to hold, for lines too strong to draw event by event. Each line is a Gaussian on a fine
 * grid, and each tail is that passed through a recursive filter. `step` is a part of the height.
 */
export function expected({ channels, lines, fwhmAt, continuum, tails = [], step = 0 }: Recipe & { step?: number }) {
  const FINE = 21;
  const means = Float64Array.from({ length: channels }, (_, channel) => continuum(channel));
  for (const { position, area, fwhm = fwhmAt(position) } of lines) {
    const reach = Math.ceil(fwhm * Math.max(4, ...tails.map(({ length }) => 12 * Math.abs(length))));
    const first = Math.round(position) - reach;
    const height = area / (fwhm * 1.0644670194);
    const bell = Float64Array.from({ length: (2 * reach + 1) * FINE }, (_, index) => {
      return (height / FINE) * 2 ** (-4 * ((first - 0.5 + (index + 0.5) / FINE - position) / fwhm) ** 2);
    });
    const add = (index: number, count: number) => (means[first + Math.floor(index / FINE)] += count);
    const core = tails.reduce((left, { share }) => left - share, 1);
    let above = area;
    bell.forEach((count, index) =>
      add(index, core * count + (step * height * ((above -= count) + count / 2)) / area / FINE),
    );
    for (let channel = 0; channel < first; channel++) means[channel] += step * height;
    for (const { share, length } of tails) {
      const kept = Math.exp(-1 / (Math.abs(length) * fwhm * FINE));
      for (let count = 0, carried = 0; count < bell.length; count++) {
        const index = length > 0 ? count : bell.length - 1 - count;
        const before = carried;
        carried = kept * carried + (1 - kept) * bell[index];
        add(index, (share * (before + carried)) / 2);
      }
    }
  }
  return means;
}

export function counted(means: Float64Array, seed: number) {
  const random = new Random(seed);
  return newSpectrum(means.map((mean) => poisson(random, mean)));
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

/** Counts on a flat continuum, where each event is moved by a Gaussian and by a Lorentzian of these FWHM. */
export function voigtLines(
  random: Random,
  channels: number,
  continuum: number,
  lines: (Line & { gauss: number; lorentz: number })[],
) {
  const counts = Float64Array.from({ length: channels }, () => poisson(random, continuum));
  for (const { position, area, gauss, lorentz } of lines) {
    for (let events = poisson(random, area); events > 0; events--) {
      const shift = (gauss * normal(random)) / 2.35482 + (lorentz / 2) * Math.tan(Math.PI * (random.next() - 0.5));
      counts[Math.round(position + shift)]++;
    }
  }
  return counts;
}
