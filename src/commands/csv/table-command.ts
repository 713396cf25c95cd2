// The one way in which a command's table becomes a file: `out=x.csv`, or `out=-` for standard output.
import { csvText } from '../../common/csv.js';
import type { DataTable } from '../../common/data-table.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { STANDARD_OUTPUT } from '../../spectra/database/names.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { mapInTurns } from '../../spectra/turns.js';
import type { Definition } from '../../syntax/command.js';
import type { Outcome } from '../../syntax/outcome.js';
import { type Args, option, type Param, type Params, type Value } from '../../syntax/params.js';
import { checkNotOtherDocument, csvName, isCsvName } from '../../workspace/database/csv-names.js';
import { writeOut } from '../../workspace/database/standard-output.js';
import { forEachMatch } from '../analysis/each-match.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';

/** If `params` has an `out` of its own, that still gets every name which does not end in .csv. */
export interface TableDefinition<P extends Params<Context>> extends Omit<Definition<P, Context>, 'run' | 'confirm'> {
  confirm?: (
    args: Args<P>,
    context: Context,
    isExported: boolean,
  ) => ReturnType<NonNullable<Definition<P, Context>['confirm']>>;
  run: (args: Args<P>, context: Context, isExported: boolean) => Outcome | Promise<Outcome>;
  /** It does work whose result is still shown. If it has an `out` of its own, it also takes `csv=`, to have both. */
  alsoShows?: boolean;
  /** Its `name` is one spectrum, and it opens no box, so a pattern can simply run it for each match. */
  forEachSpectrum?: boolean;
  /** Whether these arguments ask for a table, where others change something. */
  hasTable?: (args: Args<P>) => boolean;
  /** Its own `out=-` sends something else. */
  ownsStandardOutput?: boolean;
  /** Its own `out=` takes the names of pictures, PDF among them. */
  writesPictures?: boolean;
  /** A file for the table that its other arguments name. */
  tableFile?: (args: Args<P>, context: Context) => string | undefined;
}

/** What `out=` has been read as. */
interface Out {
  file?: string;
  own?: unknown;
}

function outValue(
  own: Value<unknown, Context> | undefined,
  traits: Pick<TableDefinition<never>, 'alsoShows' | 'ownsStandardOutput' | 'writesPictures'>,
): Value<Out, Context> {
  const file = csvName();
  return {
    label: own?.label ?? file.label,
    complete: own?.complete ?? file.complete,
    parse(typed, context) {
      const isTable = typed === STANDARD_OUTPUT ? !traits.ownsStandardOutput : isCsvName(typed);
      if (isTable || !own) return { file: file.parse(typed, context) };
      if (traits.alsoShows && !(traits.writesPictures && /\.pdf$/i.test(typed))) checkNotOtherDocument(typed);
      return { own: own.parse(typed, context) };
    },
  };
}

export function defineTableCommand<P extends Params<Context>>(definition: TableDefinition<P>): Command {
  const {
    params,
    confirm,
    run,
    alsoShows = false,
    forEachSpectrum,
    hasTable,
    ownsStandardOutput,
    writesPictures,
    tableFile,
    ...traits
  } = definition;
  const own = params.out?.value;
  // Where a command had no option, a word such as E=145MeV stays a plain word.
  const mayHoldEquals = Object.values(params).every(({ form }) => form !== 'option');
  const added: Record<string, Param<unknown, Context>> = {
    out: option({ ...outValue(own, { alsoShows, ownsStandardOutput, writesPictures }), mayHoldEquals }),
    ...(own && alsoShows && { csv: option(csvName()) }),
  };

  function separate(given: object, context: Context): { args: Args<P>; file: string | undefined } {
    const { out, csv, ...others } = given as { out?: Out; csv?: string };
    const args = { ...others, ...(own && { out: out?.own }) } as Args<P>;
    const [file, second] = [out?.file, csv, tableFile?.(args, context)].filter((name) => name !== undefined);
    if (second !== undefined) throw new UserError(`Give one file for the table, not both ${file ?? ''} and ${second}`);
    if (file !== undefined && hasTable?.(args) === false)
      throw new UserError(`With these arguments ${traits.spelling.toUpperCase()} gives no table, so leave out out=`);
    return { args, file };
  }

  return defineCommand({
    ...traits,
    writesCsv: true,
    params: { ...params, ...added },
    confirm(given, context) {
      const { args, file } = separate(given, context);
      return confirm?.(args, context, file !== undefined);
    },
    run(given, context) {
      const { args, file } = separate(given, context);
      if (forEachSpectrum && args.out && isPattern(String(args.name ?? '')))
        throw new UserError("That file can hold only one spectrum's result. For a pattern, give out=x.csv");
      const runOn = (changes: object): Outcome | Promise<Outcome> =>
        run({ ...args, ...changes }, context, file !== undefined);
      const outcome = forEachSpectrum
        ? forEachMatch(context, args.name as string | undefined, ['spectrum1d'], (name) => runOn({ name }))
        : runOn({});
      if (file === undefined) return outcome;
      return atTheEnd(outcome, (last) => exported(last, file, alsoShows, context));
    },
  });
}

/** Goes on from an outcome once its questions have been answered. */
export async function atTheEnd(
  coming: Outcome | Promise<Outcome>,
  next: (last: Outcome) => Outcome | Promise<Outcome>,
): Promise<Outcome> {
  const outcome = await coming;
  const { followUp } = outcome;
  return followUp
    ? { ...outcome, followUp: { ...followUp, run: () => atTheEnd(followUp.run(), next) } }
    : next(outcome);
}

/** In turns, as years of fills take seconds. */
export async function tableAsCsv({ headings, rows }: DataTable, context: Context): Promise<string> {
  return (await mapInTurns([headings, ...rows], (row) => csvText([row]), context)).join('');
}

async function tableIn(outcome: Outcome, context: Context): Promise<DataTable> {
  const { tableOfReport } = await import('./tables.js');
  const table = outcome.table ?? tableOfReport(outcome.drawnInBox ?? outcome, context);
  if (!table) throw new Error(`The view "${outcome.view}" has no table`);
  return table;
}

async function exported(outcome: Outcome, file: string, alsoShows: boolean, context: Context): Promise<Outcome> {
  const table = await tableIn(outcome, context);
  const { count, text } = table.holds ?? { count: table.rows.length, text: counted(table.rows.length, 'row') };
  const done = `Wrote ${text} to ${file}`;
  const { view, result } = outcome;
  const written = await writeOut(context, {
    file,
    content: await tableAsCsv(table, context),
    done,
    // The report is not shown beside standard output, and a doubtful figure must not pass for a sound one.
    remarks: 'warnings' in result ? result.warnings : [],
    fields: { ...(view === 'message' && { ...result, message: file === STANDARD_OUTPUT ? '' : done }), file, count },
  });
  if (!alsoShows || file === STANDARD_OUTPUT) return written;
  const shown = await atTheEnd(written, () => {
    context.notices?.add(`${done}.`);
    return outcome;
  });
  const { followUp } = shown;
  if (!followUp) return shown;
  return {
    ...outcome,
    followUp: { ...followUp, question: `Only the table is still to be written. ${followUp.question}` },
  };
}
