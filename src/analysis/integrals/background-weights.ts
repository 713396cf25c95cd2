// The background under a window is a weighted sum of the channels round it, so its error follows exactly from theirs.
// The fits are not weighted, since weights from the counts would pull a sparse background down.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import type { ChannelRange } from '../../spectra/items.js';
import { contains, spanOf } from '../../spectra/spectrum.js';
import { PIECE_CALLS, type Work } from '../../spectra/turns.js';
import type { ChannelSet, Surroundings } from './surroundings.js';

export type MatrixBackground = 'constant' | 'plane' | 'ridges';
export type Weight = (x: number, y: number) => number;

export function* visiting({ rows }: ChannelSet, visit: (x: number, y: number) => void): Work {
  let sincePause = 0;
  for (const [y, ranges] of rows) {
    for (const range of ranges) {
      for (let x = range.first; x <= range.last; x++) visit(x, y);
      sincePause += spanOf(range);
    }
    if (sincePause < PIECE_CALLS) continue;
    sincePause = 0;
    yield;
  }
}

/** The sums of a weight times 1, x, y, xy, x² and y², with x and y taken from an origin. */
function* momentsOf(
  set: ChannelSet,
  weight: Weight,
  [x0, y0]: readonly [number, number],
): Work<Record<'n' | 'x' | 'y' | 'xy' | 'xx' | 'yy', number>> {
  const sums = { n: 0, x: 0, y: 0, xy: 0, xx: 0, yy: 0 };
  yield* visiting(set, (x, y) => {
    const [each, u, v] = [weight(x, y), x - x0, y - y0];
    sums.n += each;
    sums.x += each * u;
    sums.y += each * v;
    sums.xy += each * u * v;
    sums.xx += each * u * u;
    sums.yy += each * v * v;
  });
  return sums;
}

function* forFloor({ window, background }: Surroundings, weight: Weight, isSloping: boolean): Work<Weight> {
  const first = yield* momentsOf(background, () => 1, [0, 0]);
  const origin = [first.x / first.n, first.y / first.n] as const;
  const [round, inside] = [yield* momentsOf(background, () => 1, origin), yield* momentsOf(window, weight, origin)];
  if (!isSloping) return () => inside.n / round.n;
  const determinant = round.xx * round.yy - round.xy ** 2;
  if (!(determinant > 1e-9 * round.xx * round.yy))
    throw new UserError('The channels of the background lie on one line, which does not determine a plane');
  const byX = (inside.x * round.yy - inside.y * round.xy) / determinant;
  const byY = (inside.y * round.xx - inside.x * round.xy) / determinant;
  return (x, y) => inside.n / round.n + byX * (x - origin[0]) + byY * (y - origin[1]);
}

/** A straight line through the side channels is, at u from their mean, the sum of each count times 1 / count + u * own / squares. */
function lineThrough(sides: readonly ChannelRange[], axis: number): { mean: number; count: number; squares: number } {
  const channels = sides.flatMap((range) => Array.from({ length: spanOf(range) }, (_, index) => range.first + index));
  if (channels.length < 2)
    throw new UserError(`The window leaves no room for a background on ${axisName(axis)}: give a smaller one`);
  const mean = channels.reduce((sum, channel) => sum + channel, 0) / channels.length;
  return { mean, count: channels.length, squares: channels.reduce((sum, channel) => sum + (channel - mean) ** 2, 0) };
}

/** A line along each row, plus a line along each column, less the surface through the corners, which both of those hold. */
function* forRidges({ window, sides }: Surroundings, weight: Weight): Work<Weight> {
  if (!sides)
    throw new UserError(
      'Ridges are measured in the rows and columns beside the window, so they cannot come from bgwindow=',
    );
  const [across, up] = [lineThrough(sides[0], 0), lineThrough(sides[1], 1)];
  const [columns, rows] = window.bounds;
  const blank = (range: ChannelRange): Float64Array => new Float64Array(spanOf(range));
  const [rowSums, rowMoments, columnSums, columnMoments] = [blank(rows), blank(rows), blank(columns), blank(columns)];
  yield* visiting(window, (x, y) => {
    const [each, column, row] = [weight(x, y), x - columns.first, y - rows.first];
    rowSums[row] = at(rowSums, row) + each;
    rowMoments[row] = at(rowMoments, row) + each * (x - across.mean);
    columnSums[column] = at(columnSums, column) + each;
    columnMoments[column] = at(columnMoments, column) + each * (y - up.mean);
  });
  const all = yield* momentsOf(window, weight, [across.mean, up.mean]);
  return (x, y) => {
    const [u, v] = [(x - across.mean) / across.squares, (y - up.mean) / up.squares];
    if (contains(rows, y)) return at(rowSums, y - rows.first) / across.count + u * at(rowMoments, y - rows.first);
    if (contains(columns, x))
      return at(columnSums, x - columns.first) / up.count + v * at(columnMoments, x - columns.first);
    return -((all.n / across.count + u * all.x) / up.count + v * (all.y / across.count + u * all.xy));
  };
}

/** The weight of each background channel in the sum of the background under the window, times `weight`. */
export function backgroundWeights(surroundings: Surroundings, kind: MatrixBackground, weight: Weight): Work<Weight> {
  return kind === 'ridges' ? forRidges(surroundings, weight) : forFloor(surroundings, weight, kind === 'plane');
}
