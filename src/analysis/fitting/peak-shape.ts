// gf3's peak: a Gaussian, a share of it skewed to low energy, and a step. A mirrored tail on the high side is added.
import { scaledErfc } from './error-function.js';

/** Lengths are in channels. `skew`, `highSkew` and `step` are percentages of the height. */
export const PEAK_PARAMETERS = [
  'position',
  'height',
  'fwhm',
  'skew',
  'skewLength',
  'step',
  'highSkew',
  'highLength',
] as const;
export type PeakParameter = (typeof PEAK_PARAMETERS)[number];
export type PeakShape = Record<PeakParameter, number>;

const ROOT_PI = Math.sqrt(Math.PI);
/** From the FWHM to sigma times root 2, the unit of w. */
const UNIT_PER_FWHM = 1 / (2 * Math.sqrt(Math.LN2));
/** Beyond this w the Gaussian is below 1e-15 of its height. */
const REACH = 6;

/** exp(2wy) erfc(w + y) exp(y^2), given exp(-w^2). */
function tailAt(w: number, y: number, gauss: number): number {
  const near = gauss && gauss * scaledErfc(Math.abs(w + y));
  return w + y >= 0 ? near : 2 * Math.exp(y * (2 * w + y)) - near;
}

/**
 * Adds a peak to `values` at the channels `xs`. With `slopes`, it adds the derivative by each of PEAK_PARAMETERS to
 * the column that `columns` gives for it, unless that is -1.
 */
export function addPeak(
  { position, height, fwhm, skew, skewLength, step, highSkew, highLength }: PeakShape,
  xs: readonly number[],
  values: Float64Array | number[],
  slopes: Float64Array | null = null,
  columns: readonly number[] = [],
): void {
  const points = xs.length;
  const unit = fwhm * UNIT_PER_FWHM;
  const [low, high, rise] = [skew / 100, highSkew / 100, step / 200];
  const [lowY, highY] = [unit / (2 * skewLength), unit / (2 * highLength)];
  const [hasLow, hasStep, hasHigh] = [
    low !== 0 || (columns[3] ?? -1) >= 0,
    rise !== 0 || (columns[5] ?? -1) >= 0,
    high !== 0 || (columns[6] ?? -1) >= 0,
  ];
  const [lowNorm, highNorm] = [hasLow ? 1 / scaledErfc(lowY) : 0, hasHigh ? 1 / scaledErfc(highY) : 0];
  const [lowK, highK] = [(2 * lowNorm) / ROOT_PI, (2 * highNorm) / ROOT_PI];
  const plain = !hasLow && !hasStep && !hasHigh;

  for (let point = 0; point < points; point++) {
    const w = ((xs[point] ?? 0) - position) / unit;
    const gauss = Math.abs(w) < REACH ? Math.exp(-w * w) : 0;
    if (plain && gauss === 0) continue;
    const lowTail = hasLow ? lowNorm * tailAt(w, lowY, gauss) : 0;
    const highTail = hasHigh ? highNorm * tailAt(-w, highY, gauss) : 0;
    const edge = hasStep ? tailAt(w, 0, gauss) : 0;
    const shape = (1 - low - high) * gauss + low * lowTail + high * highTail + rise * edge;
    values[point] = (values[point] ?? 0) + height * shape;
    if (!slopes) continue;

    let byW = -2 * gauss * ((1 - low - high) * w + rise / ROOT_PI);
    let byLogYs = 0;
    if (hasLow) {
      const byLogY = low * lowY * ((2 * w + lowK) * lowTail - lowK * gauss);
      byW += low * (2 * lowY * lowTail - lowK * gauss);
      byLogYs += byLogY;
      add(slopes, columns[3], points, point, (height * (lowTail - gauss)) / 100);
      add(slopes, columns[4], points, point, (-height * byLogY) / skewLength);
    }
    if (hasHigh) {
      const byLogY = high * highY * ((highK - 2 * w) * highTail - highK * gauss);
      byW -= high * (2 * highY * highTail - highK * gauss);
      byLogYs += byLogY;
      add(slopes, columns[6], points, point, (height * (highTail - gauss)) / 100);
      add(slopes, columns[7], points, point, (-height * byLogY) / highLength);
    }
    if (hasStep) add(slopes, columns[5], points, point, (height * edge) / 200);
    add(slopes, columns[0], points, point, (-height * byW) / unit);
    add(slopes, columns[1], points, point, shape);
    add(slopes, columns[2], points, point, (height * (byLogYs - w * byW)) / fwhm);
  }
}

function add(slopes: Float64Array, column: number | undefined, points: number, point: number, slope: number): void {
  if (column === undefined || column < 0) return;
  slopes[column * points + point] = (slopes[column * points + point] ?? 0) + slope;
}

/** A quantity with its derivatives by PEAK_PARAMETERS. */
export interface Derived {
  value: number;
  slopes: number[];
}

/** The area under a tail of unit height, with its derivatives by the FWHM and the tail's length. */
function tailArea(fwhm: number, length: number): [area: number, byFwhm: number, byLength: number] {
  const y = (fwhm * UNIT_PER_FWHM) / (2 * length);
  const area = (2 * length) / scaledErfc(y);
  const byLogY = y * (area / (length * ROOT_PI) - 2 * y);
  return [area, (area * byLogY) / fwhm, (area * (1 - byLogY)) / length];
}

/** The step belongs to the background, and so to neither. */
export function momentsOf(peak: PeakShape): { area: Derived; centroid: Derived } {
  const { position, height, fwhm, skewLength, highLength } = peak;
  const [low, high] = [peak.skew / 100, peak.highSkew / 100];
  const gaussArea = fwhm * UNIT_PER_FWHM * ROOT_PI;
  const [lowArea, lowByFwhm, lowByLength] = tailArea(fwhm, skewLength);
  const [highArea, highByFwhm, highByLength] = tailArea(fwhm, highLength);
  const size = (1 - low - high) * gaussArea + low * lowArea + high * highArea;
  const sizeByFwhm = ((1 - low - high) * gaussArea) / fwhm + low * lowByFwhm + high * highByFwhm;
  const [sizeByLow, sizeByHigh] = [(lowArea - gaussArea) / 100, (highArea - gaussArea) / 100];
  const sizeSlopes = [0, 0, sizeByFwhm, sizeByLow, low * lowByLength, 0, sizeByHigh, high * highByLength];
  const shift = (high * highArea * highLength - low * lowArea * skewLength) / size;
  const momentSlopes = [
    size,
    0,
    high * highByFwhm * highLength - low * lowByFwhm * skewLength,
    (-lowArea * skewLength) / 100,
    -low * (lowArea + lowByLength * skewLength),
    0,
    (highArea * highLength) / 100,
    high * (highArea + highByLength * highLength),
  ];
  return {
    area: { value: height * size, slopes: sizeSlopes.map((slope, index) => (index === 1 ? size : height * slope)) },
    centroid: {
      value: position + shift,
      slopes: momentSlopes.map((slope, index) => (slope - shift * (sizeSlopes[index] ?? 0)) / size),
    },
  };
}
