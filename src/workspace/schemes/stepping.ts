// Where the marker goes in a scheme.
import type { Point } from '../../common/geometry.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import { isTransition, type Level, type Scheme } from '../../nuclides/scheme/model.js';
import type { AxisName, Direction } from '../boxes/region.js';
import { ladderOf } from './ladder.js';

/** A row is about as high as this many columns are wide. */
const ROW_COLUMNS = 2;

export const levelOf = (part: Part): Level => (isTransition(part) ? part.from : part);
export const placeOf = (scheme: Scheme, part: Part | undefined): Point =>
  (part && ladderOf(scheme).places.get(part)) ?? { x: 0, y: 0 };

function least<T>(all: readonly T[], costOf: (each: T) => number): T | undefined {
  return all.reduce<T | undefined>(
    (best, each) => (best === undefined || costOf(each) < costOf(best) ? each : best),
    undefined,
  );
}

/** A place anywhere on a level's row or an arrow's shaft means it. */
export function partNear(scheme: Scheme, { x, y }: Point): Part | undefined {
  const { places, bands, rowOf } = ladderOf(scheme);
  const beyond = (value: number, low: number, high: number): number => Math.max(0, low - value, value - high);
  const distanceOf = ([part, place]: [Part, Point]): number => {
    if (place.x === x && place.y === y) return -1;
    if (isTransition(part))
      return Math.hypot(x - place.x, ROW_COLUMNS * beyond(y, rowOf(part.to) + 1, rowOf(part.from) - 1));
    const { low = 0, high = 0 } = bands[part.band]?.whole ?? {};
    return Math.hypot(beyond(x, low, high), ROW_COLUMNS * (y - place.y));
  };
  return least([...places], distanceOf)?.[0];
}

/**
 * Up and down go through a band's levels, with the transitions that leave each just below it.
 * Left and right go to another transition from the same level, or else to the nearest level of the next band.
 */
export function nextPart(scheme: Scheme, part: Part, axis: AxisName, direction: Direction): Part {
  const [{ rowOf, columnOf }, level] = [ladderOf(scheme), levelOf(part)];
  const leaving = (from: Level): Part[] =>
    scheme.transitions.filter((each) => each.from === from).sort((a, b) => columnOf(a) - columnOf(b));
  const inBand = (band: number): Level[] =>
    scheme.levels.filter((each) => each.band === band).sort((a, b) => rowOf(a) - rowOf(b));
  if (axis === 'y') {
    const rising = inBand(level.band).flatMap((each) => [...leaving(each), each]);
    return rising[rising.indexOf(part) + direction] ?? part;
  }
  const siblings = isTransition(part) ? leaving(level) : [];
  const sibling = siblings[siblings.indexOf(part) + direction];
  const beside = least(
    scheme.levels.filter(({ band }) => (band - level.band) * direction > 0),
    ({ band }) => band * direction,
  );
  return sibling ?? least(inBand(beside?.band ?? -1), (each) => Math.abs(rowOf(each) - rowOf(level))) ?? part;
}
