// Passes over all the channels of a spectrum, as work that can pause.
import { MIN_COUNTED_BYTES } from '../common/task.js';
import type { Counts } from './items.js';
import { extremesOf, hasNegative, totalOf } from './spectrum.js';
import { inPieces, PIECE_CALLS, type Work } from './turns.js';

export type CountsType<Values extends Counts = Counts> = (new (length: number) => Values) & {
  BYTES_PER_ELEMENT: number;
};

export const typeOf = <Values extends Counts>(values: Values): CountsType<Values> =>
  values.constructor as CountsType<Values>;

/** Every array that can be as large as a matrix is made here, so that it counts against the budget of memory. */
export function* allocating<Values extends Counts>(Type: CountsType<Values>, length: number): Work<Values> {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  if (bytes >= MIN_COUNTED_BYTES) yield bytes;
  return new Type(length);
}

export function* copying<Values extends Counts>(values: Counts, Type: CountsType<Values>): Work<Values> {
  const copy = yield* allocating(Type, values.length);
  yield* inPieces(values.length, (start, end) => copy.set(values.subarray(start, end), start));
  return copy;
}

/** Changes the values where they are. */
export function* mapping(values: Float64Array, change: (value: number) => number): Work<Float64Array> {
  yield* inPieces(values.length, (start, end) => {
    for (let index = start; index < end; index++) values[index] = change(values[index] ?? 0);
  });
  return values;
}

export function* totalling(values: Counts): Work<number> {
  let total = 0;
  yield* inPieces(values.length, (start, end) => (total += totalOf(values.subarray(start, end))));
  return total;
}

export function* findingExtremes(values: Counts): Work<{ low: number; high: number }> {
  let [low, high] = [Infinity, -Infinity];
  yield* inPieces(values.length, (start, end) => {
    const own = extremesOf(values, start, end);
    [low, high] = [Math.min(low, own.low), Math.max(high, own.high)];
  });
  return { low, high };
}

export function* allFinite(values: Float64Array): Work<boolean> {
  let finite = true;
  yield* inPieces(values.length, (start, end) => {
    for (let index = start; index < end && finite; index++) finite = Number.isFinite(values[index]);
  });
  return finite;
}

/** Whether an array of this type would hold each of the values exactly. */
export function* allFit(values: Counts, Type: CountsType): Work<boolean> {
  if (values instanceof Type) return true;
  let fit = true;
  yield* inPieces(values.length, (start, end) => {
    if (!fit) return;
    const held = new Type(end - start);
    held.set(values.subarray(start, end));
    for (let index = 0; index < held.length && fit; index++) fit = held[index] === values[start + index];
  });
  return fit;
}

export function* tabulating(length: number, valueAt: (index: number) => number): Work<Float64Array> {
  const values = yield* allocating(Float64Array, length);
  const fill = (start: number, end: number): void => {
    for (let index = start; index < end; index++) values[index] = valueAt(index);
  };
  yield* inPieces(length, fill, PIECE_CALLS);
  return values;
}

export function* findingNegative(counts: Counts): Work<boolean> {
  let found = false;
  yield* inPieces(counts.length, (start, end) => (found ||= hasNegative(counts.subarray(start, end))));
  return found;
}

/** `Buffer.concat`, for parts as large as a matrix. */
export function* joining(parts: readonly Uint8Array[]): Work<Buffer> {
  const bytes = parts.reduce((sum, { length }) => sum + length, 0);
  if (bytes >= MIN_COUNTED_BYTES) yield bytes;
  const whole = Buffer.allocUnsafe(bytes);
  let place = 0;
  for (const part of parts) {
    yield* inPieces(part.length, (start, end) => whole.set(part.subarray(start, end), place + start));
    place += part.length;
    yield;
  }
  return whole;
}
