// Data as lines and points, with no more detail than a printer can show.
import { clamp, firstAtLeast } from '../../common/collections.js';
import { BLACK, type Colour, type Mark, type Pen, type Rect, WHITE } from '../drawing.js';
import { splineThrough } from '../spline.js';
import type { Axis, Looks, Range, Trace } from './panel.js';
import { fractionOn } from './ticks.js';

/** From a panel's coordinates to points. What lies far outside the frame is brought nearer. */
export interface Placing {
  x: (coordinate: number) => number;
  y: (coordinate: number) => number;
  shown: Range;
}

type Scaled = Pick<Axis, 'shown' | 'scale'>;

export function placingIn(frame: Rect, x: Scaled, y: Scaled): Placing {
  const [across, up] = [fractionOn(x), fractionOn(y)];
  return {
    x: (coordinate) => frame.left + frame.width * clamp(across(coordinate), -10, 11),
    y: (coordinate) => frame.bottom + frame.height * clamp(up(coordinate), -10, 11),
    shown: x.shown,
  };
}

/** Okabe and Ito's, which stay apart for the colour-blind. */
const COLOURS: readonly Colour[] = [BLACK, '#d55e00', '#0072b2', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#808080'];
const GREYS: readonly Colour[] = [BLACK, '#909090', '#505050'];
const DASHES = { none: undefined, dashed: [0.4, 0.22], dotted: [0.1, 0.18] };
/** In points: 240 to the inch, which is finer than the line that draws them. */
const MIN_STEP = 0.3;
const MAX_POINTS = 5000;

export function penOf({ style, colour }: Trace, index: number, looks: Looks): Pen {
  const byTurn = looks.colour || index < GREYS.length ? 'none' : index < 2 * GREYS.length ? 'dashed' : 'dotted';
  const dash = DASHES[style.startsWith('dashed') ? 'dashed' : style.startsWith('dotted') ? 'dotted' : byTurn];
  const usual = (looks.colour ? COLOURS[index % COLOURS.length] : GREYS[index % GREYS.length]) ?? BLACK;
  return {
    colour: colour === undefined ? usual : looks.colour ? colour : BLACK,
    width: looks.size * (style === 'line' || style === 'spline' ? 0.1 : style.endsWith('line') ? 0.075 : 0.05),
    dash: dash?.map((length) => length * looks.size),
  };
}

/** From the first value in view to the last, with one more each way. */
export function spanIn(xs: ArrayLike<number>, { low, high }: Range): { start: number; end: number } {
  let end = firstAtLeast(xs, high);
  while (xs[end] === high) end++;
  return { start: Math.max(0, firstAtLeast(xs, low) - 1), end: Math.min(xs.length, end + 1) };
}

function indexesIn({ xs }: Pick<Trace, 'xs'>, shown: Range): number[] {
  const { start, end } = spanIn(xs, shown);
  return Array.from({ length: end - start }, (_, index) => start + index);
}

/** Of the values in each column too narrow to see, keeps the lowest and the highest, so no peak loses its tip. */
export function thinned(trace: Trace, { shown, scale }: Scaled, width: number): Trace {
  const { xs, ys, style } = trace;
  const { start, end } = spanIn(xs, shown);
  const columns = Math.ceil(width / MIN_STEP);
  if (style === 'points' || style === 'band' || end - start <= 2 * columns) return trace;
  const { low, high } = shown;
  const isLog = scale === 'log' && low > 0;
  const kept = { xs: new Array<number>(), ys: new Array<number>() };
  const keep = (index: number): void => {
    kept.xs.push(xs[index] ?? NaN);
    kept.ys.push(ys[index] ?? NaN);
  };
  for (let column = 0, index = start; index < end; column++) {
    const edge = isLog ? low * (high / low) ** (column / columns) : low + ((high - low) * column) / columns;
    const first = index;
    let lowest = index;
    let highest = index;
    let least = ys[index] ?? NaN;
    let most = least;
    for (; index < end && (column > columns || (xs[index] ?? 0) < edge); index++) {
      const y = ys[index] ?? NaN;
      if (y < least) {
        least = y;
        lowest = index;
      } else if (y > most) {
        most = y;
        highest = index;
      }
    }
    if (index > first) keep(lowest < highest ? lowest : highest);
    if (lowest !== highest) keep(lowest < highest ? highest : lowest);
  }
  return { ...trace, ...kept };
}

/** The corners of a trace in points, in pieces between the gaps in its values. */
function outlineOf({ xs, ys, style }: Trace, placing: Placing): number[][] {
  const { start, end } = spanIn(xs, placing.shown);
  const isStepped = style.endsWith('steps');
  let piece: number[] = [];
  const pieces = [piece];
  // Each step starts where the one before it ended.
  const first = xs[start] ?? 0;
  let left = placing.x((first + (xs[start - 1] ?? 2 * first - (xs[start + 1] ?? first + 1))) / 2);
  for (let index = start; index < end; index++) {
    const x = xs[index] ?? 0;
    const y = ys[index] ?? NaN;
    const right = isStepped ? placing.x((x + (xs[index + 1] ?? 2 * x - (xs[index - 1] ?? x - 1))) / 2) : left;
    if (!Number.isFinite(y)) pieces.push((piece = []));
    else if (right - left > MIN_STEP) piece.push(left, placing.y(y), right, placing.y(y));
    else piece.push(placing.x(x), placing.y(y));
    left = right;
  }
  const joined = pieces.filter(({ length }) => length > 2);
  return style === 'spline' ? joined.map(curved) : joined;
}

function curved(corners: readonly number[]): number[] {
  const points = corners.flatMap((x, index) => (index % 2 === 0 ? { x, y: corners[index + 1] ?? 0 } : []));
  return splineThrough(points).flatMap(({ x, y }) => [x, y]);
}

/** The corners of a disc, a square, a triangle and a diamond, each filled and then open. */
const SHAPES = [
  { corners: 14, turn: 0, size: 1 },
  { corners: 4, turn: 0.5, size: 1.25 },
  { corners: 3, turn: 0.75, size: 1.4 },
  { corners: 4, turn: 0, size: 1.3 },
];

export function drawPoints(
  places: readonly (readonly [number, number])[],
  index: number,
  { colour, width }: Pen,
  radius: number,
): Mark {
  const { corners = 14, turn = 0, size = 1 } = SHAPES[index % SHAPES.length] ?? {};
  const angles = Array.from({ length: corners }, (_, corner) => (2 * Math.PI * (corner + turn)) / corners);
  const pieces = places.map(([x, y]) =>
    angles.flatMap((angle) => [x + size * radius * Math.cos(angle), y + size * radius * Math.sin(angle)]),
  );
  return { kind: 'path', pieces, closed: true, pen: { colour, width }, fill: index < SHAPES.length ? colour : WHITE };
}

function shadeOf({ xs, ys, yBars = { lows: ys, highs: ys } }: Trace, placing: Placing): Mark {
  const edge = (ends: ArrayLike<number>): number[][] =>
    Array.from(xs, (x, index) => [placing.x(x), placing.y(ends[index] ?? 0)]);
  return {
    kind: 'path',
    pieces: [[...edge(yBars.lows), ...edge(yBars.highs).reverse()].flat()],
    closed: true,
    fill: '#d9d9d9',
  };
}

export function drawTrace(trace: Trace, index: number, placing: Placing, looks: Looks): Mark[] {
  const pen = penOf(trace, index, looks);
  if (trace.style === 'band')
    return [shadeOf(trace, placing), { kind: 'path', pieces: outlineOf(trace, placing), pen }];
  if (trace.style !== 'points') return [{ kind: 'path', pieces: outlineOf(trace, placing), pen }];
  const { xs, ys, xBars, yBars } = trace;
  const inView = indexesIn(trace, placing.shown).filter((each) => Number.isFinite(ys[each]));
  const placeOf = (each: number): [number, number] => [placing.x(xs[each] ?? 0), placing.y(ys[each] ?? 0)];
  // Of points that would print as one blot, one is enough.
  const shown =
    inView.length > MAX_POINTS
      ? [...new Map(inView.map((each) => [placeOf(each).map(Math.round).join(), each])).values()]
      : inView;
  const radius = looks.size * (shown.length > 150 ? 0.09 : 0.2);
  const bars = shown.flatMap((each) => {
    const [x, y] = placeOf(each);
    const upright = yBars ? [placing.y(yBars.lows[each] ?? 0), placing.y(yBars.highs[each] ?? 0)] : [];
    const level = xBars ? [placing.x(xBars.lows[each] ?? 0), placing.x(xBars.highs[each] ?? 0)] : [];
    return [
      ...upright
        .filter((end) => Math.abs(end - y) > radius)
        .map((end) => [x, y, x, end, x - radius, end, x + radius, end]),
      ...level
        .filter((end) => Math.abs(end - x) > radius)
        .map((end) => [x, y, end, y, end, y - radius, end, y + radius]),
    ];
  });
  return [
    { kind: 'path', pieces: bars, pen: { ...pen, dash: undefined } },
    drawPoints(shown.map(placeOf), index, pen, radius),
  ];
}
