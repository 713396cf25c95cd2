// Chooses among the places that each label may have, where bands and arrows stand as a file has fixed them.
import { at } from '../../common/collections.js';
import { grown, overlaps, type Rect, type Text } from '../drawing.js';
import { boundsOf } from '../text.js';
import { blockedShifts, cornersOf, type Point, rectAround } from './geometry.js';

const COSTS = { label: 100, arrow: 4, line: 1.5, rank: 0.1 };
const ROUNDS = 3;

export interface Obstacle {
  /** Convex. */
  outline: Point[];
  kind: 'arrow' | 'line';
}

export interface Wanted {
  /** The best first. */
  spots: Text[];
  /** What it may lie on. */
  own?: Obstacle;
}

const roomOf = (text: Text): Rect => grown(boundsOf(text), 1.2, 0.2);

function touches(rect: Rect, { outline }: Obstacle): boolean {
  const [least = 1, most = -1] = blockedShifts(cornersOf(rect), outline) ?? [];
  return least < 0 && most > 0;
}

/** `crowded` counts the labels that still touch another. */
export function chooseSpots(
  wanted: readonly Wanted[],
  obstacles: readonly Obstacle[],
): { texts: Text[]; crowded: number } {
  const extents = obstacles.map(({ outline }) => rectAround(outline));
  const labels = wanted.map(({ spots, own }) => {
    const rects = spots.map(roomOf);
    const reach = rectAround(rects.flatMap(cornersOf));
    const near = obstacles.filter((each, index) => each !== own && overlaps(reach, at(extents, index)));
    const costs = rects.map((rect, rank) =>
      near.reduce((sum, each) => sum + (touches(rect, each) ? COSTS[each.kind] : 0), rank * COSTS.rank),
    );
    return { spots, rects, reach, costs, chosen: -1 };
  });
  const neighbours = labels.map((label) =>
    labels.filter((other) => other !== label && overlaps(label.reach, other.reach)),
  );
  const clashes = (index: number, rect: Rect): number =>
    at(neighbours, index).filter(({ rects, chosen }) => chosen >= 0 && overlaps(rect, at(rects, chosen))).length;
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, label] of labels.entries()) {
      const costs = label.rects.map((rect, spot) => at(label.costs, spot) + COSTS.label * clashes(index, rect));
      label.chosen = costs.indexOf(Math.min(...costs));
    }
  return {
    texts: labels.map(({ spots, chosen }) => at(spots, chosen)),
    crowded: labels.filter(({ rects, chosen }, index) => clashes(index, at(rects, chosen)) > 0).length,
  };
}
