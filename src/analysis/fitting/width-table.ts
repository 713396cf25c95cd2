// A width calibration as a table. The square of a detector's FWHM rises nearly in a straight line with the energy.
import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';

export type WidthTable = readonly (readonly [place: number, fwhm: number])[];

/** Beyond the table the nearest two points lead on. */
export function widthAt(table: WidthTable, place: number): number {
  if (table.length === 1) return at(table, 0)[1];
  const index = clamp(
    table.findLastIndex(([each]) => each <= place),
    0,
    table.length - 2,
  );
  const [[left, lower], [right, upper]] = [at(table, index), at(table, index + 1)];
  const squared = lower ** 2 + ((upper ** 2 - lower ** 2) * (place - left)) / (right - left);
  if (!(squared > 0)) throw new UserError('The width calibration gives no width here: add a point nearer to the peaks');
  return Math.sqrt(squared);
}
