import type { RatePoint, SortResults } from '../../src/commands/sort/results.js';
import { sumOf } from '../../src/common/collections.js';
import { roundUp } from '../../src/common/round-numbers.js';
import { roughSpanText } from '../../src/common/units.js';
import { meanOver } from '../../src/engine/acquisition/watch/history.js';
import { CHART_MARGIN, chartWithGaps } from '../autofill/chart.js';
import { clip, hanging, type Line, spaces, spread, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { dayAndMinute } from '../text/times.js';
import { brief } from './figures.js';

const ROWS = { least: 3, most: 16 };
/** A smaller scale would make the scatter of a steady detector look like a drift. */
const LEAST_DRIFT_PERCENT = 0.2;

type Value = (point: RatePoint) => number | null;

/** For each column, the mean of what overlaps it. Null where nothing was measured. */
function columnsOf({ since, until, points }: SortResults['rates'], count: number, of: Value): (number | null)[] {
  const [fromMs, stepMs] = [Date.parse(since), (Date.parse(until) - Date.parse(since)) / count];
  const columns = Array.from({ length: count }, (): { seconds: number; value: number | null }[] => []);
  for (const point of points) {
    const [start, end] = [point.start, point.end].map((time) => (Date.parse(time) - fromMs) / stepMs) as [
      number,
      number,
    ];
    for (let column = Math.max(0, Math.floor(start)); column < Math.min(count, end); column++)
      columns[column]?.push({ seconds: Math.min(end, column + 1) - Math.max(start, column), value: of(point) });
  }
  return columns.map((parts) => meanOver(parts, ({ value }) => value));
}

/** The number of each run where it began, as far as there is room. */
function runMarks({ since, until, runs }: SortResults['rates'], count: number): Line[] {
  let marks = '';
  for (const { number, start } of runs) {
    const column = Math.floor(
      (count * (Date.parse(start) - Date.parse(since))) / (Date.parse(until) - Date.parse(since)),
    );
    if (column >= marks.length) marks = `${marks.padEnd(column)}|${number} `;
  }
  return marks === '' ? [] : [[' Run'.padEnd(CHART_MARGIN), marks.trimEnd()]];
}

export const drawRates: View<SortResults['rates']> = (report, viewport) => {
  const [{ since, until, detector, points }, { width, height }] = [report, viewport];
  const inBytes = detector === null && points.every((point) => point.per_s === null);
  const rateOf: Value = (point) => (inBytes ? point.bytes_per_s : point.per_s);
  const mean = meanOver(points, rateOf);
  if (mean === null)
    return hanging([' '], `Nothing was measured from ${dayAndMinute(since)} to ${dayAndMinute(until)}.`, width);

  const count = Math.max(1, width - CHART_MARGIN - 2);
  const [rates, drifts] = [columnsOf(report, count, rateOf), columnsOf(report, count, (point) => point.drift_percent)];
  const hasDrift = drifts.some((drift) => drift !== null);
  const below = [
    [spaces(CHART_MARGIN), ...spread([dayAndMinute(since)], [dayAndMinute(until)], count)],
    ...runMarks(report, count),
  ];
  const rows = Math.min(ROWS.most, Math.max(ROWS.least, Math.floor((height - below.length) / (hasDrift ? 2 : 1)) - 1));
  const subject = inBytes ? 'Bytes' : detector === null ? 'Events' : `Detector ${detector}: hits`;
  const idleS = sumOf(points.map((point) => (rateOf(point) === 0 ? point.seconds : 0)));
  const figures = `mean ${brief(mean)}${idleS > 0 ? `, zero for ${roughSpanText(idleS)} in all` : ''}`;
  const step = roundUp(Math.max(1, ...rates.map((rate) => rate ?? 0)) / (rows - 1));
  const driftRows = rows - ((rows + 1) % 2);
  const driftEnd = roundUp(Math.max(LEAST_DRIFT_PERCENT, ...drifts.map((drift) => Math.abs(drift ?? 0))));
  return [
    [' ', styled(`${subject} a second`, styles.strong), `   ${figures}`],
    ...chartWithGaps(rates, { low: 0, high: step * (rows - 1) }, { ...viewport, height: rows }, brief),
    ...(hasDrift
      ? [
          [' ', styled('Drift of the gain, %', styles.strong)],
          ...chartWithGaps(drifts, { low: -driftEnd, high: driftEnd }, { ...viewport, height: driftRows }, (value) =>
            value.toFixed(2),
          ),
        ]
      : []),
    ...below,
  ].map((line) => clip(line, width));
};
