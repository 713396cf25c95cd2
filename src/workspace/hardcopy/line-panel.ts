import { Nearby } from '../../analysis/peaks/nearby.js';
import { CHANNELS, inAxisUnit } from '../../analysis/results/axis-values.js';
import { type FitResult, formatFitted } from '../../analysis/results/fit.js';
import type { Run } from '../../figures/drawing.js';
import type { LinePanel, Trace } from '../../figures/panel/panel.js';
import { literal, markup } from '../../figures/text.js';
import { tabulating } from '../../spectra/arrays.js';
import { measuredBy } from '../../spectra/axis-units.js';
import type { Column } from '../../spectra/items.js';
import type { Work } from '../../spectra/turns.js';
import type { Samples } from '../boxes/fit-display.js';
import { firstStyle, type LineBox } from '../boxes/line/line-box.js';
import { placeOf, type Series } from '../boxes/line/series.js';
import { holds, lengthOf } from '../boxes/region.js';
import { fitShownAs } from '../fits/current.js';
import { axisOf, inPlotUnit } from './box-axis.js';
import { plottedFits, type PlottedFits } from './plotted-fits.js';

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
/** In channels. Labels that are closer are of one peak. */
const MIN_APART = 1.5;

function* barsOf({ item, values, order, fromOwn }: Series): Work<Pick<Trace, 'xBars' | 'yBars'>> {
  function* bars(endAt: (index: number, sign: number) => number): Work<Trace['yBars']> {
    const end = (sign: number): Work<Float64Array> => tabulating(values.length, (index) => endAt(index, sign));
    return { lows: yield* end(-1), highs: yield* end(1) };
  }
  if (item.type === 'spectrum') {
    const { errors } = item;
    const sizeAt = (index: number): number =>
      errors === 'counting' ? Math.sqrt(values[index] ?? 0) : (errors?.[index] ?? 0);
    return { yBars: yield* bars((index, sign) => (values[index] ?? 0) + sign * sizeAt(index)) };
  }
  const endIn = (column: Column, place: number, sign: number): number => {
    const index = order?.[place] ?? 0;
    return (column.values[index] ?? 0) + sign * (column.errors?.[sign < 0 ? 'minus' : 'plus'][index] ?? 0);
  };
  return {
    xBars: yield* bars((place, sign) => fromOwn(endIn(item.x, place, sign))),
    yBars: yield* bars((place, sign) => endIn(item.y, place, sign)),
  };
}

function* traceOf(series: Series, looks: Pick<Trace, 'name' | 'style'>): Work<Trace> {
  const xs = yield* tabulating(series.values.length, (index) => placeOf(series, index));
  return { ...looks, xs, ys: series.values, ...(looks.style === 'points' && (yield* barsOf(series))) };
}

function dataTraces(box: LineBox): Work<Trace>[] {
  return box.series.map((series, index) => {
    const dataset = box.datasets[index] ?? box.current;
    const chosen = box.own.styles[index] ?? 'HISTOGRAM';
    // A terminal tells spectra apart by dashes and dots. Paper has colours and greys for that.
    const style = series.item.type === 'spectrum' && chosen === firstStyle(dataset, index) ? 'steps' : STYLES[chosen];
    return traceOf(series, { name: literal(dataset.name), style });
  });
}

function* withTraces(panel: LinePanel, works: readonly Work<Trace>[]): Work<LinePanel> {
  const traces: Trace[] = [];
  for (const work of works) traces.push(yield* work);
  return { ...panel, traces: [...traces, ...panel.traces] };
}

function sampled(box: LineBox, { first, step, values }: Samples): Pick<Trace, 'xs' | 'ys'> {
  return { xs: values.map((_, index) => box.fromOwn(first + index * step)), ys: values };
}

function tableOf({ peaks, chi2, dof }: FitResult): Run[][][] {
  const [first] = peaks;
  const unit = first && (first.decay?.unit ?? inAxisUnit(first)?.unit);
  const isCalibrated = unit !== undefined && unit !== CHANNELS;
  const within = isCalibrated ? ` (${unit})` : '';
  const header = [
    isCalibrated ? measuredBy(unit) + within : 'Channel',
    ...(first?.decay ? ['Half-life', 'Mean life'] : ['FWHM']).map((title) => title + within),
    'Area',
  ];
  const rows = peaks.map((peak) => {
    const { centroid, fwhm } = inAxisUnit(peak) ?? peak;
    const { decay, area } = peak;
    return [...(decay ? [decay.position, decay.half_life, decay.mean_life] : [centroid, fwhm ?? peak.fwhm]), area].map(
      formatFitted,
    );
  });
  return [
    ...[header, ...rows].map((cells) => cells.map((cell) => literal(cell))),
    [markup(`\\chi^{2}/dof = ${chi2.toFixed(1)}/${dof}`)],
  ];
}

/** What the user has marked or fitted comes before what a search has found. */
function labelsOf(
  box: LineBox,
  found: readonly number[],
  { all: drawn, centroids: fitted }: PlottedFits,
): LinePanel['labels'] {
  const { calibration } = box.currentSeries;
  const scale = box.view.units === 'energy' && calibration ? inPlotUnit(box, calibration) : undefined;
  const valueOf = (own: number): Run[] => {
    if (!scale) return literal(own.toFixed(0));
    const { valueAt, decimals } = scale;
    const isFine = valueAt(own + 1) - valueAt(own) < 7.5 / 10 ** decimals;
    return literal(valueAt(own).toFixed(Math.max(0, isFine ? decimals : decimals - 1)));
  };
  // FIT numbers its markers, and they stand on whole channels, so its own centroids are better.
  const isNumbered = (label: string | null): boolean => /^\d{1,2}$/.test(label ?? '');
  const marked = box.view.markers.filter(({ label }) => fitted.length === 0 || !isNumbered(label));
  const pointedAt = fitShownAs(box.fit) ? [] : box.fit.peaks;
  const searched = [...fitted, ...pointedAt.filter(({ label }) => label !== '?').map(({ at }) => at)];
  const shown = box.shown('x');
  const inView = found.filter((own) => holds(shown, box.fromOwn(own))).slice(0, 2 * MAX_LABELS);
  const all = [
    ...marked.map(({ x, label }) => ({
      at: x,
      marked: true,
      text: label === null || isNumbered(label) ? valueOf(box.toOwn(x)) : markup(label),
    })),
    ...[...searched, ...inView].map((own, index) => ({
      at: box.fromOwn(own),
      text: valueOf(own),
      found: index >= fitted.length,
    })),
  ].filter(({ at }) => holds(shown, at));
  const isFitted = (at: number): boolean =>
    drawn.curves.some(
      ({ role, first, step, values }) =>
        role === 'total' && holds({ low: first, high: first + step * values.length }, box.toOwn(at)),
    );
  const own = new Set([...marked.map(({ x }) => x), ...searched.map((each) => box.fromOwn(each))]);
  const earlier = new Nearby<number>();
  return all
    .filter(({ at }) => own.has(at) || !isFitted(at))
    .slice(0, MAX_LABELS)
    .filter(({ at }) => {
      const isHidden = earlier.some(at, MIN_APART, (other) => Math.abs(other - at) <= MIN_APART);
      earlier.add(at, at);
      return !isHidden;
    });
}

export function linePanelOf(box: LineBox, peaks: readonly number[]): Work<LinePanel> {
  const { view, current } = box;
  const [shown, fits] = [box.shown('x'), plottedFits(box)];
  const fit = fits.main;
  const curves = fits.all.curves.map((curve): Trace => ({ ...sampled(box, curve), ...CURVES[curve.role] }));
  const covered = fit.curves
    .map((curve) => sampled(box, curve))
    .reduce(
      (most, { xs }) => Math.max(most, Math.min(xs[xs.length - 1] ?? 0, shown.high) - Math.max(xs[0] ?? 0, shown.low)),
      0,
    );
  const showsFit = fit.isPrediction === true || covered > MIN_FIT_SHARE * lengthOf(shown);
  const result = fitShownAs(fit)?.result;
  const notes = result
    ? [...tableOf(result), ...(fit.isOfEarlierCounts ? [[literal('Fitted to earlier counts')]] : [])]
    : fit.lines.map((line) =>
        line
          .trim()
          .split(/\s{2,}/)
          .map((cell) => literal(cell)),
      );
  const { item } = current;
  const panel: LinePanel = {
    kind: 'line',
    x: axisOf(box, 'x', true),
    y: {
      title: literal(item.type === 'graph' ? (item.y.label ?? 'y') : 'Counts'),
      scale: view.scales.y,
      shown: view.region.y ?? {},
    },
    traces: curves,
    labels: item.type === 'graph' ? [] : labelsOf(box, peaks, fits),
    // Under a fit, the gates are only its range.
    bands: (showsFit ? [] : box.window.item.gates).map(({ first, last, background }) => ({
      low: box.fromOwn(first - 0.5),
      high: box.fromOwn(last + 0.5),
      background,
    })),
    ...(showsFit && { notes, residuals: fit.residuals.map((each) => sampled(box, each)) }),
  };
  return withTraces(panel, dataTraces(box));
}
