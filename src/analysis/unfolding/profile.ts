// Counts against energy, in a form that can be moved, stretched and put into any channels.
import { at, clamp, firstAtLeast, partialSums } from '../../common/collections.js';
import type { Interval } from '../../common/geometry.js';

/** The counts in even steps of energy, as running sums. */
export interface Profile {
  startKev: number;
  stepKev: number;
  sums: Float64Array;
}

export const profileOf = (startKev: number, stepKev: number, counts: ArrayLike<number>): Profile => ({
  startKev,
  stepKev,
  sums: partialSums(counts),
});

export const areaOf = ({ sums }: Profile): number => at(sums, sums.length - 1);

export function countsBelow({ startKev, stepKev, sums }: Profile, kev: number): number {
  const place = clamp((kev - startKev) / stepKev, 0, sums.length - 1);
  const index = Math.floor(place);
  const low = sums[index] ?? 0;
  return low + (place - index) * ((sums[index + 1] ?? low) - low);
}

/** A stretch of a profile, where it goes, and what its counts are multiplied by. */
export interface Piece {
  profile: Profile;
  from: Interval;
  to: Interval;
  factor: number;
}

/** Adds a piece to the channels whose edges in keV are given. `into` starts with the channel `offset`. */
export function addPiece(
  { profile, from, to, factor }: Piece,
  edges: Float64Array,
  into: Float64Array,
  offset = 0,
): void {
  const { startKev, stepKev, sums } = profile;
  const slope = (from.high - from.low) / (to.high - to.low);
  const first = Math.max(offset, firstAtLeast(edges, to.low) - 1);
  const end = Math.min(offset + into.length, edges.length - 1, firstAtLeast(edges, to.high));
  if (first >= end) return;
  const [origin, rate, top] = [(from.low - startKev - slope * to.low) / stepKev, slope / stepKev, sums.length - 1];
  let below = countsBelow(profile, from.low + slope * Math.max(0, at(edges, first) - to.low));
  // This is countsBelow again, written out because every channel of every column comes through here.
  for (let channel = first; channel < end; channel++) {
    const place = Math.max(0, Math.min(top, origin + rate * Math.min(to.high, edges[channel + 1] ?? 0)));
    const index = place | 0;
    const low = sums[index] ?? 0;
    const above = index < top ? low + (place - index) * ((sums[index + 1] ?? 0) - low) : low;
    into[channel - offset] = (into[channel - offset] ?? 0) + factor * (above - below);
    below = above;
  }
}
