import { TABLES } from '../../../analysis/results/calibration-tables.js';
import type { CalibrationResults } from '../../../analysis/results/calibration.js';
import { alignedLines } from '../../../common/words.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';

/** Gives a result to the journal, and makes it the command's outcome. */
export function report<Name extends keyof CalibrationResults>(
  context: Context,
  view: Name,
  result: CalibrationResults[Name],
): Outcome {
  const { title, above, rows, failures, below } = TABLES[view](result);
  const table = alignedLines(rows).map((line, index) => [line, failures?.[index - 1]].filter(Boolean).join('  '));
  toJournal(context, title, [...above, ...(rows.length > 1 ? table : []), ...below]);
  return { view, result } as Outcome;
}
