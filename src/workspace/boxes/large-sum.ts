// A combination of more spectra than should be held at once. It cannot follow its terms, as it does not keep them.
import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { attempt, UserError } from '../../common/errors.js';
import { sizeOfFile } from '../../common/text-file.js';
import { printable } from '../../common/words.js';
import { memoryOf } from '../../spectra/database/live.js';
import { namesLive, selectionIn, spell, stemOf } from '../../spectra/database/names.js';
import { asSpectrum } from '../../spectra/edits.js';
import { kindOfName, SPECTRUM_KINDS } from '../../spectra/item-types.js';
import type { Spectrum } from '../../spectra/items.js';
import { adderFor, type Term } from '../../spectra/operations/combine.js';
import { eachInTurn, inTurns, type Work } from '../../spectra/turns.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { type Dataset, MIB } from './dataset.js';
import type { CombineSettings } from './recipes.js';

/** A spectrum by its name in the database, or one that a box holds. */
export interface NamedTerm {
  source: string | Dataset;
  coefficient: number;
}

/** Two spectra are always kept, so that a subtraction can be tuned with COEFFICIENT. */
const MAX_KEPT = { spectra: 2, bytes: 64 * MIB };

export function* isLargeSum(context: LoginContext, terms: readonly NamedTerm[]): Work<boolean> {
  const database = databaseOf(context);
  const names = new Set(terms.flatMap(({ source }) => (typeof source === 'string' ? source : [])));
  let bytes = 0;
  for (const name of names.size > MAX_KEPT.spectra ? names : []) {
    yield;
    const { file } = database.selectionIn(name);
    const live = database.liveName(file);
    if (['graph', 'map', 'scaler'].includes(kindOfName(file) ?? '')) return false;
    bytes +=
      live === undefined
        ? attempt(`read ${file}`, () => sizeOfFile(database.resolve(file), file))
        : memoryOf(context.engine?.live.get(live));
  }
  return bytes > MAX_KEPT.bytes;
}

/** Reads each spectrum twice: first for the ranges and calibrations, which settle those of the result, and then to add it. */
export async function largeSum(
  context: LoginContext,
  terms: readonly NamedTerm[],
): Promise<{ spectrum: Spectrum; settings: CombineSettings }> {
  const database = databaseOf(context);
  const read = async (source: NamedTerm['source']): Promise<Spectrum> =>
    asSpectrum(typeof source === 'string' ? await database.read(source, SPECTRUM_KINDS) : source.item);
  const outlines = new Map<unknown, Spectrum>();
  const sources = new Map<Spectrum, NamedTerm['source']>();
  const outlined: Term[] = [];
  for await (const { source, coefficient } of eachInTurn(terms, context)) {
    const key = typeof source === 'string' ? database.fullName(source) : source;
    const spectrum = outlines.get(key) ?? outlineOf(await read(source));
    outlines.set(key, spectrum);
    sources.set(spectrum, source);
    outlined.push({ name: nameOf(source), spectrum, coefficient });
  }
  const { needed, add, result } = await inTurns(adderFor(outlined), context);
  for await (const outline of eachInTurn(needed, context)) {
    const source = sources.get(outline) ?? '';
    const whole = await read(source);
    if (!isDeepStrictEqual(outlineOf(whole), outline))
      throw new UserError(`${nameOf(source)} was changed meanwhile: try again`);
    await inTurns(add(outline, whole), context, 'Making sum');
  }
  const { spectrum } = await inTurns(result(), context, 'Making sum');
  return { spectrum, settings: outlined.map(({ name, coefficient }) => ({ name, coefficient })) };
}

function outlineOf({ errors, ...spectrum }: Spectrum): Spectrum {
  return {
    ...spectrum,
    counts: new Int32Array(),
    errors: errors === null || errors === 'counting' ? errors : new Float64Array(),
  };
}

function nameOf(source: NamedTerm['source']): string {
  if (typeof source !== 'string') return source.name;
  const { file, ...part } = selectionIn(source);
  return printable(spell({ file: (namesLive(file) ? 'live/' : '') + stemOf(posix.basename(file)), ...part }));
}
