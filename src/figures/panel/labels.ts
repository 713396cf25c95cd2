// Upright labels over peaks, which touch neither the data, each other, nor each other's pointers.
import { line, type Mark, overlaps, type Rect } from '../drawing.js';
import { thinPen } from './axes.js';
import { type LabelPlace, MAX_SHIFT, placesFor, type Scene, SIZES } from './label-places.js';
import type { Label, Looks } from './panel.js';

/** In slots: a line this near to a stronger one is its neighbour. */
const NEIGHBOURHOOD = 3;
/** In units of the type size: lines this near each other look like one, which needs only one label. */
const UNRESOLVED = 0.15;
/** How many labels in a row may step aside, each for the one before. */
const MAX_CHAIN = 2;
/** A label steps aside only for a line that is among so many times as many of the strongest as its own. */
const MAX_RANK_RATIO = 3;
/** The strongest few count as equals. */
const RANK_OFFSET = 3;

interface Placed {
  label: Label;
  rank: number;
  x: number;
  places: readonly LabelPlace[];
  place: LabelPlace;
}

const touch = (some: readonly Rect[], others: readonly Rect[]): boolean =>
  some.some((rect) => others.some((other) => overlaps(rect, other)));

/**
 * Gives the labels with one more among them, or undefined if it has no room. Where no place is free, a label that is in
 * the way moves to another of its own, but none is ever pushed out. Those that are `fixed` have just moved.
 */
function withLabel(
  next: Omit<Placed, 'place'>,
  movable: readonly Placed[],
  fixed: readonly Placed[],
): Placed[] | undefined {
  const meets =
    (place: LabelPlace) =>
    (other: Placed): boolean =>
      overlaps(place.bounds, other.place.bounds) && touch(place.rects, other.place.rects);
  const places = next.places.filter((place) => !fixed.some(meets(place)));
  const free = places.find((place) => !movable.some(meets(place)));
  if (free) return [...movable, ...fixed, { ...next, place: free }];
  if (fixed.length >= MAX_CHAIN) return undefined;
  for (const place of places) {
    const [other, second] = movable.filter(meets(place));
    if (!other || second || (fixed[0] ?? next).rank > MAX_RANK_RATIO * (other.rank + RANK_OFFSET)) continue;
    const all = withLabel(
      other,
      movable.filter((each) => each !== other),
      [...fixed, { ...next, place }],
    );
    if (all) return all;
  }
  return undefined;
}

function placeLabels(labels: readonly Label[], scene: Scene, looks: Looks): Placed[] {
  const slot = SIZES.slot * looks.size;
  const reach = (MAX_CHAIN + 1) * (2 * MAX_SHIFT + 1) * slot;
  const unlabelled: number[] = [];
  let placed: Placed[] = [];
  for (const [rank, label] of labels.entries()) {
    const x = scene.placing.x(label.at);
    const isWithin = (other: number, distance: number): boolean => Math.abs(other - x) < distance;
    const near = placed.filter((other) => isWithin(other.x, reach));
    if (label.found && near.some((other) => isWithin(other.x, UNRESOLVED * looks.size))) continue;
    // A label beside a stronger line that has none would be taken for that line's.
    const yields = !label.marked && unlabelled.some((other) => isWithin(other, NEIGHBOURHOOD * slot));
    const places = yields ? [] : placesFor(label, scene, looks).filter(({ rects }) => !touch(rects, scene.taken));
    const together = withLabel({ label, rank, x, places }, near, []);
    if (together) placed = [...placed.filter((other) => !near.includes(other)), ...together];
    else if (!label.marked) unlabelled.push(x);
  }
  return placed.sort((a, b) => a.rank - b.rank);
}

export function drawLabels(labels: readonly Label[], scene: Scene, looks: Looks): Mark[] {
  const [size, pen] = [SIZES.type * looks.size, { ...thinPen(looks), width: 0.035 * looks.size }];
  return placeLabels(labels, scene, looks).flatMap(({ label, place: { middle, bottom, pointer } }): Mark[] => [
    ...(pointer.length > 0 ? [line(pen, ...pointer)] : []),
    { kind: 'text', runs: label.text, x: middle + 0.36 * size, y: bottom, size, degrees: 90 },
  ]);
}
