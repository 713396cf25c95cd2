// A result as rows of unrounded values, under headings that carry their units.
import type { Field } from './csv.js';

export interface DataTable {
  headings: readonly string[];
  rows: readonly (readonly Field[])[];
  /** For the message, if the rows are better counted as something else: `{ count: 3, text: '3 fills' }`. */
  holds?: { count: number; text: string };
}

/** Each heading, and how to find its cell. What is not known gives an empty one. */
export type Columns<Row> = Readonly<Record<string, (row: Row) => Field | undefined>>;

export function tableOf<Row>(rows: readonly Row[], columns: Columns<Row>): DataTable {
  const cells = Object.values(columns);
  return { headings: Object.keys(columns), rows: rows.map((row) => cells.map((cell) => cell(row) ?? null)) };
}

/** Columns for fields whose names will do as headings. */
export function fields<Name extends string>(...names: Name[]): Columns<Readonly<Partial<Record<Name, Field>>>> {
  return Object.fromEntries(names.map((name) => [name, (row: Partial<Record<Name, Field>>) => row[name]]));
}

/** Two columns: a value, and its standard error. */
export function withError<Row>(
  heading: string,
  pair: (row: Row) => readonly [number, number | null] | null | undefined,
): Columns<Row> {
  return { [heading]: (row) => pair(row)?.[0], [`${heading}_error`]: (row) => pair(row)?.[1] };
}

/** Several tables as one, under the headings of them all. */
export function stackedTables(tables: readonly DataTable[]): DataTable {
  const all = [...new Set(tables.flatMap(({ headings }) => headings))];
  const rows = tables.flatMap(({ headings, rows: own }) =>
    own.map((row) => all.map((heading) => row[headings.indexOf(heading)] ?? null)),
  );
  return { headings: all, rows };
}

/** The same, with a first column, `part`, that names the table which a row is from. */
export function joinedTables(parts: Readonly<Record<string, DataTable>>): DataTable {
  return stackedTables(
    Object.entries(parts).map(([part, { headings, rows }]) => ({
      headings: ['part', ...headings],
      rows: rows.map((row) => [part, ...row]),
    })),
  );
}
