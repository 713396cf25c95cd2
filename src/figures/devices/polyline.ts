// Makes any list of points safe and short to write.
import { at, clamp } from '../../common/collections.js';

/** Files hold whole numbers of these units, so that relative moves add up exactly. */
export const UNITS_PER_POINT = 100;
/** In points. It is beyond the largest page, and within the fixed-point numbers of renderers. */
export const FAR = 16_000;

export const units = (points: number): number => Math.round(clamp(points, -FAR, FAR) * UNITS_PER_POINT) || 0;

type Point = readonly [number, number];

/** Moves what is too far along one axis onto the limit, without turning the part of a line that is within it. */
function confined(points: readonly Point[], axis: 0 | 1): Point[] {
  const other = axis === 0 ? 1 : 0;
  const point = (along: number, across: number): Point => (axis === 0 ? [along, across] : [across, along]);
  return points.flatMap((to, index) => {
    const from = points[index - 1] ?? to;
    const [near, far] = Math.abs(from[axis]) < Math.abs(to[axis]) ? [from, to] : [to, from];
    const crossings = (from[axis] < to[axis] ? [-FAR, FAR] : [FAR, -FAR])
      .filter((limit) => from[axis] < limit !== to[axis] < limit)
      .map((limit) => {
        const share = (limit - near[axis]) / (far[axis] - near[axis]);
        return point(limit, near[other] * (1 - share) + far[other] * share);
      });
    return [...crossings, point(clamp(to[axis], -FAR, FAR), to[other])];
  });
}

function withinReach(piece: readonly number[], closed: boolean): readonly number[] {
  const points = Array.from({ length: piece.length / 2 }, (_, n): Point => [at(piece, 2 * n), at(piece, 2 * n + 1)]);
  return confined(confined(closed ? [...points, at(points, 0)] : points, 0), 1).flat();
}

/** In units, without the points that add nothing. Its numbers are plain variables, as a spectrum has many thousands. */
function rounded(piece: readonly number[]): number[] {
  const kept: number[] = [];
  let length = 0;
  let lastDx = 0;
  let lastDy = 0;
  for (let index = 0; index + 1 < piece.length; index += 2) {
    const x = Math.round((piece[index] ?? 0) * UNITS_PER_POINT) | 0;
    const y = Math.round((piece[index + 1] ?? 0) * UNITS_PER_POINT) | 0;
    if (length > 0) {
      const dx = x - (kept[length - 2] ?? 0);
      const dy = y - (kept[length - 1] ?? 0);
      if (dx === 0 && dy === 0) continue;
      if (dx * lastDy === dy * lastDx && dx * lastDx + dy * lastDy > 0) length -= 2;
      lastDx = dx;
      lastDy = dy;
    }
    kept[length++] = x;
    kept[length++] = y;
  }
  return kept;
}

/** A point that is not finite breaks a line, and is left out of an outline. */
function finiteStretches(piece: readonly number[], closed: boolean): number[][] {
  const stretches: number[][] = [[]];
  for (let index = 0; index + 1 < piece.length; index += 2) {
    const [x, y] = [at(piece, index), at(piece, index + 1)];
    if (Number.isFinite(x) && Number.isFinite(y)) stretches.at(-1)?.push(x, y);
    else if (!closed) stretches.push([]);
  }
  return stretches;
}

const isNear = (value: number): boolean => value >= -FAR && value <= FAR;

export function tidied(piece: readonly number[], closed: boolean): number[][] {
  const stretches = piece.every(isNear)
    ? [piece]
    : finiteStretches(piece, closed).map((each) => (each.every(isNear) ? each : withinReach(each, closed)));
  return stretches.map(rounded).filter(({ length }) => length >= 4);
}

export interface Moves {
  start: (x: number, y: number) => string;
  across: (dx: number) => string;
  up: (dy: number) => string;
  by: (dx: number, dy: number) => string;
}

/** A piece as its start and then relative moves, in a device's own words. */
export function movesOf(piece: readonly number[], { start, across, up, by }: Moves): string[] {
  const words = [start(at(piece, 0), at(piece, 1))];
  for (let index = 2; index < piece.length; index += 2) {
    const dx = (piece[index] ?? 0) - (piece[index - 2] ?? 0);
    const dy = (piece[index + 1] ?? 0) - (piece[index - 1] ?? 0);
    words.push(dy === 0 ? across(dx) : dx === 0 ? up(dy) : by(dx, dy));
  }
  return words;
}
