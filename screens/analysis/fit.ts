import { type FitTable, fitTableLines, notesOnFits } from '../../src/analysis/results/fit-list.js';
import * as words from '../../src/analysis/results/fit-text.js';
import type { CurveResult, FitResult, IntegralResult } from '../../src/analysis/results/fit.js';
import { printable } from '../../src/common/words.js';
import { type Line, styled, type View, wrap } from '../text/line.js';
import { type Style, styles } from '../text/style.js';

export function report(title: string, lines: readonly string[], warnings: readonly string[], width: number): Line[] {
  const prose = (text: string, style: Style): Line[] =>
    wrap(printable(text), width - 2).map((part) => [' ', styled(part, style)]);
  return [
    ...prose(title, styles.strong),
    ...lines.flatMap((line) => prose(line, styles.plain)),
    ...warnings.flatMap((warning) => prose(warning, styles.warning)),
  ];
}

const fit: View<FitResult> = (result, { width }) =>
  report(words.fitTitle(result), words.fitLines(result), result.warnings, width);

const integral: View<IntegralResult> = (result, { width }) =>
  report(words.integralTitle(result), words.integralLines(result), result.warnings, width);

const curveFit: View<CurveResult> = (result, { width }) =>
  report(words.curveTitle(result), words.curveLines(result), result.warnings, width);

/** What was left out comes before the table, which may run off the screen. */
const fits: View<FitTable> = (table, { width }) => [
  ...report(table.title, [], table.warnings, width),
  ...report('', fitTableLines(table), notesOnFits(table), width).slice(1),
];

export const fitViews = { fit, fits, integral, curveFit };
