// The table of gamma-ray lines that ships with egam.
import { UserError } from '../common/errors.js';
import { packageFile } from '../common/package.js';
import { readTextFile } from '../common/text-file.js';
import { listed } from '../common/words.js';
import { keyOf, type LineTable, type Nuclide } from './lines.js';
import { parseLines } from './read-lines.js';

let standard: LineTable | undefined;

/** The IAEA's decay data standards, from config/lines.tsv. */
export function standardLines(): LineTable {
  return (standard ??= parseLines(readTextFile(packageFile('config', 'lines.tsv')), 'config/lines.tsv'));
}

export function nuclideNamed(name: string, table = standardLines()): Nuclide {
  const found = table.find((nuclide) => keyOf(nuclide.name) === keyOf(name));
  if (found) return found;
  const elementOf = (each: string): string | undefined => /^[a-z]+/.exec(keyOf(each))?.[0];
  const kin = table.map((nuclide) => nuclide.name).filter((other) => elementOf(other) === elementOf(name));
  const advice = kin.length > 0 ? `it has ${listed(kin.slice(0, 6), 'and')}` : 'LINES lists those that it has';
  throw new UserError(`The line table has no ${name}: ${advice}`);
}
