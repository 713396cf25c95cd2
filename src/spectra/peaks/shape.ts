// What is known of a detector's peak shape along a spectrum, and how well.
import { clamp } from '../../common/collections.js';
import { type Feature, SHARES, STEP, TAIL_LENGTHS } from './profile.js';

/** Places are indexes of the channels. */
export interface Shape {
  fwhmAt: (position: number) => number;
  /** The fraction by which a single peak's width may differ from that. */
  widthSpreadAt: (position: number) => number;
  sharesAt: (position: number) => number[];
  /** Multiplies the spreads of the shares, while they are still being learnt. */
  doubt: number;
}

export const NO_SHARES: readonly number[] = new Array<number>(SHARES).fill(0);

/** A tail that is shorter than the width only skews the peak. It counts towards the centroid, and is hard to measure. */
export const isShort = (length: number): boolean => Math.abs(length) < 1;

/** How far one peak's share may lie from the learnt one. */
export function shareSpread(index: number, share: number): number {
  if (index === STEP) return 0.001 + 0.4 * share;
  return isShort(TAIL_LENGTHS[index] ?? 0) ? 0.015 + 0.1 * share : 0.003 + 0.15 * share;
}

export function lineAt(shape: Shape, position: number, area: number): Feature {
  return { kind: 'line', position, area, fwhm: shape.fwhmAt(position), shares: shape.sharesAt(position) };
}

/** In FWHM. */
const MOST_MARGIN = 10;

/** Channels of continuum to take on each side. Beside a scintillator's wide peaks it is smooth for fewer widths. */
export function marginOf({ position, fwhm }: Pick<Feature, 'position' | 'fwhm'>, mostWidths = MOST_MARGIN): number {
  return clamp(Math.max(0.08 * position, 12), 2 * fwhm, mostWidths * fwhm);
}

/** The same shape for a spectrum whose index 0 is `by` channels higher. */
export function shifted(shape: Shape, by: number): Shape {
  return {
    ...shape,
    fwhmAt: (position) => shape.fwhmAt(position + by),
    widthSpreadAt: (position) => shape.widthSpreadAt(position + by),
    sharesAt: (position) => shape.sharesAt(position + by),
  };
}
