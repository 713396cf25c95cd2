import type { FitResult } from '../../analysis/results/fit.js';
import { formatMeasured } from '../../common/measured.js';
import type { Run } from '../../figures/drawing.js';
import type { LinePanel, Trace } from '../../figures/panel/panel.js';
import { literal, markup } from '../../figures/text.js';
import type { Column } from '../../spectra/items.js';
import type { Samples } from '../boxes/fit-display.js';
import { firstStyle, type LineBox } from '../boxes/line/line-box.js';
import { placeOf, type Series } from '../boxes/line/series.js';
import { holds, lengthOf } from '../boxes/region.js';
import { fitShownAs } from '../fits/current.js';
import { axisOf } from './box-axis.js';

const STYLES = {
  HISTOGRAM: 'steps',
  DASHED: 'dashed steps',
  POLYMARKER: 'points',
  POLYLINE: 'line',
  SPLINE: 'spline',
} as const;
const CURVES = {
  background: { style: 'dotted line', colour: '#009e73' },
  part: { style: 'dashed line', colour: '#0072b2' },
  total: { style: 'line', colour: '#d55e00' },
} as const;
/** A fit that takes less of the width than this is drawn without its residuals and its table. */
const MIN_FIT_SHARE = 1 / 8;
const MAX_LABELS = 300;

function barsOf(series: Series): Pick<Trace, 'xBars' | 'yBars'> {
  const { item, values, order = [] } = series;
  if (item.type === 'spectrum') {
    const { errors } = item;
    const end = (sign: number): Float64Array =>
      Float64Array.from(
        values,
        (value, index) => value + sign * (errors === 'counting' ? Math.sqrt(value) : (errors?.[index] ?? 0)),
      );
    return { yBars: { lows: end(-1), highs: end(1) } };
  }
  const ends = (column: Column, placed: (value: number) => number): Trace['yBars'] => {
    const end = (side: 'minus' | 'plus', sign: number): number[] =>
      order.map((index) => placed((column.values[index] ?? 0) + sign * (column.errors?.[side][index] ?? 0)));
    return { lows: end('minus', -1), highs: end('plus', 1) };
  };
  return { xBars: ends(item.x, series.fromOwn), yBars: ends(item.y, (value) => value) };
}

function dataTraces(box: LineBox): Trace[] {
  return box.series.map((series, index) => {
    const dataset = box.datasets[index] ?? box.current;
    const chosen = box.own.styles[index] ?? 'HISTOGRAM';
    // A terminal tells spectra apart by dashes and dots. Paper has colours and greys for that.
    const style = series.item.type === 'spectrum' && chosen === firstStyle(dataset, index) ? 'steps' : STYLES[chosen];
    const xs = Float64Array.from(series.values, (_, each) => placeOf(series, each));
    return { name: literal(dataset.name), style, xs, ys: series.values, ...(style === 'points' && barsOf(series)) };
  });
}

function sampled(box: LineBox, { first, step, values }: Samples): Pick<Trace, 'xs' | 'ys'> {
  return { xs: values.map((_, index) => box.fromOwn(first + index * step)), ys: values };
}

function tableOf({ peaks, chi2, dof }: FitResult): Run[][][] {
  const inKev = peaks.every(({ energy }) => energy);
  const header = [inKev ? 'Energy (keV)' : 'Channel', inKev ? 'FWHM (keV)' : 'FWHM', 'Area'];
  const rows = peaks.map((peak) =>
    [(inKev && peak.energy) || peak.centroid, (inKev && peak.fwhm_kev) || peak.fwhm, peak.area].map(formatMeasured),
  );
  return [
    ...[header, ...rows].map((cells) => cells.map((cell) => literal(cell))),
    [markup(`\\chi^{2}/dof = ${chi2.toFixed(1)}/${dof}`)],
  ];
}

/** What the user has marked or fitted comes before what a search has found. */
function labelsOf(box: LineBox, found: readonly number[], fitted: readonly number[]): LinePanel['labels'] {
  const { energy } = box.currentSeries;
  const kevAt = box.view.units === 'energy' ? energy?.kevAt : undefined;
  const valueOf = (own: number): Run[] =>
    literal(kevAt ? kevAt(own).toFixed(kevAt(own + 1) - kevAt(own) < 0.75 ? 1 : 0) : own.toFixed(0));
  // FIT numbers its markers, and they stand on whole channels, so its own centroids are better.
  const isNumbered = (label: string | null): boolean => /^\d{1,2}$/.test(label ?? '');
  const marked = box.view.markers.filter(({ label }) => fitted.length === 0 || !isNumbered(label));
  const searched = fitted.length > 0 ? fitted : box.fit.peaks.filter(({ label }) => label !== '?').map(({ at }) => at);
  const all = [
    ...marked.map(({ x, label }) => ({
      at: x,
      text: label === null || isNumbered(label) ? valueOf(box.toOwn(x)) : markup(label),
    })),
    ...[...searched, ...found].map((own, index) => ({
      at: box.fromOwn(own),
      text: valueOf(own),
      found: index >= fitted.length,
    })),
  ].filter(({ at }) => holds(box.shown('x'), at));
  const isFitted = (at: number): boolean =>
    box.fit.curves.some(
      ({ role, first, step, values }) =>
        role === 'total' && holds({ low: first, high: first + step * values.length }, box.toOwn(at)),
    );
  const own = new Set([...marked.map(({ x }) => x), ...searched.map((each) => box.fromOwn(each))]);
  return all
    .filter(({ at }) => own.has(at) || !isFitted(at))
    .slice(0, MAX_LABELS)
    .filter(({ at }, index, kept) => kept.slice(0, index).every((other) => Math.abs(other.at - at) > 1.5));
}

export function linePanelOf(box: LineBox, peaks: readonly number[]): LinePanel {
  const { fit, view, current } = box;
  const shown = box.shown('x');
  const curves = fit.curves.map((curve): Trace => ({ ...sampled(box, curve), ...CURVES[curve.role] }));
  const covered = curves.reduce(
    (most, { xs }) => Math.max(most, Math.min(xs[xs.length - 1] ?? 0, shown.high) - Math.max(xs[0] ?? 0, shown.low)),
    0,
  );
  const showsFit = covered > MIN_FIT_SHARE * lengthOf(shown);
  const result = fitShownAs(fit)?.result;
  const notes = result
    ? tableOf(result)
    : fit.lines.map((line) =>
        line
          .trim()
          .split(/\s{2,}/)
          .map((cell) => literal(cell)),
      );
  const { item } = current;
  return {
    kind: 'line',
    x: axisOf(box, 'x', true),
    y: {
      title: literal(item.type === 'graph' ? (item.y.label ?? 'y') : 'Counts'),
      scale: view.scales.y,
      shown: view.region.y ?? {},
    },
    traces: [...dataTraces(box), ...curves],
    labels: item.type === 'graph' ? [] : labelsOf(box, peaks, result?.peaks.map(({ centroid }) => centroid[0]) ?? []),
    // Under a fit, the gates are only its range.
    bands: (showsFit ? [] : box.window.item.gates).map(({ first, last, background }) => ({
      low: box.fromOwn(first - 0.5),
      high: box.fromOwn(last + 0.5),
      background,
    })),
    ...(showsFit && { notes, residuals: fit.residuals.map((each) => sampled(box, each)) }),
  };
}
