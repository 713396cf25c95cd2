import type { AutofillResults } from '../../src/commands/autofill/results.js';
import { at } from '../../src/common/collections.js';
import { secondsText } from '../../src/common/units.js';
import { counted } from '../../src/common/words.js';
import type { FillInfo } from '../../src/engine/status/autofill-types.js';
import { fit, isNarrow, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Column, table } from '../text/table.js';
import { dayAndMinute, stamp } from '../text/times.js';
import { fillStatus } from './status-words.js';

const BRIEF_WIDTH = 39;

const KIND_WORDS = { scheduled: 'sched', manual: 'manual', retry: 'retry', warm: 'PT100' } as const;

function brief(fill: FillInfo): Line {
  const when = dayAndMinute(fill.start).padStart(12);
  const lead = `${String(fill.position).padStart(3)} ${when}${secondsText(fill.duration_s).padStart(5)} `;
  return [lead, KIND_WORDS[fill.kind].padEnd(7), fillStatus(fill)];
}

/** Fills of many detectors, side by side in as many columns as fit, under a heading. `rows` includes that heading. */
export function fillRows(fills: readonly FillInfo[], width: number, rows = Infinity): Line[] {
  const columns = Math.max(1, Math.floor(width / BRIEF_WIDTH));
  const shown = fills.slice(0, columns * (rows - 1));
  const depth = Math.ceil(shown.length / columns);
  const across = (cellAt: (column: number) => Line): Line => [
    ' ',
    ...Array.from({ length: Math.ceil(shown.length / depth) }, (_, column) => fit(cellAt(column), BRIEF_WIDTH)).flat(),
  ];
  const body = Array.from({ length: depth }, (_, row) =>
    across((column) => {
      const fill = shown[column * depth + row];
      return fill ? brief(fill) : [];
    }),
  );
  return [across(() => ['pos start            s kind   status']), ...body];
}

export const drawLastFills: View<AutofillResults['lastFills']> = ({ fills }, { width }) =>
  fills.length === 0 ? [[' No detector has been filled yet.']] : fillRows(fills, width);

export const drawFillTimes: View<AutofillResults['fillTimes']> = ({ position, info, usual_s, fills }, { width }) => {
  const usual = usual_s === null ? '' : `   usually ${secondsText(usual_s)} s`;
  const title = [' ', styled(`Fills of position ${position}`, styles.strong), `   ${info}${usual}`];
  if (fills.length === 0) return [title, [' None is recorded.']];
  const columns = [
    { title: 'start' },
    { title: 'duration', align: 'right' as const },
    { title: 'kind' },
    { title: 'status' },
    { title: '', elastic: true },
  ];
  const rows = fills.map((fill) => [
    stamp(fill.start),
    `${secondsText(fill.duration_s)} s`,
    fill.kind,
    fillStatus(fill),
    fill.reason,
  ]);
  // Beside its start, a narrow screen has room for what matters most about a fill.
  const ordered = <T>(all: readonly T[]): T[] =>
    isNarrow(width) ? [0, 1, 3, 2, 4].map((index) => at(all, index)) : [...all];
  return [title, ...table(ordered(columns), rows.map(ordered), width)];
};

export const drawFillStatistics: View<AutofillResults['fillStatistics']> = ({ days, detectors }, { width }) => {
  const number = (title: string): Column => ({ title, align: 'right' });
  const seconds = (value: number | null | undefined): string => (typeof value === 'number' ? secondsText(value) : '-');
  const columns = [
    number('pos'),
    { title: 'last fill' },
    number('s'),
    { title: 'status' },
    ...['fills', 'not OK', 'least', 'median', 'most'].map(number),
  ];
  const rows = detectors.map(({ position, last_fill: last, fills, failed, shortest_s, median_s, longest_s }) => [
    String(position),
    ...(last ? [stamp(last.start), seconds(last.duration_s), fillStatus(last)] : ['none', '', '']),
    ...[fills, failed].map(String),
    ...[shortest_s, median_s, longest_s].map(seconds),
  ]);
  return [
    [` The last fill, then the fills of ${counted(days, 'day')} and the good ones' times in seconds`],
    ...table(columns, rows, width),
  ];
};
