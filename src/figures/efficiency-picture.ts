// An efficiency curve with its error band and its points, and below it their departures from the curve.
import { at } from '../common/collections.js';
import { efficiencyGraph, type EfficiencyPart } from '../spectra/efficiency-graphs.js';
import { efficiencyAt } from '../spectra/efficiency.js';
import type { Efficiency } from '../spectra/items.js';
import { BLACK } from './drawing.js';
import type { Axis, LinePanel, Trace } from './panel/panel.js';
import { inPoints } from './paper.js';
import type { Picture } from './picture.js';
import { literal } from './text.js';

const SIZE_MM = { width: 178, height: 150 };
const LOOKS = {
  points: { name: literal('Points'), style: 'points', colour: '#0072b2' },
  outliers: { name: literal('Left out'), style: 'points', colour: '#d55e00' },
} as const;

export function efficiencyPicture(efficiency: Efficiency, name: string): Picture {
  const curve = efficiencyGraph(efficiency, 'curve', name);
  const tracesWith = (shown: (value: number, x: number) => number): Trace[] => {
    const dataOf = (part: EfficiencyPart): Pick<Trace, 'xs' | 'ys' | 'yBars'> => {
      const { x, y } = efficiencyGraph(efficiency, part, name);
      const moved = (errors: number): number[] =>
        y.values.map((value, index) => shown(value + errors * (y.errors?.plus[index] ?? 0), at(x.values, index)));
      return { xs: x.values, ys: moved(0), yBars: { lows: moved(-1), highs: moved(1) } };
    };
    const points = (['points', 'outliers'] as const).map((part): Trace => ({ ...LOOKS[part], ...dataOf(part) }));
    const band: Trace = {
      name: literal('Curve, with one standard error'),
      style: 'band',
      colour: BLACK,
      ...dataOf('curve'),
    };
    return [band, ...points.filter(({ xs }) => xs.length > 0)];
  };
  const places = [...curve.x.values, ...(efficiency.points ?? []).map((point) => at(point, 0))];
  const x: Axis = {
    title: literal(curve.x.label ?? ''),
    scale: 'log',
    shown: { low: Math.min(...places), high: Math.max(...places) },
  };
  const departures = tracesWith((value, place) => 100 * (value / (efficiencyAt(efficiency, place)?.[0] ?? NaN) - 1));
  const ends = departures
    .slice(1)
    .flatMap(({ yBars }) => [yBars?.lows ?? [], yBars?.highs ?? []].flatMap((each) => Array.from(each, Math.abs)));
  const reach = 1.2 * Math.max(5, 200 * efficiency.scaleError, ...ends.filter(Number.isFinite));
  const panels: LinePanel[] = [
    {
      kind: 'line',
      title: literal(curve.title ?? ''),
      x,
      y: { title: literal('Efficiency'), scale: 'log', shown: {} },
      traces: tracesWith((value) => value),
    },
    {
      ...{ kind: 'line', x, traces: departures.map((trace) => ({ ...trace, name: undefined })) },
      y: { title: literal('Above the curve (%)'), scale: 'linear', shown: { low: -reach, high: reach } },
    },
  ];
  return {
    title: curve.title ?? '',
    panels,
    paging: { ...inPoints(SIZE_MM), columns: 1, rows: 2, colour: true, footer: undefined },
  };
}
