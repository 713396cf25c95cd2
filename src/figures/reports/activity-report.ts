// One page of activities that a laboratory can file, with every assumption.
import {
  type ActivityResult,
  activityRows,
  budgetRows,
  lineRows,
  unmeasuredSentences,
} from '../../analysis/results/activity.js';
import { sumOf } from '../../common/collections.js';
import { dateText } from '../../common/dates.js';
import { packageVersion } from '../../common/package.js';
import { printable } from '../../common/words.js';
import { type Drawing, line, type Mark } from '../drawing.js';
import { literal, widthOf } from '../text.js';
import { BODY, FAINT_RULE, LEADING, PAGE, RULE, TYPE_SIZE, words, wrapped } from './page.js';

/** One line of the page, which can be drawn at any height and scale. */
type Row = (y: number, scale: number) => Mark[];

const WIDTH = BODY.right - BODY.left;
const GAP = 11;
const INDENT = 14;
const WORDY = ['Nuclide', 'Result', 'Remark', 'Chief lines (keV)'];
/** The lines of least weight give way until the page holds the rest. */
const LEAST_WEIGHTS = [0, 0.03, 0.08, 0.15, 0.3];
const SPACE: Row = () => [];

const text =
  (content: string, indent = 0, face: 'plain' | 'bold' = 'plain'): Row =>
  (y, scale) => [
    words(printable(content), BODY.left + indent, y, { size: TYPE_SIZE * scale, face, room: WIDTH - indent }),
  ];

function section(title: string, rows: readonly Row[]): Row[] {
  const heading: Row = (y, scale) => [words(title, BODY.left, y, { size: 1.2 * TYPE_SIZE * scale, face: 'bold' })];
  return rows.length > 0 ? [SPACE, heading, ...rows] : [];
}

function numbered(sentences: readonly string[]): Row[] {
  return sentences.flatMap((sentence, number) =>
    wrapped(printable(sentence), WIDTH - INDENT).map((part, index): Row => (y, scale) => [
      ...(index === 0 ? text(`${number + 1}.`)(y, scale) : []),
      ...text(part, INDENT)(y, scale),
    ]),
  );
}

function table(cells: readonly string[][]): Row[] {
  const [headings = []] = cells;
  const widths = headings.map((_, column) =>
    Math.max(...cells.map((row) => widthOf(literal(row[column] ?? '', 'bold'), TYPE_SIZE))),
  );
  if (cells.length < 2) return [];
  return cells.map((row, index) => (y, scale) => [
    ...row.map((cell, column) => {
      const left = BODY.left + sumOf(widths.slice(0, column)) + GAP * column;
      const wording = { size: TYPE_SIZE * scale, face: index === 0 ? 'bold' : 'plain' } as const;
      return WORDY.includes(headings[column] ?? '')
        ? words(printable(cell), left, y, { ...wording, room: BODY.right - left })
        : words(cell, left + (widths[column] ?? 0), y, { ...wording, align: 'right' });
    }),
    line(index === 0 ? RULE : FAINT_RULE, BODY.left, y - 3 * scale, BODY.right, y - 3 * scale),
  ]);
}

function factsOf(result: ActivityResult): Row[] {
  const { title, measured, at, live_time: live, real_time: real } = result;
  const facts = [
    ['Spectrum', [result.name, ...(title ? [title] : [])].join(': ')],
    ['Count began', measured ?? 'not known'],
    ['Counting time', `${live} s live${real === null ? '' : `, ${real} s real`}`],
    ['Efficiency', result.efficiency],
    ['Background', result.background ?? 'none'],
    ['Activities are for', at ?? 'the start of the count'],
  ];
  return facts.map(([label = '', value = '']) => (y, scale) => [
    ...text(label, 0, 'bold')(y, scale),
    ...text(value, 80)(y, scale),
  ]);
}

function withChiefLines(result: ActivityResult): string[][] {
  const chief = result.nuclides.map(({ lines }) =>
    lines
      .filter(({ weight }) => weight > 0.05)
      .sort((a, b) => b.weight - a.weight)
      .slice(0, 4)
      .map(({ energy }) => energy.toFixed(1))
      .join(', '),
  );
  return activityRows(result).map((row, index) => [...row, chief[index - 1] ?? 'Chief lines (keV)']);
}

function rowsOf(result: ActivityResult, leastWeight: number | undefined): Row[] {
  const results = result.nuclides.length > 0 ? table(withChiefLines(result)) : [text('No nuclide is confirmed.')];
  const title = leastWeight ? `Lines with a weight of ${Math.round(100 * leastWeight)}% or more` : 'Lines';
  return [
    ...factsOf(result),
    ...section('Activities, decision thresholds and detection limits, in becquerels', results),
    ...section('Warnings', numbered([...result.warnings, ...unmeasuredSentences(result)])),
    ...section('Uncertainties, in percent', table(budgetRows(result, true))),
    ...(leastWeight === undefined ? [] : section(title, table(lineRows(result, leastWeight)))),
    ...section('Assumptions', numbered(result.assumptions)),
  ];
}

export function drawActivityReport(result: ActivityResult, made: Date): Drawing {
  const [title, top, foot] = [`Activity report: ${printable(result.name)}`, BODY.top + 8, BODY.bottom - 14];
  const fitting = (top - BODY.bottom - 10) / LEADING;
  const rows =
    LEAST_WEIGHTS.map((weight) => rowsOf(result, weight)).find(({ length }) => length <= fitting) ??
    rowsOf(result, undefined);
  const scale = Math.min(1, fitting / rows.length);
  const page = [
    words(title, BODY.left, top + 22, { size: 14, face: 'bold', room: WIDTH }),
    line({ ...RULE, width: 1 }, BODY.left, top + 14, BODY.right, top + 14),
    ...rows.flatMap((row, index) => row(top - index * LEADING * scale, scale)),
    words(`Made by egam ${packageVersion()} on ${dateText({ localMs: made.getTime(), zone: 'Z' })}`, BODY.left, foot),
    words('Checked by', BODY.right - 170, foot, { align: 'right' }),
    line(RULE, BODY.right - 165, foot - 1, BODY.right, foot - 1),
  ];
  return { title, ...PAGE, pages: [page] };
}
