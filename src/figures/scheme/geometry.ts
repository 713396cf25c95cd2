import { at } from '../../common/collections.js';
import type { Mark, Path, Rect, Text } from '../drawing.js';
import { boundsOf } from '../text.js';

export type Point = readonly [x: number, y: number];
export type Stroke = Extract<Mark, Path | Text>;

export function cornersOf({ left, bottom, width, height }: Rect): Point[] {
  return [
    [left, bottom],
    [left + width, bottom],
    [left + width, bottom + height],
    [left, bottom + height],
  ];
}

export function rectAround(points: readonly Point[]): Rect {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points)
    [left, bottom, right, top] = [Math.min(left, x), Math.min(bottom, y), Math.max(right, x), Math.max(top, y)];
  return { left, bottom, width: right - left, height: top - bottom };
}

export function extentOf(marks: readonly Stroke[]): Rect {
  return rectAround(
    marks.flatMap((mark) => {
      if (mark.kind === 'text') return cornersOf(boundsOf(mark));
      return mark.pieces.flatMap((piece) =>
        piece.flatMap((x, index): Point[] => (index % 2 ? [] : [[x, at(piece, index + 1)]])),
      );
    }),
  );
}

/** Scales about the origin, and then shifts. */
export function moved<Kind extends Stroke>(mark: Kind, right: number, up = 0, scale = 1): Kind {
  if (mark.kind === 'text')
    return { ...mark, x: mark.x * scale + right, y: mark.y * scale + up, size: mark.size * scale };
  const pieces = mark.pieces.map((piece) => piece.map((value, index) => value * scale + (index % 2 ? up : right)));
  if (!mark.pen) return { ...mark, pieces };
  const { width, dash } = mark.pen;
  return { ...mark, pieces, pen: { ...mark.pen, width: width * scale, dash: dash?.map((each) => each * scale) } };
}

/** The shifts to the right between which one convex outline would overlap another, if there are any. */
export function blockedShifts(moving: readonly Point[], fixed: readonly Point[]): [number, number] | undefined {
  let [least, most] = [Infinity, -Infinity];
  // At the first and the last contact, a corner of one lies on a side of the other.
  const sweep = (corners: readonly Point[], sides: readonly Point[], sign: number): void => {
    for (const [index, [x0, y0]] of sides.entries()) {
      const [x1, y1] = at(sides, (index + 1) % sides.length);
      for (const [x, y] of corners) {
        if (y0 === y1 || (y - y0) * (y - y1) > 0) continue;
        const shift = sign * (x0 + ((x1 - x0) * (y - y0)) / (y1 - y0) - x);
        [least, most] = [Math.min(least, shift), Math.max(most, shift)];
      }
    }
  };
  sweep(moving, fixed, 1);
  sweep(fixed, moving, -1);
  return least < most ? [least, most] : undefined;
}

/** The heights nearest to those wanted, which rise, that are at least `pitch` apart: pooled adjacent violators. */
export function fanned(wanted: readonly number[], pitch: number): number[] {
  const pools: { sum: number; count: number }[] = [];
  for (const [index, height] of wanted.entries()) {
    let pool = { sum: height - index * pitch, count: 1 };
    for (let last = pools.at(-1); last && last.sum / last.count > pool.sum / pool.count; last = pools.at(-1)) {
      pool = { sum: pool.sum + last.sum, count: pool.count + last.count };
      pools.pop();
    }
    pools.push(pool);
  }
  return pools
    .flatMap(({ sum, count }) => Array<number>(count).fill(sum / count))
    .map((base, index) => base + index * pitch);
}

/** Leaves out the parts of a path's level sides that would strike through a label. */
export function brokenAround(path: Path, labels: readonly Rect[]): Path {
  const reach = (path.pen?.width ?? 0) / 2;
  const pieces = path.pieces.flatMap((piece) => {
    const [x0 = 0, y = 0, x1 = 0, y1] = piece;
    if (piece.length !== 4 || y !== y1) return [piece];
    const end = Math.max(x0, x1);
    let from = Math.min(x0, x1);
    const kept: number[][] = [];
    const struck = labels.filter(
      ({ left, bottom, height }) => bottom < y + reach && y - reach < bottom + height && left < end,
    );
    for (const { left, width } of struck.sort((a, b) => a.left - b.left)) {
      if (left > from) kept.push([from, y, left, y]);
      from = Math.max(from, left + width);
    }
    return from < end ? [...kept, [from, y, end, y]] : kept;
  });
  return { ...path, pieces };
}
