import { at, clamp } from '../common/collections.js';
import type { Point } from '../common/geometry.js';

const MAX_PIECES = 12;

/**
 * Catmull-Rom, with each tangent cut to the length of its chord so that unevenly spaced points make no loops.
 * It comes as straight pieces about two units long, so the points should be in dots of a screen or points of paper.
 */
export function splineThrough(points: readonly Point[]): Point[] {
  const tangentAt = (index: number, chord: number): Point => {
    const here = at(points, index);
    const [before = here, after = here] = [points[index - 1], points[index + 1]];
    const reach =
      Math.hypot(here.x - before.x, here.y - before.y) + Math.hypot(after.x - here.x, after.y - here.y) || 1;
    return { x: ((after.x - before.x) * chord) / reach, y: ((after.y - before.y) * chord) / reach };
  };
  return points.flatMap((from, index) => {
    const to = points[index + 1];
    if (!to) return [from];
    const chord = Math.hypot(to.x - from.x, to.y - from.y);
    const [leaving, arriving] = [tangentAt(index, chord), tangentAt(index + 1, chord)];
    const pieces = clamp(Math.ceil(chord / 2), 1, MAX_PIECES);
    return Array.from({ length: pieces }, (_, piece) => {
      const t = piece / pieces;
      const along = (axis: 'x' | 'y'): number =>
        from[axis] +
        t * t * (3 - 2 * t) * (to[axis] - from[axis]) +
        t * (1 - t) * ((1 - t) * leaving[axis] - t * arriving[axis]);
      return { x: along('x'), y: along('y') };
    });
  });
}
