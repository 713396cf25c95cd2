// The frame round any plot: labels and a rule at the left, and a rule and labels at the foot.
import type { AxisName } from '../../src/workspace/boxes/region.js';
import { type Line, spaces, type Span, styled, type Viewport } from '../text/line.js';
import { type Style, styles } from '../text/style.js';
import { endsRow, endTicks, type Limits, rangesRow } from './limits.js';
import type { Tick } from './ticks.js';

const UNICODE_RULES = {
  side: '│',
  sideTick: '┤',
  corner: '└',
  foot: '─',
  tick: '┬',
  up: '▲',
  right: '▶',
  top: '┌',
  bottom: '└',
};
const ASCII_RULES = {
  side: '|',
  sideTick: '|',
  corner: '+',
  foot: '-',
  tick: '+',
  up: '^',
  right: '>',
  top: '+',
  bottom: '+',
};

/** Fixed, so that the plot keeps its place as the counts change. */
const LABEL_COLUMNS = 5;
const MIN_COLUMNS_FOR_AXES = 16;
/** A narrower box has room for only a tick or two, and none in its heading for its limits. */
const MIN_COLUMNS_FOR_TICKS = 30;
const MIN_COLUMNS_FOR_LIMITS_IN_HEADING = 40;

/** The data has `columns` by `rows` cells, from column `margin` of the first row. */
export interface PlotArea {
  margin: number;
  columns: number;
  rows: number;
  footRows: number;
  /** It shows the ends of its ranges, and no ticks. */
  isSmall: boolean;
}

/** As the room shrinks, the axes give way before the data does. */
export function plotArea({ width, height }: Viewport, axes: boolean, labelColumns = LABEL_COLUMNS): PlotArea {
  const hasAxes = axes && width >= MIN_COLUMNS_FOR_AXES;
  const isSmall =
    width >= MIN_COLUMNS_FOR_AXES && width < (axes ? MIN_COLUMNS_FOR_TICKS : MIN_COLUMNS_FOR_LIMITS_IN_HEADING);
  const footRows = hasAxes && height >= 6 ? 2 : Number(isSmall ? height >= 2 : hasAxes && height >= 3);
  const margin = hasAxes ? labelColumns + 1 : 0;
  return { margin, columns: Math.max(1, width - margin), rows: Math.max(1, height - footRows), footRows, isSmall };
}

export interface Annotation {
  xTicks: readonly Tick[];
  yTicks: readonly Tick[];
  unit: string;
  limitsOf: (axis: AxisName) => Limits;
  /** The rows are not all of one scale, so ends would mislead. */
  keepsYTicks?: boolean;
  /** The marker's column, and its row from the bottom. */
  pointer?: { column?: number; row?: number };
  /** Characters to stand on the foot rule, by column. */
  onRule?: ReadonlyMap<number, { text: string; style: Style }>;
}

/** `body` is the rows of the data, from the top down. */
export function withAxes(body: readonly Line[], area: PlotArea, annotation: Annotation, unicode: boolean): Line[] {
  const { margin, columns, footRows, isSmall } = area;
  const { unit, pointer, onRule, limitsOf } = annotation;
  if (margin === 0) return footRows === 0 ? [...body] : [...body, [rangesRow(limitsOf('x'), limitsOf('y'), columns)]];
  const ends = isSmall && !annotation.keepsYTicks ? endTicks(limitsOf('y'), unit, body.length, margin) : undefined;
  const xTicks = isSmall ? [] : annotation.xTicks;
  const yTicks = ends ?? annotation.yTicks;
  const rules = unicode ? UNICODE_RULES : ASCII_RULES;
  const labels = new Map(yTicks.filter(({ label }) => label.length < margin).map(({ cell, label }) => [cell, label]));
  const lines = body.map((line, index): Line => {
    const row = body.length - 1 - index;
    const label = labels.get(row);
    const tick = !ends ? rules.sideTick : index === 0 ? rules.top : row === 0 ? rules.bottom : rules.side;
    const side = row === pointer?.row ? styled(rules.right, styles.warning) : label ? tick : rules.side;
    return [(label ?? '').padStart(margin - 1), side, ...line];
  });
  if (footRows === 2) {
    const foot = new Array<Span>(columns).fill(rules.foot);
    for (const { cell } of xTicks) foot[cell] = rules.tick;
    for (const [column, span] of onRule ?? []) foot[column] = span;
    if (pointer?.column !== undefined) foot[pointer.column] = styled(rules.up, styles.warning);
    lines.push(runsOf([spaces(margin - 1), rules.corner, ...foot]));
  }
  if (footRows > 0)
    lines.push([
      isSmall ? endsRow(limitsOf('x'), margin, margin + columns) : labelRow(xTicks, unit, margin, margin + columns),
    ]);
  return lines;
}

function runsOf(spans: readonly Span[]): Line {
  const runs: Span[] = [];
  for (const span of spans) {
    const last = runs.at(-1);
    if (typeof span === 'string' && typeof last === 'string') runs[runs.length - 1] = last + span;
    else runs.push(span);
  }
  return runs;
}

/** The labels centred under their ticks, and the unit at the right end or in the left margin, wherever it fits. */
function labelRow(ticks: readonly Tick[], unit: string, margin: number, width: number): string {
  let row = '';
  for (const { cell, label } of ticks) {
    const start = margin + cell - ((label.length - 1) >> 1);
    if (start > row.length && start + label.length <= width) row = row.padEnd(start) + label;
  }
  if (row.length + unit.length + 2 <= width) return row.padEnd(width - unit.length) + unit;
  return row.search(/\S/) > unit.length + 1 ? ` ${unit}${row.slice(unit.length + 1)}` : row;
}
