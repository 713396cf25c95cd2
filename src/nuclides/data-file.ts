import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { packageFile } from '../common/package.js';

/** The cells of each nuclide in a file of data/, still as JSON. data/README.md describes them. */
export function cellsByNuclide(file: string): Map<string, string[]> {
  const rows = gunzipSync(readFileSync(packageFile('src', 'nuclides', 'data', file)))
    .toString('latin1')
    .split('\n');
  return new Map(
    rows.map((row) => {
      const [name = '', ...cells] = row.split('\t');
      return [name, cells];
    }),
  );
}
