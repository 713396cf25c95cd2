// The columns that only some spectra have. Their headings carry the unit, as in `centroid_ns` and `half_life_ns`.
import type { Decay, InUnit } from '../../analysis/results/axis-values.js';
import { type Columns, withError } from '../../common/data-table.js';
import type { Measured } from '../../common/measured.js';

interface Row {
  calibrated?: InUnit | undefined;
  decay?: Decay;
}

/** For each unit that one part of the rows is in, a pair of columns for each of these fields. */
function columnsOf<Field extends string>(
  rows: readonly Row[],
  partOf: (row: Row) => ({ unit: string } & Record<Field, Measured | null>) | undefined,
  names: readonly Field[],
): [string, Columns<Row>[string]][] {
  const units = new Set(rows.flatMap((row) => partOf(row)?.unit ?? []));
  return [...units].flatMap((unit) =>
    names.flatMap((name) => {
      const pairOf = (row: Row): Measured | null | undefined =>
        partOf(row)?.unit === unit ? partOf(row)?.[name] : null;
      return Object.entries(withError(`${name}_${unit.toLowerCase()}`, pairOf));
    }),
  );
}

export function unitColumns(rows: readonly Row[]): Columns<Row> {
  return Object.fromEntries([
    ...columnsOf(rows, ({ calibrated }) => calibrated, ['centroid', 'fwhm']),
    ...columnsOf(rows, ({ decay }) => decay, ['position', 'half_life', 'mean_life']),
  ]);
}
