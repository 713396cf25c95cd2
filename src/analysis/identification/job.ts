// Identification with plain data in and out, so that a thread can do it.
import { standardLines } from '../../nuclides/line-table.js';
import { type LineTable, withLines } from '../../nuclides/lines.js';
import type { Spectrum } from '../../spectra/items.js';
import type { EnergyPeak } from './escapes.js';
import { explainSpectrum, type Identification } from './identify.js';

/** What a thread needs to make the same table. To send all of it would unpack every nuclide. */
export const usersPartOf = (table: LineTable): LineTable => table.filter(({ isUsers }) => isUsers);

export const tableWith = (users: LineTable): LineTable => withLines(standardLines(), users);

export function identifyJob(
  spectrum: Spectrum,
  peaks: readonly EnergyPeak[],
  users: LineTable,
  toleranceKev: number | undefined,
): Identification {
  return explainSpectrum(spectrum, peaks, tableWith(users), toleranceKev);
}
