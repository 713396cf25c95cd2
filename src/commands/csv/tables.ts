// Which table each view gives to `out=x.csv`. The compiler asks for every view to be here.
import type { DataTable } from '../../common/data-table.js';
import type { Report, Results } from '../../syntax/outcome.js';
import type { Context } from '../core/context.js';
import { analysisTables } from './analysis.js';
import { autofillTables } from './autofill.js';
import { boxTables } from './boxes.js';
import { databaseTables } from './database.js';
import { logTables } from './log.js';
import { schemeTables } from './schemes.js';
import { spyTables } from './spy.js';
import type { ViewTables } from './view-tables.js';

/** Prose, pictures, and lists of what egam itself offers. */
export const VIEWS_WITHOUT_TABLE = [
  ...([
    'message',
    'text',
    // It brings its own table.
    'each',
    'transcript',
    'transcriptEnd',
    'calculation',
    'dashboard',
    'figure',
    'handover',
    'titles',
    'comments',
    'undoable',
  ] as const),
  ...(['configuration', 'sourceProblems', 'dump', 'simulation', 'panelList'] as const),
  ...(['help', 'helpContents', 'helpFocus', 'helpIndex', 'helpMore', 'helpSearch'] as const),
];
type TableView = Exclude<keyof Results, (typeof VIEWS_WITHOUT_TABLE)[number]>;

export const VIEW_TABLES: ViewTables<TableView> = {
  ...analysisTables,
  ...autofillTables,
  ...boxTables,
  ...databaseTables,
  ...logTables,
  ...schemeTables,
  ...spyTables,
};

export function tableOfReport<Name extends keyof Results>(
  { view, result }: Report<Name>,
  context: Context,
): DataTable | undefined {
  const tables: Partial<ViewTables<keyof Results>> = VIEW_TABLES;
  return tables[view]?.(result, context);
}
