// Passes over all the channels of a spectrum, as work that can pause.
import type { Counts } from './items.js';
import { extremesOf, totalOf } from './spectrum.js';
import { inPieces, type Work } from './turns.js';

const MIN_COUNTED_BYTES = 2 ** 20;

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
  yield* inPieces(length, (start, end) => {
    for (let index = start; index < end; index++) values[index] = valueAt(index);
  });
  return values;
}
