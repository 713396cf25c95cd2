// The parameters by which FIT describes a peak. They are gf3's, with three more tails and a Lorentzian width.
import { at } from '../../common/collections.js';
import { scaledErfc } from './error-function.js';
import {
  BY_FWHM,
  BY_GAUSSIAN,
  BY_POSITION,
  BY_STEP,
  byTailArea,
  byTailLength,
  FWHM_PER_SIGMA,
  GAUSSIAN_AREA,
  type Grid,
  type PeakShape,
  Profile,
  skewingOf,
  type Tail,
  VALUE,
} from './peak-shape.js';
import { roughVoigtFwhm, Voigt, voigtArea } from './voigt.js';

/** Lengths are in channels. The step and the shares of the tails are percentages of the height. */
export const PEAK_PARAMETERS = [
  'position',
  'height',
  'fwhm',
  'step',
  'skew',
  'skewLength',
  'highSkew',
  'highLength',
  'longSkew',
  'longLength',
  'shelf',
  'shelfLength',
  'lorentzFwhm',
] as const;
export type PeakParameter = (typeof PEAK_PARAMETERS)[number];

/** Places among those. Each tail's length follows its share. */
export const [POSITION, HEIGHT, FWHM, STEP, LORENTZ_FWHM] = [0, 1, 2, 3, 12];
export const TAILS = [
  { name: 'skew', place: 4, side: -1 },
  { name: 'highSkew', place: 6, side: 1 },
  { name: 'longSkew', place: 8, side: -1 },
  { name: 'shelf', place: 10, side: 1 },
] as const;
export type TailName = (typeof TAILS)[number]['name'];

/** A peak's PEAK_PARAMETERS. */
export type PeakValues = readonly number[];

/** Such a peak has no tails. */
const isVoigt = (peak: PeakValues, columns: readonly number[] = []): boolean =>
  (peak[LORENTZ_FWHM] ?? 0) > 0 || (columns[LORENTZ_FWHM] ?? -1) >= 0;

/** The FWHM of the Gaussian, or of a whole Voigt line. */
export const widthOf = (peak: PeakValues): number => roughVoigtFwhm(at(peak, FWHM), peak[LORENTZ_FWHM] ?? 0);

/** The area under a tail of unit height, with its derivatives by the FWHM and the tail's length. */
export function tailArea(fwhm: number, length: number): { size: number; byFwhm: number; byLength: number } {
  const y = fwhm / (FWHM_PER_SIGMA * Math.SQRT2 * length);
  const size = (2 * length) / scaledErfc(y);
  const byLogY = y * (size / (length * Math.sqrt(Math.PI)) - 2 * y);
  return { size, byFwhm: (size * byLogY) / fwhm, byLength: (size * (1 - byLogY)) / length };
}

type UnitTail = Tail & ReturnType<typeof tailArea> & { place: number; share: number };

/** The peak with a height of 1. It has the tails that have a share, or whose share has a column. */
function unitShape(
  peak: PeakValues,
  columns: readonly number[] = [],
): Omit<PeakShape, 'tails'> & { tails: UnitTail[] } {
  const fwhm = at(peak, FWHM);
  const tails: UnitTail[] = [];
  let core = 1;
  for (const { place, side } of TAILS) {
    const [share, length] = [(peak[place] ?? 0) / 100, peak[place + 1] ?? 0];
    if (share === 0 && (columns[place] ?? -1) < 0) continue;
    const { size, byFwhm, byLength } = tailArea(fwhm, length);
    tails.push({ area: share * size, length: side * length, size, byFwhm, byLength, place, share });
    core -= share;
  }
  const gaussianArea = core * fwhm * GAUSSIAN_AREA;
  return { position: at(peak, POSITION), fwhm, gaussianArea, step: at(peak, STEP) / 100, tails };
}

const profile = new Profile();

/** As `addPeak`. The step is a Gaussian's, of about the same width as the line. */
function addVoigt(
  peak: PeakValues,
  grids: readonly Grid[],
  values: Float64Array,
  slopes: Float64Array | null,
  columns: readonly number[],
): void {
  const [position, height, gauss, lorentz] = [
    at(peak, POSITION),
    at(peak, HEIGHT),
    at(peak, FWHM),
    at(peak, LORENTZ_FWHM),
  ];
  const [line, size] = [new Voigt(gauss, lorentz), voigtArea(gauss, lorentz)];
  const step = { position, fwhm: Math.hypot(gauss, lorentz), gaussianArea: 0, step: at(peak, STEP) / 100, tails: [] };
  let offset = 0;
  const addSlope = (parameter: number, point: number, slope: number): void => {
    const place = (columns[parameter] ?? -1) * values.length + point;
    if (slopes && place >= 0) slopes[place] = (slopes[place] ?? 0) + slope;
  };
  const addStepSlope = (parameter: number, row: number, factor: number): void => {
    const column = columns[parameter] ?? -1;
    if (slopes && column >= 0) profile.add(row, factor, slopes, column * values.length + offset);
  };
  for (const grid of grids) {
    line.moveTo(grid.first - 0.5 - position);
    for (let point = offset; point < offset + grid.points; point++) {
      const { below, density, byGauss, byLorentz } = line;
      line.moveTo(grid.first - 0.5 + (point - offset + 1) * grid.bin - position);
      const share = line.below - below;
      values[point] = (values[point] ?? 0) + height * size.value * share;
      addSlope(POSITION, point, height * size.value * (density - line.density));
      addSlope(HEIGHT, point, size.value * share);
      addSlope(FWHM, point, height * (size.byGauss * share + size.value * (line.byGauss - byGauss)));
      addSlope(LORENTZ_FWHM, point, height * (size.byLorentz * share + size.value * (line.byLorentz - byLorentz)));
    }
    if (step.step !== 0 || (columns[STEP] ?? -1) >= 0) {
      profile.set(step, grid, true).add(VALUE, height, values, offset);
      addStepSlope(POSITION, BY_POSITION, height);
      addStepSlope(HEIGHT, VALUE, 1);
      addStepSlope(FWHM, BY_FWHM, (height * gauss) / step.fwhm);
      addStepSlope(LORENTZ_FWHM, BY_FWHM, (height * lorentz) / step.fwhm);
      addStepSlope(STEP, BY_STEP, height / 100);
    }
    offset += grid.points;
  }
}

/**
 * Adds a peak to `values`, whose points are those of the grids in turn. With `slopes`, it adds the derivative by each of
 * PEAK_PARAMETERS to the column that `columns` gives for it, unless that is -1. A column is as long as `values`.
 */
export function addPeak(
  peak: PeakValues,
  grids: readonly Grid[],
  values: Float64Array,
  slopes: Float64Array | null = null,
  columns: readonly number[] = [],
): void {
  if (isVoigt(peak, columns)) {
    addVoigt(peak, grids, values, slopes, columns);
    return;
  }
  const [shape, height] = [unitShape(peak, columns), at(peak, HEIGHT)];
  let offset = 0;
  const addSlope = (parameter: number, row: number, factor: number): void => {
    const column = columns[parameter] ?? -1;
    if (slopes && column >= 0) profile.add(row, factor, slopes, column * values.length + offset);
  };
  for (const grid of grids) {
    profile.set(shape, grid, shape.step !== 0 || (columns[STEP] ?? -1) >= 0).add(VALUE, height, values, offset);
    addSlope(POSITION, BY_POSITION, height);
    addSlope(HEIGHT, VALUE, 1);
    addSlope(FWHM, BY_FWHM, height);
    addSlope(FWHM, BY_GAUSSIAN, (height * shape.gaussianArea) / shape.fwhm);
    addSlope(STEP, BY_STEP, height / 100);
    shape.tails.forEach(({ place, share, length, size, byFwhm, byLength }, tail) => {
      addSlope(FWHM, byTailArea(tail), height * share * byFwhm);
      addSlope(place, byTailArea(tail), (height * size) / 100);
      addSlope(place, BY_GAUSSIAN, (-height * shape.fwhm * GAUSSIAN_AREA) / 100);
      addSlope(place + 1, byTailLength(tail), height * Math.sign(length));
      addSlope(place + 1, byTailArea(tail), height * share * byLength);
    });
    offset += grid.points;
  }
}

/** A quantity with its derivatives by PEAK_PARAMETERS. */
export interface Derived {
  value: number;
  slopes: number[];
}

const noSlopes = (): number[] => PEAK_PARAMETERS.map(() => 0);

/** For a height of 1: the whole area, and each tail's part of it. */
function areasOf(peak: PeakValues, columns?: readonly number[]): { size: Derived; parts: (UnitTail & Derived)[] } {
  if (isVoigt(peak, columns)) {
    const { value, byGauss, byLorentz } = voigtArea(at(peak, FWHM), at(peak, LORENTZ_FWHM));
    return { size: { value, slopes: noSlopes().with(FWHM, byGauss).with(LORENTZ_FWHM, byLorentz) }, parts: [] };
  }
  const { fwhm, gaussianArea, tails } = unitShape(peak, columns);
  const size = { value: gaussianArea, slopes: noSlopes() };
  size.slopes[FWHM] = gaussianArea / fwhm;
  const areas = tails.map((tail) => {
    const { place, share } = tail;
    const slopes = noSlopes();
    [slopes[FWHM], slopes[place], slopes[place + 1]] = [share * tail.byFwhm, tail.size / 100, share * tail.byLength];
    size.value += tail.area;
    size.slopes[place] = (-fwhm * GAUSSIAN_AREA) / 100;
    slopes.forEach((slope, index) => (size.slopes[index] = at(size.slopes, index) + slope));
    return slopes;
  });
  const parts = tails.map((tail, index) => {
    const value = tail.area / size.value;
    const slopes = at(areas, index).map((slope, each) => (slope - value * at(size.slopes, each)) / size.value);
    return { ...tail, value, slopes };
  });
  return { size, parts };
}

/** Each tail's part of the area, by the place of its share. */
export function tailPartsOf(peak: PeakValues, columns?: readonly number[]): (Derived & { place: number })[] {
  return areasOf(peak, columns).parts;
}

/**
 * The step belongs to the background, and so to neither. gf3's centroid has all the tails, and PEAKFIND's has only the
 * short ones.
 */
export function momentsOf(
  peak: PeakValues,
  counted: 'all' | 'short',
  columns?: readonly number[],
): { area: Derived; centroid: Derived } {
  const [{ size, parts }, height, fwhm] = [areasOf(peak, columns), at(peak, HEIGHT), at(peak, FWHM)];
  const area = { value: height * size.value, slopes: size.slopes.map((slope) => height * slope) };
  area.slopes[HEIGHT] = size.value;
  const centroid = { value: at(peak, POSITION), slopes: noSlopes() };
  const add = (index: number, slope: number): number => (centroid.slopes[index] = at(centroid.slopes, index) + slope);
  add(POSITION, 1);
  for (const { value, slopes, length, place } of parts) {
    const weightAt = (scale: number): number => (counted === 'all' ? 1 : skewingOf((scale * length) / fwhm));
    const [weight, byLogLength] = [weightAt(1), (weightAt(1 + 1e-6) - weightAt(1 - 1e-6)) / 2e-6];
    centroid.value += value * length * weight;
    slopes.forEach((slope, index) => add(index, slope * length * weight));
    add(place + 1, value * Math.sign(length) * (weight + byLogLength));
    add(FWHM, (-value * length * byLogLength) / fwhm);
  }
  return { area, centroid };
}
