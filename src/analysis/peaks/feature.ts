// What the search finds, and how it is drawn in a fit. Its tails have fixed lengths in units of the width, so that the
// shape is linear in their shares, and what many peaks say of those can be added up.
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
  Profile,
  type Tail,
  VALUE,
} from '../fitting/peak-shape.js';

/** In FWHM, and negative on the low side. Mixtures of these come close to any length between them. */
export const TAIL_LENGTHS = [
  -2.2, -1.5, -1.1, -0.8, -0.6, -0.42, -0.3, 0.3, 0.42, 0.6, 0.8, 1.1, 1.5, 2.2, 3.2, 4.5, 6.4, 9,
];
/** The index of the step among the shares, after the tails. */
export const STEP = TAIL_LENGTHS.length;
export const SHARES = STEP + 1;

/** In FWHM on each side. Laboratories sum a peak over this, and take its continuum from the next FWHM beyond. */
const CORE_REACH = 1.5;
/** For each share, the part of its counts that such a sum would miss. */
export const BEYOND_CORE = [
  ...TAIL_LENGTHS.map(Math.abs).map((length) => {
    const beyond = Math.exp(1 / (2 * (FWHM_PER_SIGMA * length) ** 2) - CORE_REACH / length);
    return beyond * (1 - CORE_REACH * Math.expm1(-1 / length));
  }),
  0,
];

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
  /** Its tails are not those of the other lines. */
  ownTails?: boolean | undefined;
}

/** The FWHM of a Gaussian with the variance of a peak and its twin together. */
export const spanOf = (fwhm: number, twin: Twin | undefined): number =>
  twin ? Math.sqrt(fwhm ** 2 + twin.share * (1 - twin.share) * (FWHM_PER_SIGMA * twin.offset) ** 2) : fwhm;

/** Where each derivative is written among the slopes, or -1: by area, position, log of the width, and each share. */
export type Columns = readonly number[];
export const [AREA, POSITION, WIDTH, FIRST_SHARE] = [0, 1, 2, 3];

/** The FWHM below and above a peak beyond which little but its step is left. */
export const REACH = { low: 12, high: 40 };

const NO_COLUMNS: Columns = new Array<number>(FIRST_SHARE + SHARES).fill(-1);
const profile = new Profile();

/** Adds a feature to the values at some points, and the derivatives that have columns to the slopes. */
export function addFeature(
  feature: Feature,
  grid: Grid,
  values: Float64Array,
  slopes: Float64Array | null = null,
  columns: Columns = NO_COLUMNS,
): void {
  const twin = feature.kind === 'edge' ? undefined : feature.twin;
  addPart(feature, 0, 1 - (twin?.share ?? 0), grid, values, slopes, columns);
  if (twin) addPart(feature, twin.offset, twin.share, grid, values, slopes, columns);
}

function addPart(
  { kind, position, area, fwhm, shares }: Feature,
  offset: number,
  part: number,
  grid: Grid,
  values: Float64Array,
  slopes: Float64Array | null,
  columns: Columns,
): void {
  const isPeak = kind !== 'edge';
  const tails: (Tail & { share: number })[] = [];
  let gaussianArea = Number(isPeak);
  for (let share = 0; isPeak && share < STEP; share++) {
    if (shares[share] === 0 && (columns[FIRST_SHARE + share] ?? -1) < 0) continue;
    tails.push({ area: shares[share] ?? 0, length: (TAIL_LENGTHS[share] ?? 0) * fwhm, share });
    gaussianArea -= shares[share] ?? 0;
  }
  const [height, size] = [1 / (fwhm * GAUSSIAN_AREA), part * area];
  const step = height * (isPeak ? (shares[STEP] ?? 0) : 1);
  const withStep = step !== 0 || (columns[FIRST_SHARE + STEP] ?? -1) >= 0;
  profile
    .set({ position: position + offset, fwhm, gaussianArea, step, tails }, grid, withStep)
    .add(VALUE, size, values);
  if (!slopes) return;
  const addSlope = (parameter: number, row: number, factor: number): void => {
    const column = columns[parameter] ?? -1;
    if (column >= 0) profile.add(row, factor, slopes, column);
  };
  addSlope(AREA, VALUE, part);
  addSlope(POSITION, BY_POSITION, size);
  addSlope(WIDTH, BY_FWHM, size * fwhm);
  addSlope(WIDTH, BY_STEP, -size * step);
  addSlope(FIRST_SHARE + STEP, BY_STEP, size * height);
  tails.forEach(({ length, share }, tail) => {
    addSlope(WIDTH, byTailLength(tail), size * length);
    addSlope(FIRST_SHARE + share, byTailArea(tail), size);
    addSlope(FIRST_SHARE + share, BY_GAUSSIAN, -size);
  });
}
