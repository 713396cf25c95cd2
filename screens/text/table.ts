import { fit, joined, type Line, type Span, widthOf } from './line.js';

export interface Column {
  title: string;
  align?: 'right';
  /** Keeps a live table from jumping about as its values change. */
  least?: number;
  /** Gives up its room first when the table is too wide. */
  elastic?: boolean;
}

export type Cell = Span | Line;

const GAP = '  ';

/** A heading and rows in aligned columns, with a margin of one space. */
export function table(columns: readonly Column[], rows: readonly (readonly Cell[])[], width: number): Line[] {
  const cells = [columns.map((column) => column.title), ...rows].map((row) => row.map(toLine));
  const widths = columns.map((column, index) =>
    cells.reduce((widest, row) => Math.max(widest, widthOf(row[index] ?? [])), column.least ?? 0),
  );
  let excess = widths.reduce((sum, each) => sum + each + GAP.length, 1 - GAP.length) - width;
  const fitted = widths.map((each, index) => {
    const column = columns[index];
    const cut = column?.elastic ? Math.max(0, Math.min(excess, each - column.title.length)) : 0;
    excess -= cut;
    return each - cut;
  });
  const layOut = (row: Line[]): Line[] =>
    row.map((cell, index) => fit(cell, fitted[index] ?? 0, columns[index]?.align));
  return cells.map((row) => [' ', ...joined(layOut(row), GAP)]);
}

function toLine(cell: Cell): Line {
  return typeof cell === 'string' || 'text' in cell ? [cell] : cell;
}
