// Spectra as arrays: one array for a spectrum, and an array of rows for a matrix.
import { ask, give, take } from './host.js';

type Values = ArrayLike<number> | ArrayLike<number>[];

interface Spectrum {
  dims?: number[];
  counts: Values;
  errors?: Values | 'counting' | null;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

function taken(index: number, [width = 0, height]: number[]): Values {
  if (height === undefined) return Array.from(take(index, 0, width));
  return Array.from({ length: height }, (_, y) => take(index, y * width, width));
}

export function readSpectrum(name: string): Spectrum {
  const facts = ask('readSpectrum', { name }) as { dims: number[]; errors: 'counting' | 'stored' | null };
  const { dims, errors } = facts;
  return { ...facts, counts: taken(0, dims), errors: errors === 'stored' ? taken(1, dims) : errors };
}

/** Checks the values, and gives their rows. */
function rowsOf(values: unknown, what: string): ArrayLike<number>[] {
  if (!isList(values) || values.length === 0) throw new Error(`Give the ${what} as an array, or an array of rows`);
  const rows = isList(values[0]) ? Array.from(values) : [values];
  return rows.map((row, y) => {
    if (!isList(row) || row.length !== (rows[0] as ArrayLike<unknown>).length) {
      throw new Error(`Row ${y} of the ${what} is not as long as the first`);
    }
    for (let x = 0; x < row.length; x++) {
      if (!Number.isFinite(row[x])) {
        throw new Error(`${what}${row === values ? '' : `[${y}]`}[${x}] is ${String(row[x])}, which is no number`);
      }
    }
    return row as ArrayLike<number>;
  });
}

export function writeSpectrum(name: string, given: Spectrum | Values, options: object = {}): unknown {
  const { counts, errors, ...facts } = isList(given) ? ({ counts: given } as Spectrum) : { ...given };
  const arrays = [rowsOf(counts, 'counts'), ...(isList(errors) ? [rowsOf(errors, 'errors')] : [])];
  const width = arrays[0]?.[0]?.length;
  const dims = isList(counts[0]) ? [width, counts.length] : [width];
  arrays.forEach((rows, index) => rows.forEach((row) => give(index, row)));
  return ask('writeSpectrum', {
    ...options,
    name,
    spectrum: { ...facts, dims, errors: isList(errors) ? 'stored' : errors },
  });
}
