// A combination of more spectra than should be held at once. It cannot follow its terms, as it does not keep them.
import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { at } from '../../common/collections.js';
import { attempt, UserError } from '../../common/errors.js';
import { sizeOfFile } from '../../common/text-file.js';
import { printable } from '../../common/words.js';
import { memoryOf } from '../../spectra/database/live.js';
import { namesLive, selectionIn, spell } from '../../spectra/database/names.js';
import { asSpectrum } from '../../spectra/edits.js';
import { withoutFormat } from '../../spectra/extensions.js';
import { kindOfName, SPECTRUM_KINDS } from '../../spectra/item-types.js';
import type { Spectrum } from '../../spectra/items.js';
import { adderFor } from '../../spectra/operations/combine.js';
import { eachInTurn, inTurns, type Work } from '../../spectra/turns.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { type Dataset, MIB } from './dataset.js';
import type { CombineSettings } from './recipes.js';

/** A spectrum by its name in the database, or one that a box holds. */
export type Source = string | Dataset;

/** All of a spectrum but its counts. */
export interface Outline {
  name: string;
  item: Spectrum;
  source: Source;
}

/** Two spectra are always kept, so that a subtraction can be tuned with COEFFICIENT. */
const MAX_KEPT = { spectra: 2, bytes: 64 * MIB };

export function* isLargeSum(context: LoginContext, sources: readonly Source[]): Work<boolean> {
  const database = databaseOf(context);
  const names = new Set(sources.filter((source) => typeof source === 'string'));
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

async function read(context: LoginContext, source: Source): Promise<Spectrum> {
  return asSpectrum(typeof source === 'string' ? await databaseOf(context).read(source, SPECTRUM_KINDS) : source.item);
}

/** Each spectrum is read twice. This first time gives the ranges and calibrations, which settle those of the result. */
export async function outlinesOf(context: LoginContext, sources: readonly Source[]): Promise<Outline[]> {
  const known = new Map<Source, Spectrum>();
  const outlines: Outline[] = [];
  for await (const source of eachInTurn(sources, context)) {
    const key = typeof source === 'string' ? databaseOf(context).fullName(source) : source;
    const item = known.get(key) ?? outlineOf(await read(context, source));
    known.set(key, item);
    outlines.push({ name: nameOf(source), item, source });
  }
  return outlines;
}

export async function largeSum(
  context: LoginContext,
  outlines: readonly Outline[],
  settings: CombineSettings,
): Promise<Spectrum> {
  const sources = new Map(outlines.map(({ item, source }) => [item, source]));
  const terms = settings.map((term, index) => ({ ...term, spectrum: at(outlines, index).item }));
  const { needed, add, result } = await inTurns(adderFor(terms), context);
  for await (const outline of eachInTurn(needed, context)) {
    const source = sources.get(outline) ?? '';
    const whole = await read(context, source);
    if (!isDeepStrictEqual(outlineOf(whole), outline))
      throw new UserError(`${nameOf(source)} was changed meanwhile: try again`);
    await inTurns(add(outline, whole), context, 'Making sum');
  }
  return (await inTurns(result(), context, 'Making sum')).spectrum;
}

function outlineOf({ errors, ...spectrum }: Spectrum): Spectrum {
  return {
    ...spectrum,
    counts: new Int32Array(),
    errors: errors === null || errors === 'counting' ? errors : new Float64Array(),
  };
}

function nameOf(source: Source): string {
  if (typeof source !== 'string') return source.name;
  const { file, ...part } = selectionIn(source);
  return printable(spell({ file: (namesLive(file) ? 'live/' : '') + withoutFormat(posix.basename(file)), ...part }));
}
