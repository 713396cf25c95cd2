// One block of a symmetric matrix, reduced to normal equations in the areas, places and widths of its peaks.
import { at } from '../../common/collections.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import { backgroundAt, type StudiedMatrix } from '../gates/matrix.js';
import { eliminate, MIN_PIVOT } from './normal-equations.js';
import type { Region } from './regions.js';
import { type Place, shapeOf } from './scheme-lines.js';

/** No channel is expected to hold less than this many counts, or this part of Radford's background. */
const LEAST = { counts: 0.01, ofBackground: 0.25 };

/** One line in one channel: its index in the stretch, its height, and how that changes with its place and its width. */
interface Touch {
  own: number;
  height: number;
  byPlace: number;
  byWidth: number;
}

export interface Stretch extends Region {
  /** The indexes of the lines that reach into it, and whether the middle of each is in it. */
  lines: number[];
  isInside: boolean[];
  channels: Touch[][];
}

export function stretchOf({ low, high }: Region, places: readonly Place[]): Stretch {
  const channels = Array.from({ length: high - low }, (): Touch[] => []);
  const stretch: Stretch = { low, high, lines: [], isInside: [], channels };
  places.forEach((place, line) => {
    const [{ start, slopes }, sigma] = [shapeOf(place, low, high), place.fwhm / FWHM_PER_SIGMA];
    if (slopes.length === 0) return;
    const own = stretch.lines.push(line) - 1;
    stretch.isInside.push(place.channel >= low - 0.5 && place.channel < high - 0.5);
    slopes.forEach((height, index) => {
      const offset = (start + index - place.channel) / sigma;
      const [byPlace, byWidth] = [(height * offset) / sigma, height * (offset * offset - 1)];
      at(channels, start + index - low).push({ own, height, byPlace, byWidth });
    });
  });
  return stretch;
}

/** An unknown of a block: the area of the peak of two lines, or the place or the logarithm of the width of one. */
export type Unknown =
  | { kind: 'pair'; line: number; other: number; area: number; isInside: boolean }
  | { kind: 'place' | 'width'; line: number };

/** Chi-squared changes by d' matrix d - 2 d' right when the unknowns change by d. */
export interface BlockEquations {
  unknowns: Unknown[];
  matrix: Float64Array;
  right: Float64Array;
}

export interface BlockModel {
  studied: StudiedMatrix;
  /** The variance of a channel for each count in it. */
  gain: number;
  /** The counts in the peak of two lines. */
  areaOf: (line: number, other: number) => number;
  /** How far Compton edges may move that area. */
  doubtOf: (line: number, other: number) => number;
  /** Whether that area is an unknown. */
  hasPair: (line: number, other: number, isInside: boolean) => boolean;
  /** There is no model yet, so the weights follow the counts and the shapes stay as they are. */
  isFirst: boolean;
}

/** Numbers the unknowns. For each line of `x` against each of `y`, `pairs` has its unknown or -1. */
function unknownsOf(
  x: Stretch,
  y: Stretch,
  model: BlockModel,
): { unknowns: Unknown[]; pairs: number[]; shapes: Map<number, number> } {
  const [unknowns, known, shapes] = [new Array<Unknown>(), new Map<string, number>(), new Map<number, number>()];
  const pairs = y.lines.flatMap((second, row) =>
    x.lines.map((first, column) => {
      const [line, other] = [Math.min(first, second), Math.max(first, second)];
      const isInside = at(x.isInside, column) && at(y.isInside, row);
      if (!model.hasPair(line, other, isInside)) return -1;
      const [key, area] = [`${line} ${other}`, model.areaOf(line, other)];
      const index = known.get(key) ?? unknowns.push({ kind: 'pair', line, other, area, isInside }) - 1;
      known.set(key, index);
      if (isInside) Object.assign(at(unknowns, index), { isInside });
      for (const each of area > 0 && !model.isFirst ? [line, other] : [])
        if (!shapes.has(each))
          shapes.set(each, unknowns.push({ kind: 'place', line: each }, { kind: 'width', line: each }) - 2);
      return index;
    }),
  );
  return { unknowns, pairs, shapes };
}

/** Sums the products of the slopes of each channel in turn. */
class Products {
  readonly matrix: Float64Array;
  readonly right: Float64Array;
  readonly #indexes: Int32Array;
  readonly #slopes: Float64Array;
  #count = 0;

  constructor(private readonly size: number) {
    [this.matrix, this.right] = [new Float64Array(size * size), new Float64Array(size)];
    [this.#indexes, this.#slopes] = [new Int32Array(6 * size * size), new Float64Array(6 * size * size)];
  }

  slope(index: number, value: number): void {
    this.#indexes[this.#count] = index;
    this.#slopes[this.#count++] = value;
  }

  endChannel(residual: number, weight: number): void {
    const { matrix, right, size } = this;
    const indexes = this.#indexes;
    const slopes = this.#slopes;
    for (let one = 0; one < this.#count; one++) {
      const row = indexes[one] ?? 0;
      const weighted = weight * (slopes[one] ?? 0);
      right[row] = (right[row] ?? 0) + weighted * residual;
      for (let other = 0; other <= one; other++) {
        const entry = row * size + (indexes[other] ?? 0);
        matrix[entry] = (matrix[entry] ?? 0) + weighted * (slopes[other] ?? 0) * (other === one ? 0.5 : 1);
      }
    }
    this.#count = 0;
  }

  /** Each product has gone to only one side of the diagonal. */
  mirror(): void {
    const { matrix, size } = this;
    for (let row = 0; row < size; row++)
      for (let column = 0; column <= row; column++)
        matrix[row * size + column] = matrix[column * size + row] =
          (matrix[row * size + column] ?? 0) + (matrix[column * size + row] ?? 0);
  }
}

/**
 * Besides Radford's background, a block has a level of its own and a ridge for each line, as a line's continuum is not
 * the average one. `levels` holds them from one pass to the next, for the weights: the level, and then the ridges by line.
 */
export function blockEquations(
  x: Stretch,
  y: Stretch,
  model: BlockModel,
  levels: Map<number, number>,
): BlockEquations | undefined {
  const { unknowns, pairs, shapes } = unknownsOf(x, y, model);
  if (unknowns.length === 0) return undefined;
  const { studied, gain, isFirst } = model;
  const [{ counts }, width, across] = [studied.matrix, studied.projections[0].axis.length, x.lines.length];
  const areas = y.lines.flatMap((other) => x.lines.map((line) => model.areaOf(line, other)));
  const [xShapes, yShapes] = [
    x.lines.map((line) => shapes.get(line) ?? 0),
    y.lines.map((line) => shapes.get(line) ?? 0),
  ];
  const keys = [...x.lines.map((line) => 2 * line), ...y.lines.map((line) => 2 * line + 1), -1];
  const [kept, size, before] = [
    unknowns.length,
    unknowns.length + keys.length,
    keys.map((key) => levels.get(key) ?? 0),
  ];
  const products = new Products(size);
  // A block on the diagonal holds each pair of hits twice.
  const share = x === y ? 0.5 : 1;
  for (let row = y.low; row < y.high; row++) {
    const ups = at(y.channels, row - y.low);
    for (let column = x.low; column < x.high; column++) {
      const alongs = x.channels[column - x.low] ?? [];
      let peaks = 0;
      let level = before[keys.length - 1] ?? 0;
      products.slope(size - 1, 1);
      for (const { own, height } of alongs) {
        products.slope(kept + own, height);
        level += height * (before[own] ?? 0);
      }
      for (const up of ups) {
        products.slope(kept + across + up.own, up.height);
        level += up.height * (before[across + up.own] ?? 0);
        for (const along of alongs) {
          const pair = pairs[up.own * across + along.own] ?? -1;
          if (pair < 0) continue;
          const area = areas[up.own * across + along.own] ?? 0;
          products.slope(pair, along.height * up.height);
          peaks += area * along.height * up.height;
          if (isFirst || !(area > 0)) continue;
          products.slope(xShapes[along.own] ?? 0, area * along.byPlace * up.height);
          products.slope((xShapes[along.own] ?? 0) + 1, area * along.byWidth * up.height);
          products.slope(yShapes[up.own] ?? 0, area * up.byPlace * along.height);
          products.slope((yShapes[up.own] ?? 0) + 1, area * up.byWidth * along.height);
        }
      }
      const count = counts[row * width + column] ?? 0;
      const background = backgroundAt(studied, column, row);
      const expected = isFirst
        ? Math.max(count, background) + gain
        : peaks + Math.max(background + level, LEAST.ofBackground * background, LEAST.counts * gain);
      products.endChannel(count - background - peaks, share / (gain * expected));
    }
  }
  products.mirror();
  const { matrix, right } = products;
  const [whole, solved] = [right.map((_, index) => at(matrix, index * (size + 1))), new Float64Array(size)];
  const isFree = (index: number): boolean => at(matrix, index * (size + 1)) > Math.sqrt(MIN_PIVOT) * at(whole, index);
  for (let index = size - 1; index >= kept; index--) if (isFree(index)) eliminate(matrix, right, index, index);
  for (let index = kept; index < size && !isFirst; index++) {
    let left = at(right, index);
    for (let other = kept; other < index; other++) left -= at(matrix, index * size + other) * at(solved, other);
    levels.set(at(keys, index - kept), (solved[index] = isFree(index) ? left / at(matrix, index * (size + 1)) : 0));
  }
  const reduced = new Float64Array(kept * kept);
  for (let row = 0; row < kept; row++) reduced.set(matrix.subarray(row * size, row * size + kept), row * kept);
  const block = { unknowns, matrix: reduced, right: right.slice(0, kept) };
  unknowns.forEach((each, index) => {
    if (each.kind === 'pair' && !isFirst) loosen(block, index, model.doubtOf(each.line, each.other));
  });
  return block;
}

/** Adds an error to what the block tells of one unknown. */
function loosen({ matrix, right }: BlockEquations, unknown: number, error: number): void {
  if (error === 0) return;
  const size = right.length;
  const [own, pull] = [matrix.slice(unknown * size, (unknown + 1) * size), at(right, unknown)];
  const pivot = at(own, unknown) + error ** -2;
  own.forEach((entry, row) => {
    right[row] = at(right, row) - (entry * pull) / pivot;
    for (let column = 0; column < size; column++)
      matrix[row * size + column] = (matrix[row * size + column] ?? 0) - (entry * (own[column] ?? 0)) / pivot;
  });
}
