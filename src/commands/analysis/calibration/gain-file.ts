// The file that `gains=` names: the sorter's table of detectors, which is made or brought up to date.
import type { GainsWritten } from '../../../analysis/results/result-table.js';
import { describeError, UserError } from '../../../common/errors.js';
import { readTextFile } from '../../../common/text-file.js';
import { counted, listed } from '../../../common/words.js';
import { type DetectorTable, readDetectorTable } from '../../../sort/detectors.js';
import { type GainRow, withGainRows } from '../../../sort/gain-rows.js';
import { TEXT_EXTENSIONS } from '../../../spectra/extensions.js';
import { option } from '../../../syntax/params.js';
import { isCsvName } from '../../../workspace/database/csv-names.js';
import { newFileName } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { changeItems, type FileBeside } from '../../../workspace/database/saving.js';
import type { Context } from '../../core/context.js';
import { fileName } from '../../core/file-values.js';

const newTable = newFileName('file', 'a table of detectors', ['tsv', 'csv', ...TEXT_EXTENSIONS]);

/** A file that could not take the rows is refused before any work is done. */
export const gains = option({
  ...newTable,
  complete: fileName('file').complete,
  parse(typed, context: Context) {
    if (typed === '-' || databaseOf(context).liveName(typed) !== undefined)
      throw new UserError(`gains= needs the name of a file, which ${typed} is not`);
    const name = newTable.parse(typed, context);
    tableAt(context, name);
    return name;
  },
});

/** Null if there is no such file, or it is empty. */
function tableAt(context: Context, name: string): DetectorTable | null {
  const database = databaseOf(context);
  if (!database.kindAt(name)) return null;
  try {
    const path = database.resolve(name);
    const text = readTextFile(path, undefined, name);
    if (text.trim() === '') return null;
    const table = readDetectorTable(path, name);
    if (text.includes('\ufffd')) throw new UserError(`${name} has letters that would be lost, as it is not in UTF-8`);
    return table;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${describeError(error)}, so gains= leaves it alone: mend it, or name a new file`);
  }
}

export interface GainFile extends FileBeside {
  written: GainsWritten;
}

/** `missed` are the rows that could not be made. The file is read again as it is written, as it may have changed. */
export function gainFile(
  context: Context,
  name: string,
  rows: readonly GainRow[],
  missed: readonly Omit<GainRow, 'terms'>[],
): GainFile {
  const table = tableAt(context, name);
  const old = table?.rows.filter(({ terms }) => terms) ?? [];
  const stale = missed.filter((row) => old.some(({ detector, run }) => detector === row.detector && run === row.run));
  const general = new Set(rows.filter(({ run }) => run === null).map(({ detector }) => detector));
  const overriding = new Set(old.flatMap(({ detector, run }) => (run !== null && general.has(detector) ? run : [])));
  const named = stale.map(({ detector, run }) => `detector ${detector}${run === null ? '' : ` in ${run}`}`);
  const unknown = table?.unknownColumns ?? [];
  const warnings = [
    ...(stale.length > 0 ? [`${name} still has its earlier calibration of ${listed(named, 'and')}`] : []),
    ...(overriding.size > 0
      ? [`${name} still has separate rows for ${counted(overriding.size, 'run')}, which override the new ones there`]
      : []),
    ...(unknown.length > 0
      ? [`${name} keeps ${listed(unknown, 'and')} unchanged, as egam does not know such a column`]
      : []),
  ];
  return {
    name,
    written: { file: name, rows: rows.length, warnings },
    content: () => withGainRows(tableAt(context, name), rows, isCsvName(name)),
  };
}

export async function writeAlone(context: Context, file: GainFile): Promise<void> {
  const done = `Wrote ${counted(file.written.rows, 'row')} to ${file.name}`;
  await changeItems(context, { done, beside: file, work: () => Promise.resolve() });
}
