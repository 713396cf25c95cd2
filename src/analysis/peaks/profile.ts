// A spectrum as the eye reads it, smoothed to the width of its lines: where it has summits, and how much is in them.
import { at, clamp, firstAtLeast, median, partialSums } from '../../common/collections.js';
import type { Channels } from './channels.js';

export interface Line {
  /** An index of the channels. */
  at: number;
  fwhm: number;
}

/** The width at a place is the median of so many lines around it. */
const WIDTH_GUIDES = 7;
/** In widths. */
const SMOOTHING = 0.6;
const VALLEY_REACH = 2;
const AREA_REACH = 1;
const CONTINUUM_REACH = 5;
/** A line falls nearly all the way to its valley within one width, and a broad hump a quarter of the way. */
const STEEP_SHARE = 0.7;

export class Profile {
  private readonly sums: Float64Array;
  private readonly varianceSums: Float64Array;
  private readonly places: number[];
  private readonly widths: number[];

  constructor(
    private readonly channels: Channels,
    lines: readonly Line[],
  ) {
    [this.sums, this.varianceSums] = [partialSums(channels.counts), partialSums(channels.variances)];
    const inOrder = lines.toSorted((a, b) => a.at - b.at);
    this.places = inOrder.map((line) => line.at);
    this.widths = inOrder.map((_, index) => {
      const start = clamp(index - (WIDTH_GUIDES >> 1), 0, Math.max(0, inOrder.length - WIDTH_GUIDES));
      return median(inOrder.slice(start, start + WIDTH_GUIDES).map(({ fwhm }) => fwhm)) ?? 0;
    });
  }

  /** Summits with a significant valley on each side. A filter of zero area misses those that stand beside a stronger line. */
  linesBeside(lines: readonly Line[], significance: number): Line[] {
    const { first, last } = this.channels;
    const found: Line[] = [];
    for (let index = first; index <= last && lines.length > 0; index++) {
      const fwhm = this.widthAt(index);
      const length = Math.max(1, Math.round(SMOOTHING * fwhm));
      const top = this.sum(this.sums, index, length);
      if (!(top > this.sum(this.sums, index - 1, length) && top >= this.sum(this.sums, index + 1, length))) continue;
      if (!this.isLine(index, length, fwhm, significance)) continue;
      const [before, after] = [this.sum(this.sums, index - 1, length), this.sum(this.sums, index + 1, length)];
      const summit = index + (length - 1) / 2 + (after - before) / (2 * (2 * top - before - after));
      const next = firstAtLeast(this.places, summit - fwhm);
      if (!((this.places[next] ?? Infinity) <= summit + fwhm)) found.push({ at: summit, fwhm });
    }
    return found;
  }

  /** What stands above the continuum, which is taken from the lowest stretch on each side so that it passes under neighbours. */
  areaOf(line: Line): number {
    const fwhm = Math.max(line.fwhm, this.widthAt(line.at));
    const length = Math.max(1, Math.round(2 * AREA_REACH * fwhm));
    const start = Math.round(line.at - (length - 1) / 2);
    const sides = [-1, 1].flatMap((way) => {
      let lowest = Infinity;
      for (let step = length; step <= CONTINUUM_REACH * fwhm + 1; step++) {
        const level = this.sum(this.sums, start + way * step, length);
        if (level < lowest) lowest = level;
      }
      return lowest < Infinity ? [lowest] : [];
    });
    return (this.sum(this.sums, start, length) || 0) - (median(sides) ?? 0);
  }

  /** Whether the stretch falls away significantly on both sides, and on one as steeply as a line does, which a hump does not. */
  private isLine(start: number, length: number, fwhm: number, significance: number): boolean {
    const [top, variance] = [this.sum(this.sums, start, length), this.sum(this.varianceSums, start, length)];
    let isSteep = false;
    for (const way of [-1, 1]) {
      let [depth, nearDepth, isDeep] = [0, 0, false];
      for (let step = 1; step <= VALLEY_REACH * fwhm; step++) {
        const drop = top - this.sum(this.sums, start + way * step, length);
        if (!(drop >= 0)) break;
        depth = Math.max(depth, drop);
        if (step <= Math.max(1, fwhm)) nearDepth = depth;
        isDeep ||= drop > significance * Math.sqrt(variance + this.sum(this.varianceSums, start + way * step, length));
      }
      if (!isDeep) return false;
      isSteep ||= nearDepth > STEEP_SHARE * depth;
    }
    return isSteep;
  }

  private widthAt(place: number): number {
    return at(this.widths, Math.min(firstAtLeast(this.places, place), this.widths.length - 1));
  }

  /** NaN beyond the live channels. */
  private sum(sums: Float64Array, from: number, length: number): number {
    const { first, last } = this.channels;
    return from < first || from + length > last + 1 ? NaN : (sums[from + length] ?? 0) - (sums[from] ?? 0);
  }
}
