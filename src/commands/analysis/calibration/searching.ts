// The peaks and the gamma-ray lines that these commands start from.
import type { Peak } from '../../../analysis/identification/energy-peaks.js';
import { UserError } from '../../../common/errors.js';
import { existsSync } from '../../../common/file-system.js';
import { readTextFile } from '../../../common/text-file.js';
import { nuclideNamed, standardLines } from '../../../nuclides/line-table.js';
import { keyOf, type LineTable, type Nuclide, withLines } from '../../../nuclides/lines.js';
import { parseLines } from '../../../nuclides/read-lines.js';
import { kindOf } from '../../../spectra/item-types.js';
import type { Counts, Spectrum } from '../../../spectra/items.js';
import { option, type Value } from '../../../syntax/params.js';
import { compute } from '../../../workspace/compute.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';
import { fileName, type NamedFile } from '../../core/file-values.js';

const OWN_LINES = 'lines.tsv';
const MAX_SOURCES = 40;
const searched = new WeakMap<Counts, { errors: Spectrum['errors']; first: number | undefined; peaks: Peak[] }>();

export function onASpectrum({ workspace }: Context): boolean {
  const item = workspace.boxes.current?.current.item;
  return item !== undefined && kindOf(item) === 'spectrum1d';
}

/** In order of channel. What a dataset holds is never changed, so one search serves every later command. */
export async function peaksIn(context: Context, spectrum: Spectrum): Promise<Peak[]> {
  const { counts, errors } = spectrum;
  const [known, first] = [searched.get(counts), spectrum.axes[0]?.first];
  if (known && known.errors === errors && known.first === first) return known.peaks;
  const { peaksOf: work } = await import('../../../analysis/calibration/jobs.js');
  context.progress('Finding the peaks');
  const peaks = await compute<[Spectrum], Peak[]>(context, {
    module: 'analysis/calibration/jobs',
    name: 'peaksOf',
    work,
    input: [spectrum],
    long: true,
  });
  searched.set(counts, { errors, first, peaks });
  return peaks;
}

export const lines = option(fileName('file'));

/** The standard table, then any lines.tsv in the current directory, then the file that was named. */
export function lineTable(context: Context, named?: NamedFile): LineTable {
  const own = { name: OWN_LINES, path: databaseOf(context).resolve(OWN_LINES) };
  return [existsSync(own.path) ? own : undefined, named].reduce(
    (table, file) =>
      file ? withLines(table, parseLines(readTextFile(file.path, undefined, file.name), file.name)) : table,
    standardLines(),
  );
}

export const nuclides: Value<string[]> = {
  label: 'nuclides',
  list: true,
  complete: (typed) => standardLines().map(({ name }) => typed.slice(0, typed.lastIndexOf(',') + 1) + name),
  parse(typed) {
    const names = typed.split(/[,+]/).map((name) => name.trim());
    if (names.includes('') || names.length > MAX_SOURCES) {
      throw new UserError(`Give from 1 to ${MAX_SOURCES} nuclides, such as Eu-152 or Co-60,Cs-137`);
    }
    if (new Set(names.map(keyOf)).size < names.length) throw new UserError('A nuclide is named twice');
    return names;
  },
};

export function sourcesNamed(context: Context, names: readonly string[], file?: NamedFile): Nuclide[] {
  const table = lineTable(context, file);
  return names.map((name) => nuclideNamed(name, table));
}
