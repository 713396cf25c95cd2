// The spectra that an outside program wrote. What it leaves unsaid is taken from the spectrum that it was given, but
// only where that cannot be wrong.
import { at } from '../../common/collections.js';
import { counted } from '../../common/words.js';
import type { Counts } from '../../spectra/items.js';
import { areCounts, hasNegative } from '../../spectra/spectrum.js';
import type { PassedSpectrum, WrittenSpectrum } from '../spectrum-exchange.js';
import { type Block, numberIn, readBlocks, unreadable } from './read-blocks.js';
import { headingText, OTHER, UNKNOWN } from './spectrum-text.js';

/** awk and C print six digits unless they are told otherwise. */
const PRINTING_ERROR = 1e-5;
const MAX_TITLE_LENGTH = 1000;

interface Channels {
  dims: number[];
  /** Undefined where the rows have no channel numbers. */
  first: number | undefined;
  counts: Float64Array;
  errors: Float64Array | undefined;
}

export function readSpectra(output: Buffer, given: readonly PassedSpectrum[]): PassedSpectrum[] {
  const blocks = readBlocks(output);
  if (blocks.length === 0 || blocks.some(({ width }) => width === 0)) throw unreadable('there are no rows of numbers');
  return blocks.map((block) => {
    const name = block.headings.get('spectrum')?.text;
    const named = given.length === 1 ? given : given.filter(({ facts }) => headingText(facts.name ?? '') === name);
    return spectrumOf(block, named.length === 1 ? named[0] : undefined);
  });
}

/** Undefined if the heading is absent, and null if it says that nothing is known. */
function numbersOf({ headings }: Block, name: string, most: number, test: RegExp = /./): number[] | null | undefined {
  const heading = headings.get(name);
  if (!heading) return undefined;
  if (heading.text.toLowerCase() === UNKNOWN) return null;
  const words = heading.text.split(/\s+/);
  const numbers = words.map((word) => numberIn(word, heading.line));
  if (numbers.length > most || !numbers.every((each) => test.test(String(each))))
    throw unreadable(`${name} cannot be ${numbers.slice(0, 3).join(' ')}`, heading.line);
  return numbers;
}

function spectrumOf(block: Block, source: PassedSpectrum | undefined): PassedSpectrum {
  const was: Partial<WrittenSpectrum> = source?.facts ?? {};
  const { dims, first: numbered, counts, errors } = channelsOf(block, was.dims);
  const isSameSize = String(dims) === String(was.dims);
  const stated = numbersOf(block, 'first', 1, /^-?\d+$/)?.[0];
  if (numbered !== undefined && stated !== undefined && numbered !== stated)
    throw unreadable(`its heading says that channel ${stated} is the first, and its rows begin at ${numbered}`);
  const first = numbered ?? stated ?? (isSameSize ? (was.first ?? 0) : 0);
  // Fewer channels may be a part of the spectrum or all of it in wider bins, and only the program knows which.
  const hasSameChannels = isSameSize && first === (was.first ?? 0);
  const isOther = block.headings.get('calibration')?.text === OTHER;
  const calibration = isOther ? undefined : numbersOf(block, 'calibration', Infinity);
  // The old calibration would lend its form and its unit to the new coefficients.
  const replacesOther = calibration !== undefined && source?.otherCalibration !== undefined;
  const seconds = (name: 'live_time' | 'real_time'): number | null => {
    const said = numbersOf(block, name, 1, /^\d/);
    return (said === undefined ? was[name] : said?.[0]) ?? null;
  };
  const title = block.headings.get('title')?.text;
  const kind = kindOfErrors(block, counts, errors, source);
  const facts: WrittenSpectrum = {
    // The name brings back what a script does not see, such as the efficiency, when the spectrum is written.
    name: hasSameChannels && !replacesOther ? was.name : undefined,
    title:
      (title === undefined || title === headingText(was.title ?? '') ? was.title : title.slice(0, MAX_TITLE_LENGTH)) ||
      null,
    dims,
    first,
    calibration: calibration === undefined && hasSameChannels ? (was.calibration ?? null) : (calibration ?? null),
    live_time: seconds('live_time'),
    real_time: seconds('real_time'),
    errors: kind,
  };
  return { facts, arrays: [narrowed(counts), ...(errors && kind === 'stored' ? [errors] : [])] };
}

const narrowed = (counts: Float64Array): Counts =>
  counts.every((count) => count === count >>> 0) ? new Uint32Array(counts) : counts;

function channelsOf(block: Block, givenDims: number[] | undefined): Channels {
  const { values, width } = block;
  const rows = values.length / width;
  const stated = numbersOf(block, 'dims', 2, /^[1-9]\d*$/);
  const dims = stated ?? (givenDims?.length === 2 && width === givenDims[0] ? givenDims : [rows]);
  const shape = `${counted(rows, 'row')} of ${counted(width, 'number')}`;
  const misfit = `it has ${shape}, which does not fit "# dims: ${dims.join(' ')}"`;
  if (dims.length === 2) {
    const size = at(dims, 0) * at(dims, 1);
    // Twice the rows are the counts and their errors only if the heading says so.
    const hasErrors = block.headings.get('errors')?.text === 'stored';
    if (width !== dims[0] || values.length !== (hasErrors ? 2 * size : size))
      throw unreadable(hasErrors ? `${misfit} with stored errors` : misfit);
    const all = new Float64Array(values);
    return { dims, first: undefined, counts: all.slice(0, size), errors: hasErrors ? all.slice(size) : undefined };
  }
  if (width > 3) throw unreadable(`it has ${shape}, and a matrix needs the heading "# dims: ${width} ${rows}"`);
  if (rows !== dims[0])
    throw unreadable(
      `${misfit}: a program that changes the channels must also write new dims, first and calibration headings`,
    );
  const column = (index: number): Float64Array =>
    new Float64Array(rows).map((_, row) => at(values, row * width + index));
  if (width === 1) return { dims, first: undefined, counts: column(0), errors: undefined };
  const channels = column(0);
  const first = at(channels, 0);
  const stray = channels.findIndex((channel, row) => !Number.isInteger(channel) || channel !== first + row);
  if (stray >= 0)
    throw unreadable(
      `the first column must be channels that rise by 1, and row ${stray + 1} has ${at(channels, stray)}`,
    );
  return { dims, first, counts: column(1), errors: width === 3 ? column(2) : undefined };
}

function kindOfErrors(
  { headings }: Block,
  counts: Float64Array,
  errors: Float64Array | undefined,
  source: PassedSpectrum | undefined,
): WrittenSpectrum['errors'] {
  const heading = headings.get('errors');
  if (heading && !['counting', 'stored', UNKNOWN].includes(heading.text))
    throw unreadable(`errors must be counting, stored or ${UNKNOWN}`, heading.line);
  if (errors && hasNegative(errors)) throw unreadable('an error is negative');
  const said = heading?.text ?? (source ? source.facts.errors : 'counting');
  // Counts that had been shared between channels were fractional already, and had counting errors all the same.
  const wasShared = source?.facts.errors === 'counting' && !areCounts(at(source.arrays, 0));
  const isCounting = said === 'counting' && (areCounts(counts) || (wasShared && !hasNegative(counts)));
  if (!errors) return isCounting ? 'counting' : null;
  const isRoot = (error: number, index: number): boolean =>
    Math.abs(error - Math.sqrt(at(counts, index))) <= PRINTING_ERROR * error;
  return isCounting && errors.every(isRoot) ? 'counting' : 'stored';
}
