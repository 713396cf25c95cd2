import { TABLES } from '../../../analysis/results/calibration-tables.js';
import type { CalibrationResults } from '../../../analysis/results/calibration.js';
import type { ResultTable } from '../../../analysis/results/result-table.js';
import { alignedLines } from '../../../common/words.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';

function linesOf({ above, rows, failures, below, more = [] }: ResultTable): string[] {
  const table = alignedLines(rows).map((line, index) => [line, failures?.[index - 1]].filter(Boolean).join('  '));
  return [
    ...above,
    ...(rows.length > 1 ? table : []),
    ...below,
    ...more.flatMap((part) => [part.title, ...linesOf(part)]),
  ];
}

/** Gives a result to the journal, and makes it the command's outcome. */
export function report<Name extends keyof CalibrationResults>(
  context: Context,
  view: Name,
  result: CalibrationResults[Name],
): Outcome {
  const table = TABLES[view](result);
  toJournal(context, table.title, linesOf(table));
  return { view, result } as Outcome;
}
