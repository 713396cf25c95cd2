// What is known of a detector's peak shape along a spectrum, and how well.
import { at, clamp, sumOf } from '../../common/collections.js';
import { type Feature, SHARES, STEP, TAIL_LENGTHS, type Twin } from './feature.js';

/** Places are indexes of the channels. */
export interface Shape {
  fwhmAt: (position: number) => number;
  /** The fraction by which a single peak's width may differ from that. */
  widthSpreadAt: (position: number) => number;
  sharesAt: (position: number) => number[];
  /** Of the sum of the shares with these weights. */
  errorOfShares: (position: number, weights: readonly number[]) => number;
  /** Multiplies the spreads of the shares. */
  doubt: number;
  /** The part of a peak's counts in a channel that the profile may miss. */
  roughness: number;
  /** Set if the spectrum's lines are doublets of one spacing and ratio. */
  twin?: Twin | undefined;
}

export const NO_SHARES: readonly number[] = new Array<number>(SHARES).fill(0);

/**
 * By its length, how far a tail's share may stray in one peak when the learnt share is zero. The tails that are not
 * here are held, and their neighbours stray for them, which keeps the fits small.
 */
const MIN_SPREADS = new Map([
  [-1.1, 0.004],
  [-0.3, 0.015],
  [0.3, 0.015],
  [1.1, 0.003],
  [4.5, 0.002],
]);
const SPREADS = TAIL_LENGTHS.map((length) => MIN_SPREADS.get(length) ?? 0);

/** How far one peak's share may lie from the learnt one. */
export function shareSpread(shares: readonly number[], index: number): number {
  if (index === STEP) return 0.001 + 0.4 * (shares[STEP] ?? 0);
  const least = SPREADS[index] ?? 0;
  const isNear = (length: number, other: number): boolean =>
    SPREADS[other] === 0 && Math.abs(Math.log(length / at(TAIL_LENGTHS, index))) < 0.75;
  const held = least && sumOf(TAIL_LENGTHS.map((length, other) => (isNear(length, other) ? at(shares, other) / 2 : 0)));
  return least && least + 0.12 * Math.min(0.4, (shares[index] ?? 0) + held);
}

export function lineAt(shape: Shape, position: number, area: number): Feature {
  return {
    kind: 'line',
    position,
    area,
    fwhm: shape.fwhmAt(position),
    shares: shape.sharesAt(position),
    twin: shape.twin,
  };
}

/** In FWHM. */
const MAX_MARGIN = 10;

/** Channels of continuum to take on each side. Beside a scintillator's wide peaks it is smooth for fewer widths. */
export function marginOf({ position, fwhm }: Pick<Feature, 'position' | 'fwhm'>, mostWidths = MAX_MARGIN): number {
  return clamp(Math.max(0.08 * position, 12), 2 * fwhm, mostWidths * fwhm);
}

/** The same shape for a spectrum whose index 0 is `by` channels higher. */
export function shifted(shape: Shape, by: number): Shape {
  return {
    ...shape,
    fwhmAt: (position) => shape.fwhmAt(position + by),
    widthSpreadAt: (position) => shape.widthSpreadAt(position + by),
    sharesAt: (position) => shape.sharesAt(position + by),
    errorOfShares: (position, weights) => shape.errorOfShares(position + by, weights),
  };
}
