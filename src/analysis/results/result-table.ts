// A result in words and cells, for the screen and the journal alike.
import { formatMeasured, type Measured } from '../../common/measured.js';

export interface ResultTable {
  title: string;
  above: string[];
  /** The first is the heading. */
  rows: string[][];
  /** For each row below the heading, its residual in standard errors. */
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
}
