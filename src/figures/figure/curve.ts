// A natural cubic spline through points that a user has placed. It is rounder than the spline of a spectrum, and
// stretching its points along x or y stretches it alike, so it keeps to its data when its panel is resized.
import { at, wrapIndex } from '../../common/collections.js';
import type { Point } from '../../common/geometry.js';
import { rectAround } from './places.js';

/** Between one point and the next. Fewer would show as corners on a large curve. */
const PIECES = 48;
/** Each at least halves the error of the slopes. */
const SWEEPS = 30;
/** So that a point which is given twice makes a corner, and no division by zero. */
const LEAST_STEP = 1e-3;

/** One coordinate of the curve, at each piece. `steps` is how far its parameter goes from each point to the next. */
function splineOf(values: readonly number[], steps: readonly number[]): number[] {
  const isClosed = steps.length === values.length;
  const beside = (index: number, by: number): number => wrapIndex(index, by, values.length);
  const chords = steps.map((step, index) => (at(values, beside(index, 1)) - at(values, index)) / step);
  const slopes = values.map(() => 0);
  // The curvature is the same on both sides of each point, and is zero at an open end.
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let index = 0; index < values.length; index++) {
      const [before, after] = [beside(index, -1), beside(index, 1)];
      const [back, forth] = [1 / (steps[before] ?? Infinity), 1 / (steps[index] ?? Infinity)];
      const pull = (side: number, neighbour: number): number => 3 * (chords[side] ?? 0) - at(slopes, neighbour);
      slopes[index] = (back * pull(before, before) + forth * pull(index, after)) / (2 * (back + forth));
    }
  }
  const pieces = steps.flatMap((step, index) =>
    Array.from({ length: PIECES }, (_, piece) => {
      const [t, s] = [piece / PIECES, 1 - piece / PIECES];
      const bend = s * at(slopes, index) - t * at(slopes, beside(index, 1));
      return at(values, index) + step * t * (t * (3 - 2 * t) * at(chords, index) + s * bend);
    }),
  );
  return isClosed ? pieces : [...pieces, at(values, values.length - 1)];
}

/** As straight pieces. A closed one does not repeat its first point. */
export function curveThrough(points: readonly Point[], closed: boolean): Point[] {
  const { width, height } = rectAround(points);
  // Steps that go by the square root of the distance keep unevenly spaced points from making loops.
  const steps = points.slice(0, closed ? undefined : -1).map((from, index) => {
    const to = at(points, wrapIndex(index, 1, points.length));
    return Math.max(LEAST_STEP, Math.sqrt(Math.hypot((to.x - from.x) / (width || 1), (to.y - from.y) / (height || 1))));
  });
  const along = (axis: 'x' | 'y'): number[] =>
    splineOf(
      points.map((point) => point[axis]),
      steps,
    );
  const ys = along('y');
  return along('x').map((x, index) => ({ x, y: at(ys, index) }));
}
