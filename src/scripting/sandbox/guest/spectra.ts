// Spectra as arrays: one array for a spectrum, and an array of rows for a matrix.
import { ask, give, take } from './host.js';

type Values = ArrayLike<number> | ArrayLike<number>[];

export interface Facts {
  dims: number[];
  errors: 'counting' | 'stored' | null;
}

export interface Spectrum {
  dims?: number[];
  counts: Values;
  errors?: Values | 'counting' | null;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

function taken(index: number, [width = 0, height]: number[]): Values {
  if (height === undefined) return Array.from(take(index, 0, width));
  return Array.from({ length: height }, (_, y) => take(index, y * width, width));
}

/** The spectra whose counts came with the last answer. */
export function spectraTaken(all: Facts[]): Spectrum[] {
  let index = 0;
  return all.map((facts) => {
    const { dims, errors } = facts;
    return { ...facts, counts: taken(index++, dims), errors: errors === 'stored' ? taken(index++, dims) : errors };
  });
}

export function readSpectrum(name: string): Spectrum | undefined {
  return spectraTaken([ask('readSpectrum', { name }) as Facts])[0];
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
        throw new Error(`${what}${row === values ? '' : `[${y}]`}[${x}] is ${String(row[x])}, which is not a number`);
      }
    }
    return row as ArrayLike<number>;
  });
}

/** Sends the counts of spectra with the next `ask`, and gives the rest of each. A name stays as it is. */
export function given(all: (Spectrum | Values | string)[]): unknown[] {
  const arrays: ArrayLike<number>[][] = [];
  const described = all.map((each) => {
    if (typeof each === 'string') return each;
    const { counts, errors, ...facts } = isList(each) ? ({ counts: each } as Spectrum) : { ...each };
    if ((errors as unknown) === 'stored') throw new Error('Give the errors as an array, or an array of rows');
    const rows = rowsOf(counts, 'counts');
    arrays.push(rows, ...(isList(errors) ? [rowsOf(errors, 'errors')] : []));
    const width = rows[0]?.length;
    const dims = isList(counts[0]) ? [width, counts.length] : [width];
    return { ...facts, dims, errors: isList(errors) ? 'stored' : errors };
  });
  // Only when all have been checked, or some would be left to go with another request.
  arrays.forEach((rows, index) => rows.forEach((row) => give(index, row)));
  return described;
}

export function writeSpectrum(name: string, spectrum: Spectrum | Values, options: object = {}): unknown {
  return ask('writeSpectrum', { ...options, name, spectrum: given([spectrum])[0] });
}
