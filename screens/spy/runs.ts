import type { SortResults } from '../../src/commands/sort/results.js';
import { bytesText, roughSpanText, spanText } from '../../src/common/units.js';
import { counted, listed, printable } from '../../src/common/words.js';
import { lossesText } from '../../src/engine/acquisition/watch/losses.js';
import type { SpyReport } from '../../src/engine/status/spy-types.js';
import { drawFacts, drawName, type Fact } from '../database/facts.js';
import { isNarrow, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Cell, type Column, table } from '../text/table.js';
import { datedTime, dayAndMinute, toSecond } from '../text/times.js';
import { brief, loss } from './figures.js';

type Summary = NonNullable<SpyReport['run']>;

const lossesOf = (run: Summary): string =>
  [
    lossesText({
      lost: run.lost_blocks,
      bad: run.bad_blocks,
      unsorted: run.unsorted_blocks,
      unrecorded: run.unrecorded_blocks,
      unplaced: run.unplaced_hits,
    }),
    run.down_s > 0 && `down for ${roughSpanText(run.down_s)}`,
    run.unrecorded_s > 0 && `not recorded for ${roughSpanText(run.unrecorded_s)}`,
  ]
    .filter(Boolean)
    .join(', ');
const lostCell = ({ lost_blocks, bad_blocks, unrecorded_blocks, down_s, unrecorded_s }: Summary): Cell =>
  down_s + unrecorded_s > 0
    ? styled(roughSpanText(down_s + unrecorded_s), styles.warning)
    : loss(lost_blocks + bad_blocks + unrecorded_blocks);
const eventsText = ({ events, all_sorted }: Summary): string => `${all_sorted ? '' : '>'}${brief(events)}`;

export function presetText({ seconds, events, bytes, then }: NonNullable<Summary['preset']>): string {
  const limits = [seconds && spanText(seconds), events && `${brief(events)} events`, bytes && bytesText(bytes)];
  return `${then === 'next' ? 'rolls over' : 'ends'} at ${listed(
    limits.flatMap((limit) => limit || []),
    'or',
  )}`;
}

/** One sentence, for HANDOVER. */
export function runText(run: Summary, now: string): string {
  const when =
    run.end === null
      ? `open since ${datedTime(run.start, now)}`
      : `${datedTime(run.start, now)} to ${datedTime(run.end, now)}`;
  return [when, `${eventsText(run)} events`, lossesOf(run), printable(run.title)].filter(Boolean).join(', ');
}

const figure = (title: string): Column => ({ title, align: 'right' });
const COLUMNS: readonly Column[] = [
  figure('run'),
  { title: 'start' },
  ...['length', 'events', 'lost', 'size', 'notes', 'alarms'].map(figure),
  { title: 'title', elastic: true },
];
const NARROW_COLUMNS = ['run', 'start', 'length', 'events', 'title'];

/** The newest comes first, as a long list is seldom read to its end. */
export const drawRuns: View<SortResults['runs']> = ({ runs }, { width }) => {
  if (runs.length === 0) return [[' There has been no run yet. BEGINRUN begins one.']];
  const isShown = (_: unknown, index: number): boolean =>
    !isNarrow(width) || NARROW_COLUMNS.includes(COLUMNS[index]?.title ?? '');
  const rows = runs
    .toReversed()
    .map((run): Cell[] => [
      String(run.number),
      dayAndMinute(run.start),
      run.end === null ? 'open' : roughSpanText(run.seconds),
      eventsText(run),
      lostCell(run),
      run.files.length > 0 ? bytesText(run.bytes) : '-',
      String(run.notes.length),
      loss(run.alarms.length),
      printable(run.title),
    ]);
  return table(
    COLUMNS.filter(isShown),
    rows.map((row) => row.filter(isShown)),
    width,
  );
};

export function runFacts(run: Summary): Fact[] {
  const moment = (iso: string, user: string | null): string =>
    `${iso.slice(0, 10)} ${toSecond(iso)}, by ${user ?? 'a preset'}`;
  return [
    ['Title', run.title || null],
    ['Start', moment(run.start, run.begun_by)],
    ['End', `${run.end === null ? 'still open' : moment(run.end, run.ended_by)}, after ${roughSpanText(run.seconds)}`],
    ['Preset', run.preset && presetText(run.preset)],
    [
      'Events',
      run.all_sorted
        ? String(run.events)
        : `${run.events} were counted, and more came: SORT the run's files to count them all`,
    ],
    ['Losses', lossesOf(run) || 'none'],
    ['Spectra', run.spectra && `${run.spectra}${run.all_in_spectra ? '' : ', with only a part of the run'}`],
  ];
}

export const drawRun: View<SortResults['run']> = ({ runs: [run], time }, { width }) => [
  drawName(`Run ${run.number}`),
  ...drawFacts(
    [
      ...runFacts(run),
      ...run.files.map(({ file, blocks, bytes }): Fact => [
        'File',
        `${file}, ${counted(blocks, 'block')}, ${bytesText(bytes)}`,
      ]),
      ...run.notes.map((note): Fact => ['Note', `${datedTime(note.time, time)} ${note.user}: ${note.text}`]),
      ...run.alarms.map(({ start, end, text }): Fact => {
        const until = end === null ? (run.end === null ? 'now' : 'its end') : datedTime(end, time);
        return ['Alarm', `${datedTime(start, time)} to ${until}: ${text}`];
      }),
    ],
    width,
  ),
];
