// What the search can tell FIT and INTEGRATE: the detector's shape near their regions, and the peaks there.
import { at, clamp, sumOf } from '../../common/collections.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { excerptOf } from '../../spectra/spectrum.js';
import { GAUSSIAN_AREA } from '../fitting/peak-shape.js';
import { tailArea } from '../fitting/peak-parameters.js';
import type { TermName, Terms } from '../fitting/shape-terms.js';
import { type Channels, liveChannels } from './channels.js';
import { STEP, TAIL_LENGTHS } from './feature.js';
import { type FoundPeak, listPeaks } from './index.js';
import { learnShape } from './learn.js';
import { marginOf, type Shape } from './shape.js';

/** Lines that are further off say little of the shape here, and a spectrum can have a million channels. */
const REACH_CHANNELS = 8192;
/** FIT's two tails on each side. */
const SIDES = [
  { side: -1, short: 'skew', long: 'longSkew' },
  { side: 1, short: 'highSkew', long: 'shelf' },
] as const;
/** In FWHM: a tail that is longer is one of the long ones. */
const LONG = 2;
/** Lengths whose logarithms spread less than this are one tail. */
const ONE_TAIL_SPREAD = 0.4;
/** The part of its size by which one peak's tail or step may differ from the rest. A very short tail has no clear size. */
const STRAY = { tail: 0.05, veryShort: 0.3, step: 0.3 };

/** Of some shares of the tails: their sum, their mean length, and the spread of the logarithm of that. */
function summed(shares: readonly number[]): { part: number; length: number; spread: number } {
  const part = sumOf(shares);
  const meanOf = (valueOf: (length: number) => number): number =>
    sumOf(TAIL_LENGTHS.map((length, tail) => valueOf(Math.abs(length)) * at(shares, tail))) / part;
  const middle = meanOf(Math.log);
  return {
    part,
    length: meanOf((length) => length),
    spread: Math.sqrt(meanOf((length) => (Math.log(length) - middle) ** 2)),
  };
}

export class Survey {
  readonly #spectrum: Spectrum;
  readonly #channels: Channels;
  readonly #shape: Shape | undefined;

  constructor(spectrum: Spectrum, about: ChannelRange, reach = REACH_CHANNELS) {
    this.#spectrum = excerptOf(spectrum, about, reach);
    this.#channels = liveChannels(this.#spectrum);
    this.#shape = learnShape(this.#channels)?.shape;
  }

  /** The peaks in and near a range, in order. Noise has few places here to imitate one, so they may be weaker than PEAKFIND's. */
  peaks(range: ChannelRange): FoundPeak[] {
    const [channels, shape] = [this.#channels, this.#shape];
    if (!shape) return [];
    const within = (channel: number, way: number): number => {
      const position = clamp(channel - channels.origin, channels.first, channels.last);
      const margin = Math.ceil(marginOf({ position, fwhm: shape.fwhmAt(position) }));
      return clamp(position + way * margin, channels.first, channels.last);
    };
    const near = { ...channels, first: within(range.first, -1), last: within(range.last, 1) };
    return listPeaks(this.#spectrum, near, shape).filter(({ doubtful }) => !doubtful);
  }

  /** The tails and the step that the strong lines have, unless a peak of this width is of another kind than theirs. */
  termsAt(channel: number, fwhm: number): Terms {
    const position = channel - this.#channels.origin;
    const shape = this.#shape;
    if (!shape || Math.abs(Math.log(fwhm / shape.fwhmAt(position))) > Math.LN2) return {};
    const [shares, terms]: [number[], Terms] = [shape.sharesAt(position), {}];
    const chosen = (keeps: (length: number) => boolean): number[] =>
      shares.map((_, tail) => Number(keeps(TAIL_LENGTHS[tail] ?? 0)));
    const sumWith = (weights: number[]): ReturnType<typeof summed> =>
      summed(shares.map((share, tail) => share * at(weights, tail)));
    const add = (name: TermName, weights: number[]): void => {
      const { part, length } = sumWith(weights);
      if (part < 1e-4) return;
      // The fit sees a short tail for itself, perhaps in the very peak that it was learnt from, so that counts for less.
      const error = shape.errorOfShares(position, weights) * (length < LONG ? 2 : 1);
      if (part < error / 4) return;
      const stray = part * shape.doubt * (length < 0.5 ? STRAY.veryShort : STRAY.tail);
      const share = Math.min(90, (100 * part * GAUSSIAN_AREA) / tailArea(1, length).size);
      terms[name] = { share, length, learnt: [part, Math.hypot(error, stray)] };
    };
    for (const { side, short, long } of SIDES) {
      const all = chosen((length) => side * length > 0);
      const { length, spread } = sumWith(all);
      const [near, far] = [
        chosen((each) => side * each > 0 && side * each < LONG),
        chosen((each) => side * each > LONG),
      ];
      const isOne = spread < ONE_TAIL_SPREAD;
      if (!isOne || length < LONG) add(short, isOne ? all : near);
      if (!isOne || length >= LONG) add(long, isOne ? all : far);
    }
    const step = at(shares, STEP);
    const error = shape.errorOfShares(
      position,
      shares.map((_, index) => Number(index === STEP)),
    );
    if (step > 3 * error)
      terms.step = { share: 100 * step, length: 1, learnt: [step, Math.hypot(error, STRAY.step * step)] };
    return terms;
  }
}
