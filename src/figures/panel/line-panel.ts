// Spectra and graphs, with their fits, labels and legend.
import { box, line, type Mark, type Rect } from '../drawing.js';
import { markup } from '../text.js';
import { drawAxis, thinPen, ticking, tickLength } from './axes.js';
import { keyOf } from './key.js';
import { headroomFor } from './label-places.js';
import { drawLabels } from './labels.js';
import type { Axis, LinePanel, Looks } from './panel.js';
import { Skyline } from './skyline.js';
import { fractionOn } from './ticks.js';
import { drawTrace, placingIn, thinned } from './traces.js';

/** Of residuals. It must be tall enough for three numbers. */
const STRIP = { share: 0.2, leastSizes: 4.2 };
const SHADES = { gate: '#e4e4e4', background: '#f3f3f3' } as const;
/** However much stands over the data, it keeps this share of the height. */
const MIN_DATA_SHARE = 0.45;

/** The part of the frame for the data, which is all of it unless there are residuals. */
export function dataFrameOf({ residuals = [] }: LinePanel, frame: Rect, { size }: Looks): Rect {
  const strip =
    residuals.length > 0
      ? Math.min(frame.height / 3, Math.max(STRIP.share * frame.height, STRIP.leastSizes * size))
      : 0;
  return { ...frame, bottom: frame.bottom + strip, height: frame.height - strip };
}

function footOf({ y, traces }: LinePanel, { lowest, leastPositive, highest }: Skyline): number {
  if (y.scale === 'log')
    return (y.shown.low ?? 0) > 0 ? (y.shown.low ?? 0) : leastPositive < Infinity ? leastPositive / 1.5 : 0.5;
  if (y.shown.low !== undefined) return y.shown.low;
  if (!(lowest < Infinity)) return 0;
  const standsOnZero = lowest >= 0 && (lowest < highest / 3 || traces.some(({ style }) => style.endsWith('steps')));
  return standsOnZero ? 0 : lowest - 0.08 * (highest - lowest || Math.abs(lowest));
}

/** Decides the range of the y axis, and the corner for the key: the one that squeezes the data least. */
export function layOut(
  panel: LinePanel,
  frame: Rect,
  looks: Looks,
): { y: Axis; skyline: Skyline; marks: Mark[]; taken: Rect[] } {
  const skyline = new Skyline(panel.traces, panel.x, frame);
  const [low, isLog, margin] = [footOf(panel, skyline), panel.y.scale === 'log', 1.6 * tickLength(looks)];
  const topFor = (value: number, headroom: number): number => {
    const share = Math.max(MIN_DATA_SHARE, 1 - headroom / frame.height);
    return !(value > low) ? -Infinity : isLog ? low * (value / low) ** (1 / share) : low + (value - low) / share;
  };
  const along = fractionOn(panel.x);
  const labels = (panel.labels ?? []).map(({ at, text }) => {
    const x = frame.left + frame.width * along(at);
    return { x, value: skyline.between(x - looks.size / 2, x + looks.size / 2), headroom: headroomFor(text, looks) };
  });
  const key = keyOf(panel, frame, looks);
  const corners = (key ? [frame.width - key.width - margin, margin] : []).map((offset) => {
    const { width = 0, height = 0 } = key ?? {};
    const rect = { left: frame.left + offset, bottom: frame.bottom + frame.height - margin - height, width, height };
    const [from, to] = [rect.left - looks.size, rect.left + width + looks.size];
    const under = labels
      .filter(({ x }) => x > from && x < to)
      .map(({ value, headroom }) => topFor(value, headroom + height + margin));
    return { rect, top: Math.max(topFor(skyline.between(from, to), height + 1.5 * margin), ...under) };
  });
  const bare = Math.max(
    topFor(skyline.highest, margin),
    ...labels.map(({ value, headroom }) => topFor(value, headroom)),
  );
  const [corner] = corners.sort((a, b) => Math.max(a.top, bare) - Math.max(b.top, bare) || 0);
  const wanted = panel.y.shown.high ?? Math.max(bare, corner?.top ?? -Infinity);
  const high = wanted > low && wanted < Infinity ? wanted : isLog ? 10 * low : low + (Math.abs(low) || 1);
  return {
    y: { ...panel.y, shown: { low, high } },
    skyline,
    marks: (corner && key?.draw(corner.rect.left, corner.rect.bottom + corner.rect.height)) ?? [],
    taken: corner ? [corner.rect] : [],
  };
}

function drawResiduals(
  { residuals = [], x }: LinePanel,
  frame: Rect,
  looks: Looks,
  above: Axis,
  aboveHeight: number,
): Mark[] {
  const traces = residuals.map((each) => ({ ...each, style: 'steps' as const }));
  const { lowest, highest } = new Skyline(traces, x, frame);
  const marked = Math.max(2, Math.ceil(0.6 * Math.max(-lowest, highest)));
  const ticks = [-marked, 0, marked].map((at) => ({ at, label: String(at).replace('-', '−') }));
  const title = frame.height > 4.5 * looks.size ? markup('Resid. (\\sigma)') : markup('\\Delta/\\sigma');
  const y: Axis = { title, scale: 'linear', shown: { low: -1.8 * marked, high: 1.8 * marked }, ticks };
  const placing = placingIn(frame, x, y);
  const level = line(
    { ...thinPen(looks), colour: '#999999' },
    frame.left,
    placing.y(0),
    frame.left + frame.width,
    placing.y(0),
  );
  return [
    { kind: 'clipped', rect: frame, marks: [level, ...traces.flatMap((trace) => drawTrace(trace, 0, placing, looks))] },
    box(frame, { pen: thinPen(looks) }),
    ...drawAxis({ ...x, opposite: undefined }, frame, 'bottom', looks),
    ...drawAxis(y, frame, 'left', looks, { titleBeyond: ticking(above, above, 'left', aboveHeight, looks) }),
  ];
}

export function drawLinePanel(full: LinePanel, whole: Rect, looks: Looks): Mark[] {
  const frame = dataFrameOf(full, whole, looks);
  const panel = { ...full, traces: full.traces.map((trace) => thinned(trace, full.x, frame.width)) };
  const { y, skyline, marks: key, taken } = layOut(panel, frame, looks);
  const placing = placingIn(frame, panel.x, y);
  const bands = (panel.bands ?? []).map(({ low, high, background }) =>
    box(
      { ...frame, left: placing.x(low), width: placing.x(high) - placing.x(low) },
      { fill: SHADES[background ? 'background' : 'gate'] },
    ),
  );
  const traces = panel.traces.flatMap((trace, index) => drawTrace(trace, index, placing, looks));
  const strip = { ...whole, height: whole.height - frame.height };
  return [
    { kind: 'clipped', rect: frame, marks: [...bands, ...traces] },
    box(frame, { pen: thinPen(looks) }),
    ...drawAxis(panel.x, frame, 'bottom', looks, { numbered: strip.height === 0 }),
    ...drawAxis(y, frame, 'left', looks),
    ...(strip.height > 0 ? drawResiduals(panel, strip, looks, y, frame.height) : []),
    ...key,
    ...drawLabels(panel.labels ?? [], { frame, placing, skyline, taken }, looks),
  ];
}
