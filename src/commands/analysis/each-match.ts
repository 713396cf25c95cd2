// Carries out an analysis on each spectrum that a pattern matches.
import { type DataTable, stackedTables } from '../../common/data-table.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { Database } from '../../spectra/database/index.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { matchAll } from '../../spectra/database/sets.js';
import { type Kind, withoutExtension } from '../../spectra/item-types.js';
import type { Outcome, Report } from '../../syntax/outcome.js';
import { databaseOf } from '../../workspace/database/open.js';
import { eachOf, some } from '../../workspace/database/saving.js';
import type { Context } from '../core/context.js';
import type { EachResult } from './each-result.js';

/** With `isOneOfMany` it opens no box, as a set may have thousands of members. */
type Analysis = (name: string | undefined, isOneOfMany: boolean) => Outcome | Promise<Outcome>;

/** A file of another program may hold several spectra. */
async function spectraIn(database: Database, name: string, kinds: readonly Kind[]): Promise<string[]> {
  const opened = await database.open(name, kinds).catch((error: unknown) => {
    // The analysis gives the reason, or reads the file in a way of its own.
    if (!(error instanceof UserError)) throw error;
  });
  return opened && opened.items.length > 1 ? database.namesOf(opened) : [name];
}

/** Every row says which spectrum it is of. */
function named({ headings, rows }: DataTable = { headings: [], rows: [] }, name: string): DataTable {
  return { headings, rows: rows.map((row) => row.map((cell, column) => (headings[column] === 'name' ? name : cell))) };
}

/** For anything but a pattern, this is the analysis itself. A member that fails is named, and does not stop the rest. */
export async function forEachMatch(
  context: Context,
  pattern: string | undefined,
  kinds: readonly Kind[],
  analyse: Analysis,
): Promise<Outcome> {
  const database = databaseOf(context);
  if (pattern === undefined || !isPattern(pattern)) return analyse(pattern, false);
  const matches = await matchAll(database, [pattern], kinds);
  if (matches[0]?.name === pattern) return analyse(pattern, false);
  const { tableOfReport } = await import('../csv/tables.js');
  const items = matches.filter(({ kind }) => kind !== 'foreign');
  const passedOver = items.length > 0 ? matches.filter(({ kind }) => kind === 'foreign').map(({ name }) => name) : [];
  const [reports, tables, failed]: [Report[], DataTable[], EachResult['failed']] = [[], [], []];
  await eachOf(context, items.length > 0 ? items : matches, async ({ name: match, kind }) => {
    for (const exact of kind === 'foreign' ? await spectraIn(database, match, kinds) : [match]) {
      // With its directory, since `run*/ge1` matches many that are called ge1.
      const name = withoutExtension(exact);
      try {
        const outcome = await analyse(exact, true);
        const { view, result } = outcome.drawnInBox ?? outcome;
        const report = { view, result: { ...result, name } } as Report;
        reports.push(report);
        tables.push(named(outcome.table ?? tableOfReport(report, context), name));
      } catch (error) {
        if (!(error instanceof UserError) || context.signal.aborted) throw error;
        failed.push({ name, error: error.message });
      }
    }
  });
  const [first] = reports;
  if (!first) throw new UserError(`${failed[0]?.name ?? pattern}: ${failed[0]?.error ?? ''}`);
  const warnings = [
    ...reports.flatMap(({ result }) =>
      'warnings' in result && 'name' in result ? result.warnings.map((warning) => `${result.name}: ${warning}`) : [],
    ),
    ...(passedOver.length > 0 ? [`${pattern} matches items, so it passes over ${some(passedOver)}`] : []),
    ...(failed.length > 0
      ? [
          `There is no result for ${counted(failed.length, 'spectrum', 'spectra')}: ${some(failed.map(({ name }) => name))}`,
        ]
      : []),
  ];
  const failures = { headings: ['name', 'failure'], rows: failed.map(({ name, error }) => [name, error]) };
  return {
    view: 'each',
    result: {
      name: pattern,
      view: first.view,
      results: reports.map(({ result }) => result),
      failed,
      passed_over: passedOver,
      warnings,
    },
    table: stackedTables([...tables, failures]),
  };
}
