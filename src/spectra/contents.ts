// Channels, blocks and errors. A block runs on from its first channel as the counts are stored, x fastest.
// Writing gives a new spectrum and leaves the old one as it was.
import { at } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import {
  allFit,
  allocating,
  copying,
  findingExtremes,
  findingNegative,
  mapping,
  tabulating,
  typeOf,
} from './arrays.js';
import type { Counts, Spectrum } from './items.js';
import { channelsOf, contains } from './spectrum.js';
import { atOnce, inPieces, type Work } from './turns.js';

/** A channel number, or one for each axis. */
export type Channel = number | readonly number[];

export const AXIS_NAMES = ['x', 'y', 'z'] as const;

export function axisName(index: number): string {
  return AXIS_NAMES[index] ?? `axis ${index + 1}`;
}

export function startOf({ axes, counts }: Spectrum, channel: Channel, count: number): number {
  const numbers = typeof channel === 'number' ? [channel] : channel;
  if (numbers.length !== axes.length) {
    throw new UserError(`Give one channel number for each axis, such as ${axes.map(({ first }) => first).join(',')}`);
  }
  const start = axes.reduceRight((index, axis, dimension) => {
    const [number, range] = [at(numbers, dimension), channelsOf(axis)];
    if (Number.isInteger(number) && contains(range, number)) return index * axis.length + number - axis.first;
    throw new UserError(
      `There is no channel ${number}: ${axisName(dimension)} runs from ${range.first} to ${range.last}`,
    );
  }, 0);
  if (Number.isInteger(count) && count >= 0 && start + count <= counts.length) return start;
  throw new UserError(
    `A block of ${count} does not fit: there are only ${counts.length - start} channels from ${numbers.join(',')} on`,
  );
}

export function readBlock(spectrum: Spectrum, from: Channel, count = 1): Counts {
  const start = startOf(spectrum, from, count);
  return spectrum.counts.slice(start, start + count);
}

/** By its place in `counts`. Zero if the spectrum has no errors. */
export function errorAt({ counts, errors }: Spectrum, index: number): number {
  return errors === 'counting' ? Math.sqrt(counts[index] ?? 0) : (errors?.[index] ?? 0);
}

/** Standard errors, or null if the spectrum has none. */
export function readErrors(spectrum: Spectrum, from: Channel, count = 1): Float64Array | null {
  const start = startOf(spectrum, from, count);
  return spectrum.errors && new Float64Array(count).map((_, index) => errorAt(spectrum, start + index));
}

/** Every channel's error, in an array of its own. Zeros if the spectrum has none. */
export function* explicitErrors({ counts, errors }: Spectrum): Work<Float64Array> {
  if (errors === 'counting') return yield* mapping(yield* copying(counts, Float64Array), Math.sqrt);
  return errors ? yield* copying(errors, Float64Array) : yield* allocating(Float64Array, counts.length);
}

function checking(values: ArrayLike<number>, isValid: (value: number) => boolean, rule: string): Work<Float64Array> {
  return tabulating(values.length, (index) => {
    const value = values[index] ?? NaN;
    if (!isValid(value)) throw new UserError(rule);
    return value;
  });
}

const placing = (block: Float64Array, into: Counts, first: number): Work =>
  inPieces(block.length, (start, end) => into.set(block.subarray(start, end), first + start));

/** A negative count cannot have a counting error, so writing one makes the errors explicit, as they stood. */
export function* writingBlock(spectrum: Spectrum, from: Channel, values: ArrayLike<number>): Work<Spectrum> {
  const start = startOf(spectrum, from, values.length);
  const block = yield* checking(values, Number.isFinite, 'A count must be a finite number');
  const counts = yield* widenedFor(spectrum.counts, block);
  yield* placing(block, counts, start);
  const errors =
    spectrum.errors === 'counting' && (yield* findingNegative(block))
      ? yield* explicitErrors(spectrum)
      : spectrum.errors;
  return { ...spectrum, counts, errors };
}

export const writeBlock = atOnce(writingBlock);

export function* writingErrors(spectrum: Spectrum, from: Channel, values: ArrayLike<number>): Work<Spectrum> {
  const start = startOf(spectrum, from, values.length);
  const block = yield* checking(values, (error) => error >= 0 && error < Infinity, 'An error must be zero or more');
  const errors = yield* explicitErrors(spectrum);
  yield* placing(block, errors, start);
  return { ...spectrum, errors };
}

export const writeErrors = atOnce(writingErrors);

const WIDENING = [Int16Array, Uint16Array, Int32Array, Uint32Array] as const;

/** A copy of the counts in a type that also holds each of the values exactly. */
export function* widenedFor(counts: Counts, values: Counts): Work<Counts> {
  if (yield* allFit(values, typeOf(counts))) return yield* copying(counts, typeOf(counts));
  const floating = counts instanceof Float32Array || counts instanceof Float64Array;
  const { low, high } = yield* findingExtremes(counts);
  for (const Type of floating ? [] : WIDENING) {
    const isWider = Type.BYTES_PER_ELEMENT >= counts.BYTES_PER_ELEMENT;
    if (isWider && (yield* allFit(Float64Array.of(low, high), Type)) && (yield* allFit(values, Type)))
      return yield* copying<Counts>(counts, Type);
  }
  return yield* copying(counts, Float64Array);
}
