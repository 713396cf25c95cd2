// A peak's profile: a Gaussian, exponential tails folded with it, and a step. It is gf3's shape with more tails, whose
// lengths are fixed in units of the width. The profile is then linear in their shares, and one table serves all peaks.
import { erfc, scaledErfc } from '../fitting/error-function.js';

export const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);
/** In FWHM, and negative on the low side. Mixtures of these come close to any length between them. */
export const TAIL_LENGTHS = [-1.1, -0.35, 0.35, 0.6, 1, 2, 4];
/** The index of the step among the shares, after the tails. */
export const STEP = TAIL_LENGTHS.length;
export const SHARES = STEP + 1;

/** A second copy of a peak, `offset` channels above it, with this share of their joint area. */
export interface Twin {
  offset: number;
  share: number;
}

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
  twin?: Twin | undefined;
}

/** The FWHM of a Gaussian with the variance of a peak and its twin together. */
export const spanOf = (fwhm: number, twin: Twin | undefined): number =>
  twin ? Math.sqrt(fwhm ** 2 + twin.share * (1 - twin.share) * (FWHM_PER_SIGMA * twin.offset) ** 2) : fwhm;

/** Where each derivative is written among the slopes, or -1: by area, position, log of the width, and each share. */
export type Columns = readonly number[];
export const [AREA, POSITION, WIDTH, FIRST_SHARE] = [0, 1, 2, 3];

const [MIN_SIGMAS, MAX_SIGMAS, NODES_PER_SIGMA] = [-24, 64, 32];
/** The FWHM below and above a peak beyond which only its step is left. */
export const REACH = { low: -MIN_SIGMAS / FWHM_PER_SIGMA, high: MAX_SIGMAS / FWHM_PER_SIGMA };

const TOP = 1 / Math.sqrt(2 * Math.PI);
const LAST_NODE = (MAX_SIGMAS - MIN_SIGMAS) * NODES_PER_SIGMA;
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
  const u = MIN_SIGMAS + node / NODES_PER_SIGMA;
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

const NO_COLUMNS: Columns = new Array<number>(FIRST_SHARE + SHARES).fill(-1);

/** Gathers the tails that have a share or a column, and counts them. */
function chooseTails(shares: readonly number[], columns: Columns): number {
  let used = 0;
  for (let tail = 0; tail < STEP; tail++) {
    const column = columns[FIRST_SHARE + tail] ?? -1;
    if (shares[tail] === 0 && column < 0) continue;
    USED.shares[used] = shares[tail] ?? 0;
    USED.columns[used] = column;
    USED.tails[used++] = tail;
  }
  return used;
}

/** Adds a feature to the values at some points, and writes the derivatives that have columns. */
export function addFeature(
  feature: Feature,
  grid: Grid,
  values: Float64Array,
  slopes: Float64Array | null = null,
  columns: Columns = NO_COLUMNS,
): void {
  if (feature.twin && feature.kind !== 'edge') addDoublet(feature, feature.twin, grid, values, slopes, columns);
  else addSingle(feature, grid, values, slopes, columns);
}

let twinSlopes = new Float64Array(0);

function addDoublet(
  feature: Feature,
  { offset, share }: Twin,
  grid: Grid,
  values: Float64Array,
  slopes: Float64Array | null,
  columns: Columns,
): void {
  const { kind, position, area, fwhm, shares } = feature;
  const partAt = (place: number, part: number): Feature => ({
    kind,
    position: place,
    area: part * area,
    fwhm,
    shares,
    twin: undefined,
  });
  if (slopes && twinSlopes.length < slopes.length) twinSlopes = new Float64Array(2 * slopes.length);
  addSingle(partAt(position, 1 - share), grid, values, slopes, columns);
  addSingle(partAt(position + offset, share), grid, values, slopes && twinSlopes, columns);
  if (!slopes) return;
  for (let parameter = 0; parameter < columns.length; parameter++) {
    const column = columns[parameter] ?? -1;
    // The other derivatives are already in proportion to each part's area.
    const first = parameter === AREA ? 1 - share : 1;
    const second = parameter === AREA ? share : 1;
    for (let entry = column; column >= 0 && entry < column + grid.points; entry++) {
      slopes[entry] = first * (slopes[entry] ?? 0) + second * (twinSlopes[entry] ?? 0);
    }
  }
}

function addSingle(
  { kind, position, area, fwhm, shares }: Feature,
  { first, points, bin }: Grid,
  values: Float64Array,
  slopes: Float64Array | null,
  columns: Columns,
): void {
  // Summing channels adds their variance to the peak's.
  const own = (fwhm / FWHM_PER_SIGMA) ** 2;
  const sigma = Math.sqrt(own + (bin * bin - 1) / 12);
  const isPeak = kind !== 'edge';
  const used = isPeak ? chooseTails(shares, columns) : 0;
  const [stride, start] = [bin / sigma, (first + (bin - 1) / 2 - position) / sigma];
  const height = area * stride;
  const core = isPeak ? 1 : 0;
  const step = isPeak ? (shares[STEP] ?? 0) : 1;
  const byArea = columns[AREA] ?? -1;
  const byPosition = columns[POSITION] ?? -1;
  const byWidth = columns[WIDTH] ?? -1;
  const byStep = columns[FIRST_SHARE + STEP] ?? -1;
  for (let point = 0; point < points; point++) {
    const u = start + point * stride;
    const place = Math.max(0, Math.min(LAST_NODE, (u - MIN_SIGMAS) * NODES_PER_SIGMA));
    const row = (place | 0) * ROW;
    const part = place - (place | 0);
    const gaussian = lookUp(row + GAUSSIAN, part);
    const edge = lookUp(row + STEP, part);
    let value = step * edge + core * gaussian;
    let slope = -gaussian * (step * TOP + core * u);
    for (let index = 0; index < used; index++) {
      const tail = USED.tails[index] ?? 0;
      const share = USED.shares[index] ?? 0;
      const column = USED.columns[index] ?? -1;
      const change = lookUp(row + tail, part) - gaussian;
      value += share * change;
      slope += share * (u * gaussian - change * (RATES[tail] ?? 0));
      if (slopes && column >= 0) slopes[column + point] = height * change;
    }
    values[point] = (values[point] ?? 0) + height * value;
    if (!slopes) continue;
    if (byArea >= 0) slopes[byArea + point] = stride * value;
    if (byPosition >= 0) slopes[byPosition + point] = (-height * slope) / sigma;
    if (byWidth >= 0) slopes[byWidth + point] = (-height * (value + u * slope) * own) / (sigma * sigma);
    if (byStep >= 0) slopes[byStep + point] = height * edge;
  }
}
