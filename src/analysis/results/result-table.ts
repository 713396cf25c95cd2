// A result in words and cells, for the screen and the journal alike.
import { groupBy } from '../../common/collections.js';
import { formatMeasured, type Measured } from '../../common/measured.js';
import { counted, listed } from '../../common/words.js';
import { folderOf } from '../../spectra/database/names.js';

export interface ResultTable {
  title: string;
  above: string[];
  /** The first is the heading. */
  rows: string[][];
  /** For each row below the heading, its residual in standard errors, or NaN if it has none. */
  pulls?: number[];
  /** Why a row has nothing but its first cell. */
  failures?: (string | null)[];
  below: string[];
  /** Further parts of the result. */
  more?: ResultTable[];
}

export const show = (measured: Measured | null): string => (measured ? formatMeasured(measured) : '');
export const inPercent = ([value, error]: Measured): string => show([100 * value, 100 * error]);
export const pullOf = ({ residual: [miss, error] }: { residual: Measured }): number => (error > 0 ? miss / error : 0);

export type TablesOf<Results> = { [Name in keyof Results]: (result: Results[Name]) => ResultTable };

/** What became of a new calibration. */
export interface Stored {
  /** The items that were written. */
  names: string[];
  message: string;
  gains?: GainsWritten;
}

/** What `gains=` did to the sorter's table. */
export interface GainsWritten {
  file: string;
  rows: number;
  warnings: string[];
  /** For CALIBRATE: those that have a new row, and those that have none. */
  detectors?: number[];
  left_out?: { name: string; detector: number; reason: string }[];
}

export function gainsText(gains: GainsWritten | undefined): string[] {
  if (!gains) return [];
  const { file, rows, warnings, detectors, left_out: leftOut = [] } = gains;
  const what = detectors?.length === 1 ? `the row of detector ${detectors.join()}` : counted(rows, 'row');
  const missed = [...groupBy(leftOut, ({ reason }) => reason)].map(
    ([reason, all]) =>
      `There is no new row for ${listed(
        all.map(({ name }) => name),
        'or',
      )}. ${reason}`,
  );
  return [`Wrote ${what} to ${file}`, ...missed, ...warnings];
}

/** Without the directory, if all are in the same one. */
export function withinFolder(name: string, all: readonly { name: string }[]): string {
  const folder = folderOf(name);
  return all.every((other) => folderOf(other.name) === folder) ? name.slice(folder.length) : name;
}
