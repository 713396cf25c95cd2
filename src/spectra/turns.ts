// Work on a matrix can take seconds, and one thread draws every screen. Copying a matrix to another thread would hold
// them up too, and double its memory, so such work is a generator that pauses every few milliseconds.
import { setImmediate as otherWork } from 'node:timers/promises';
import { UserError } from '../common/errors.js';
import { type TaskControl, UNWATCHED } from '../common/task.js';

/** It yields a number of bytes just before it takes that much memory. */
export type Work<Result = void> = Generator<number | undefined, Result, undefined>;

/** How many channels are dealt with between pauses. */
export const PIECE_CHANNELS = 2 ** 17;
/** The same, for work that calls a function for each. */
export const PIECE_CALLS = 2 ** 13;
const TURN_MS = 10;

/** Calls `each` for stretches that make up `length`. The end of each is one past its last. */
export function* inPieces(length: number, each: (start: number, end: number) => void, piece = PIECE_CHANNELS): Work {
  for (let start = 0; start < length; start += piece) {
    if (start > 0) yield;
    each(start, Math.min(length, start + piece));
  }
}

/** Calls `each` for rows of `width` channels, or for anything else that costs as much. */
export function inRows(rows: number, width: number, each: (row: number) => void): Work {
  const some = (start: number, end: number): void => {
    for (let row = start; row < end; row++) each(row);
  };
  return inPieces(rows, some, Math.ceil(PIECE_CHANNELS / Math.max(1, width)));
}

const isWork = (value: unknown): value is Work<unknown> =>
  Object.prototype.toString.call(value) === '[object Generator]';

/** For a function that gives its result at once where that is always quick. */
export function* asWork<Result>(value: Result | Work<Result>): Work<Result> {
  return isWork(value) ? yield* value : value;
}

export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** The same function without its pauses, for programs that have no screen to keep alive. */
export function atOnce<Args extends unknown[], Result>(
  start: (...args: Args) => Work<Result>,
): (...args: Args) => Result {
  return (...args) => finish(start(...args));
}

let queue = Promise.resolve();

/** All who wait share one turn for each round of the event loop, so that many at once hold the screens no longer than one. */
async function nextTurn({ signal }: TaskControl): Promise<void> {
  await (queue = queue.then(() => otherWork()));
  if (signal.aborted) throw new UserError('Stopped, and nothing was changed');
}

/** Does the work in short turns, between which the screens are served and Ctrl-C is heard. */
export async function inTurns<Result>(work: Work<Result>, control = UNWATCHED, doing = 'Working'): Promise<Result> {
  for (let turn = 1; ; turn++) {
    const endMs = performance.now() + TURN_MS;
    do {
      const step = work.next();
      if (step.done) return step.value;
      if (step.value) await control.claimMemory?.(step.value);
    } while (performance.now() < endMs);
    if (turn === 20) control.progress(doing);
    await nextTurn(control);
  }
}

/** Gives each of many in a turn of its own, with progress. */
export async function* eachInTurn<T>(all: readonly T[], control: TaskControl): AsyncGenerator<T> {
  for (const [index, each] of all.entries()) {
    await nextTurn(control);
    if (index % 100 === 99) control.progress(`${index + 1} of ${all.length}`);
    yield each;
  }
}

/** `map`, for so many that it could hold up the screens. */
export function* mappingEach<T, Result>(all: readonly T[], change: (each: T) => Result): Work<Result[]> {
  const results: Result[] = [];
  for (const each of all) {
    results.push(change(each));
    yield;
  }
  return results;
}

export function mapInTurns<T, Result>(
  all: readonly T[],
  change: (each: T) => Result,
  control = UNWATCHED,
): Promise<Result[]> {
  return inTurns(mappingEach(all, change), control);
}

export function* filtering<T>(all: readonly T[], keep: (each: T) => boolean): Work<T[]> {
  const kept = yield* mappingEach(all, keep);
  return all.filter((_, index) => kept[index]);
}

/** The indexes of some keys, from the least to the greatest. It is a merge sort, as the built-in one cannot pause. */
export function* ordering(keys: Float64Array | readonly string[]): Work<Uint32Array> {
  const { length } = keys;
  let [from, to] = [new Uint32Array(length), new Uint32Array(length)];
  let inOrder = 0;
  const isInOrder = (first = 0, second = 0): boolean => (keys[first] ?? 0) <= (keys[second] ?? 0);
  const begin = (start: number, end: number): void => {
    for (let index = start; index < end; index++) {
      from[index] = index;
      if (index === 0 || isInOrder(index - 1, index)) inOrder++;
    }
  };
  yield* inPieces(length, begin, PIECE_CALLS);
  for (let run = 1; run < length && inOrder < length; run *= 2, [from, to] = [to, from]) {
    let [left, middle, right, last] = [0, 0, 0, 0];
    const merge = (start: number, end: number): void => {
      for (let place = start; place < end; place++) {
        if (place === last) {
          left = place;
          right = middle = Math.min(length, place + run);
          last = Math.min(length, place + 2 * run);
        }
        const takesLeft = right === last || (left < middle && isInOrder(from[left], from[right]));
        to[place] = from[takesLeft ? left++ : right++] ?? 0;
      }
    };
    yield* inPieces(length, merge, PIECE_CALLS);
    yield;
  }
  return from;
}
