// How far the sorters and the recorder have read, in memory that the spy's thread shares, so that a file can wait for them.
import { STREAMS } from '../../../spy/block.js';

/** By stream, the age of the next block that one reader wants. It is 0 for a stream that it does not read. */
export type ReaderPlace = BigInt64Array;

/** Each service has one, and two sorters overlap when the program changes. */
const MOST_READERS = 8;

export function allocatePlaces(): ReaderPlace[] {
  const bytes = STREAMS.length * BigInt64Array.BYTES_PER_ELEMENT;
  return Array.from({ length: MOST_READERS }, () => new BigInt64Array(new SharedArrayBuffer(bytes)));
}

export function notePlace(place: ReaderPlace, stream: number, age: number): void {
  Atomics.store(place, stream - 1, BigInt(age));
}

/** Infinity if only other streams are read, and undefined if there is no reader at all. */
export function slowestReader(places: readonly ReaderPlace[], stream: number): number | undefined {
  const taken = places.filter((place) => place.some((age) => age > 0n));
  const ages = taken.map((place) => Number(Atomics.load(place, stream - 1)) || Infinity);
  return ages.length > 0 ? Math.min(...ages) : undefined;
}
