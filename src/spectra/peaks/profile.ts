// A peak's profile: a Gaussian, exponential tails folded with it, and a step. It is gf3's shape with more tails, whose
// lengths are fixed in units of the width. The profile is then linear in their shares, and one table serves all peaks.
import { erfc, scaledErfc } from '../fitting/error-function.js';

export const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);
/** In FWHM, and negative on the low side. Mixtures of these come close to any length between them. */
export const TAIL_LENGTHS = [-1.1, -0.35, 0.35, 0.6, 1, 2, 4];
/** The index of the step among the shares, after the tails. */
export const STEP = TAIL_LENGTHS.length;
export const SHARES = STEP + 1;

/** A `line` has the detector's width and a `broad` peak its own. An `edge` is a step in the continuum. */
export interface Feature {
  kind: 'line' | 'broad' | 'edge';
  /** An index of the channels. */
  position: number;
  area: number;
  /** Of the Gaussian. */
  fwhm: number;
  /** Each tail's part of the area, and then the step as a part of the height. */
  shares: readonly number[];
}

/** Where each derivative is written among the slopes, or -1: by area, position, log of the width, and each share. */
export type Columns = readonly number[];
export const [AREA, POSITION, WIDTH, FIRST_SHARE] = [0, 1, 2, 3];

const [LOWEST, HIGHEST, NODES_PER_SIGMA] = [-24, 64, 32];
/** The FWHM below and above a peak beyond which only its step is left. */
export const REACH = { low: -LOWEST / FWHM_PER_SIGMA, high: HIGHEST / FWHM_PER_SIGMA };

const TOP = 1 / Math.sqrt(2 * Math.PI);
const LAST_NODE = (HIGHEST - LOWEST) * NODES_PER_SIGMA;
const GAUSSIAN = SHARES;
const ROW = SHARES + 1;
const RATES = Float64Array.from(TAIL_LENGTHS, (length) => 1 / (length * FWHM_PER_SIGMA));

function tailAt(u: number, rate: number): number {
  const z = (Math.abs(rate) - u * Math.sign(rate)) / Math.SQRT2;
  const fall = z > 0 ? Math.exp((-u * u) / 2) * scaledErfc(z) : Math.exp((rate * rate) / 2 - u * rate) * erfc(z);
  return (Math.abs(rate) * fall) / 2;
}

const TABLE = new Float64Array((LAST_NODE + 2) * ROW);
for (let node = 0; node <= LAST_NODE; node++) {
  const u = LOWEST + node / NODES_PER_SIGMA;
  for (let tail = 0; tail < STEP; tail++) TABLE[node * ROW + tail] = tailAt(u, RATES[tail] ?? 0);
  TABLE[node * ROW + STEP] = (TOP * erfc(u / Math.SQRT2)) / 2;
  TABLE[node * ROW + GAUSSIAN] = TOP * Math.exp((-u * u) / 2);
}

/** The tails that one call has a use for, which are few. */
const USED = { tails: new Int32Array(STEP), shares: new Float64Array(STEP), columns: new Int32Array(STEP) };

function lookUp(entry: number, part: number): number {
  const below = TABLE[entry] ?? 0;
  return below + part * ((TABLE[entry + ROW] ?? 0) - below);
}

/** Points that each sum `bin` channels, from the index `first`. */
export interface Grid {
  first: number;
  points: number;
  bin: number;
}

/** Adds a feature to the values at some points, and to the derivatives that have columns. */
export function addFeature(
  feature: Feature,
  { first, points, bin }: Grid,
  values: Float64Array,
  slopes: Float64Array | null = null,
  columns: Columns = [],
): void {
  if (bin === 1) return addSamples(feature, first, points, 1, 1, values, slopes, columns);
  // Two samples with the mean and variance of a bin's channels stand for them all.
  const [middle, deviation] = [first + (bin - 1) / 2, Math.sqrt((bin * bin - 1) / 12)];
  addSamples(feature, middle - deviation, points, bin, bin / 2, values, slopes, columns);
  addSamples(feature, middle + deviation, points, bin, bin / 2, values, slopes, columns);
}

function addTo(sums: Float64Array, index: number, amount: number): void {
  sums[index] = (sums[index] ?? 0) + amount;
}

function addSamples(
  { kind, position, area, fwhm, shares }: Feature,
  first: number,
  points: number,
  stride: number,
  weight: number,
  values: Float64Array,
  slopes: Float64Array | null,
  columns: Columns,
): void {
  const sigma = fwhm / FWHM_PER_SIGMA;
  const height = (weight * area) / sigma;
  const isPeak = kind !== 'edge';
  const step = isPeak ? (shares[STEP] ?? 0) : 1;
  const columnOf = (parameter: number): number => columns[parameter] ?? -1;
  const [byArea, byPosition, byWidth, byStep] = [
    columnOf(AREA),
    columnOf(POSITION),
    columnOf(WIDTH),
    columnOf(FIRST_SHARE + STEP),
  ];
  let used = 0;
  for (let tail = 0; isPeak && tail < STEP; tail++) {
    if (shares[tail] === 0 && columnOf(FIRST_SHARE + tail) < 0) continue;
    USED.shares[used] = shares[tail] ?? 0;
    USED.columns[used] = columnOf(FIRST_SHARE + tail);
    USED.tails[used++] = tail;
  }
  for (let point = 0; point < points; point++) {
    const u = (first + point * stride - position) / sigma;
    const place = Math.max(0, Math.min(LAST_NODE, (u - LOWEST) * NODES_PER_SIGMA));
    const row = (place | 0) * ROW;
    const part = place - (place | 0);
    const gaussian = lookUp(row + GAUSSIAN, part);
    const edge = lookUp(row + STEP, part);
    let value = step * edge + (isPeak ? gaussian : 0);
    let slope = -gaussian * (step * TOP + (isPeak ? u : 0));
    for (let index = 0; index < used; index++) {
      const tail = USED.tails[index] ?? 0;
      const share = USED.shares[index] ?? 0;
      const column = USED.columns[index] ?? -1;
      const change = lookUp(row + tail, part) - gaussian;
      value += share * change;
      slope += share * (u * gaussian - change * (RATES[tail] ?? 0));
      if (slopes && column >= 0) addTo(slopes, column + point, height * change);
    }
    addTo(values, point, height * value);
    if (!slopes) continue;
    if (byArea >= 0) addTo(slopes, byArea + point, (weight * value) / sigma);
    if (byPosition >= 0) addTo(slopes, byPosition + point, (-height * slope) / sigma);
    if (byWidth >= 0) addTo(slopes, byWidth + point, -height * (value + u * slope));
    if (byStep >= 0) addTo(slopes, byStep + point, height * edge);
  }
}
