/**
 * The hits of one parameter in one block. The sorter works a column at a time, and not an event at a time, so that
 * every loop is short and does one thing. Event n has the entries from `ends[n - 1]`, or 0, up to `ends[n]`.
 */
export class Column {
  count = 0;
  eventCount = 0;
  /** Which of the family each entry belongs to, from 0. */
  members: Int32Array = new Int32Array(0);
  values: Int32Array = new Int32Array(0);
  ends: Int32Array = new Int32Array(0);

  /** Makes room, with one entry to spare for loops that write before they decide. */
  reserve(entries: number, eventCount: number): this {
    this.members = withRoom(this.members, entries + 1);
    this.values = withRoom(this.values, entries + 1);
    this.ends = withRoom(this.ends, eventCount);
    this.eventCount = eventCount;
    return this;
  }

  fill(members: Int32Array, values: Int32Array, ends: Int32Array): void {
    this.reserve(members.length, ends.length).count = members.length;
    this.members.set(members);
    this.values.set(values);
    this.ends.set(ends);
  }

  /** Takes on the hits of another column, to give them values of its own. */
  follow({ count, eventCount, members, ends }: Column): this {
    this.count = count;
    this.eventCount = eventCount;
    this.members = members;
    this.ends = ends;
    this.values = withRoom(this.values, count);
    return this;
  }

  tallyMembers(tallies: Float64Array): void {
    const { members, count } = this;
    for (let entry = 0; entry < count; entry++) {
      const member = members[entry] ?? 0;
      tallies[member] = (tallies[member] ?? 0) + 1;
    }
  }
}

/** The column for the current block. */
export type Source = () => Column;

/** What it held is not kept. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  return array.length >= length ? array : new Int32Array(Math.ceil(1.5 * length));
}

/** Calls `visit` with the values of each pair of hits in an event. `own` pairs are those of one member. */
export function eachPair(
  x: Column,
  y: Column,
  { others, own }: { others: boolean; own: boolean },
  visit: (x: number, y: number, event: number, member: number) => void,
): void {
  for (let event = 0, xEntry = 0, yStart = 0; event < x.eventCount; yStart = y.ends[event++] ?? 0) {
    for (; xEntry < (x.ends[event] ?? 0); xEntry++) {
      const member = x.members[xEntry] ?? 0;
      for (let yEntry = yStart; yEntry < (y.ends[event] ?? 0); yEntry++) {
        const paired = y.members[yEntry] === member ? own : others;
        if (paired) visit(x.values[xEntry] ?? 0, y.values[yEntry] ?? 0, event, member);
      }
    }
  }
}
