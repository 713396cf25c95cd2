import type { Kernels } from './kernels.js';

const [COUNT, EVENT_COUNT] = [4, 5];

/**
 * The hits of one parameter in one batch of events. The sorter works a column at a time, and not an event at a time, so
 * that every loop is short and does one thing. Event n has the entries from `ends[n - 1]`, or 0, up to `ends[n]`.
 */
export class Column {
  /** Which of the family each entry belongs to, from 0. */
  members: Int32Array;
  values: Int32Array;
  /** The low 32 bits of each hit's time in ticks, which give the differences within an event. Without a clock they are 0. */
  times: Int32Array;
  ends: Int32Array;
  /** Where the kernels find the column. */
  readonly at: number;
  readonly #record: Int32Array;

  constructor(readonly kernels: Kernels) {
    this.#record = kernels.int32(6);
    this.at = this.#record.byteOffset;
    this.members = this.values = this.times = this.ends = kernels.int32(0);
  }

  get count(): number {
    return this.#record[COUNT] ?? 0;
  }

  set count(count: number) {
    this.#record[COUNT] = count;
  }

  get eventCount(): number {
    return this.#record[EVENT_COUNT] ?? 0;
  }

  /** Makes room, with one entry to spare for loops that write before they decide. */
  reserve(entries: number, eventCount: number): this {
    const { kernels } = this;
    if (this.members.length <= entries) {
      this.members = kernels.withRoom(this.members, entries + 1);
      this.values = kernels.withRoom(this.values, entries + 1);
      this.times = kernels.withRoom(this.times, entries + 1);
    }
    this.ends = kernels.withRoom(this.ends, eventCount);
    return this.#publish(eventCount);
  }

  /** Makes room for its own hits, in events whose ends are kept elsewhere. */
  reserveFor(entries: number, ends: Int32Array, eventCount: number): this {
    this.ends = ends;
    return this.reserve(entries, eventCount);
  }

  /** Takes on the hits of another column, to give them values of its own. */
  follow({ count, eventCount, members, times, ends }: Column): this {
    [this.count, this.members, this.times, this.ends] = [count, members, times, ends];
    this.values = this.kernels.withRoom(this.values, count);
    return this.#publish(eventCount);
  }

  #publish(eventCount: number): this {
    const record = this.#record;
    record[0] = this.members.byteOffset;
    record[1] = this.values.byteOffset;
    record[2] = this.times.byteOffset;
    record[3] = this.ends.byteOffset;
    record[EVENT_COUNT] = eventCount;
    return this;
  }
}

/** The column for the current batch. */
export type Source = () => Column;

export function startOf(ends: Int32Array, event: number): number {
  return event === 0 ? 0 : (ends[event - 1] ?? 0);
}

/** Which hits of two columns make pairs: those of different members, and those of one. */
export interface PairRule {
  others: boolean;
  own: boolean;
}

/** Calls `visit` with the entries of each pair of hits in an event. */
export function eachPair(
  x: Column,
  y: Column,
  { others, own }: PairRule,
  visit: (xEntry: number, yEntry: number, event: number) => void,
): void {
  const { eventCount } = x;
  for (let event = 0, xEntry = 0, yStart = 0; event < eventCount; yStart = y.ends[event++] ?? 0) {
    for (; xEntry < (x.ends[event] ?? 0); xEntry++) {
      const member = x.members[xEntry] ?? 0;
      for (let yEntry = yStart; yEntry < (y.ends[event] ?? 0); yEntry++) {
        if (y.members[yEntry] === member ? own : others) visit(xEntry, yEntry, event);
      }
    }
  }
}

/** How many ticks the hit of y came after that of x. */
export function delayOf(x: Column, xEntry: number, y: Column, yEntry: number): number {
  return ((y.times[yEntry] ?? 0) - (x.times[xEntry] ?? 0)) | 0;
}
