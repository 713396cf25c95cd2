import { UserError } from '../common/errors.js';
import type { ChannelRange, Window2d } from '../spectra/items.js';
import { rowInside } from '../spectra/operations/polygon.js';
import { contains } from '../spectra/spectrum.js';
import { Column, eachPair, withRoom } from './column.js';
import type { Gate, Window } from './program/program.js';

type Test = (x: number, y: number) => boolean;

const ANY_CHANNEL = { first: -Infinity, last: Infinity };
const MAX_ROWS_KEPT = 2 ** 16;

const rangesOf = (window: Window, background: boolean): ChannelRange[] =>
  window.type === 'window1d' ? window.gates.filter((gate) => gate.background === background) : [];

export const hasBackground = (window: Window): boolean => rangesOf(window, true).length > 0;

function testFor(window: Window, background: boolean): Test {
  if (window.type === 'window2d') return polygonTest(window);
  const ranges = rangesOf(window, background);
  return (x) => within(ranges, x);
}

/** A channel counts once however many ranges hold it. */
function widthOf(ranges: readonly ChannelRange[]): number {
  let [width, reached] = [0, -Infinity];
  for (const { first, last } of ranges.toSorted((a, b) => a.first - b.first)) {
    width += Math.max(0, last - Math.max(first - 1, reached));
    reached = Math.max(reached, last);
  }
  return width;
}

function weightFor(window: Window, background: boolean): number {
  if (!background) return 1;
  return hasBackground(window) ? -widthOf(rangesOf(window, false)) / widthOf(rangesOf(window, true)) : 0;
}

function within(ranges: readonly ChannelRange[], channel: number): boolean {
  for (const range of ranges) if (contains(range, channel)) return true;
  return false;
}

function polygonTest({ polygons }: Window2d): Test {
  const rows = new Map<number, ChannelRange[]>();
  return (x, y) => {
    let row = rows.get(y);
    if (!row) {
      if (rows.size === MAX_ROWS_KEPT) rows.clear();
      rows.set(y, (row = rowInside(polygons, y, ANY_CHANNEL)));
    }
    return within(row, x);
  };
}

/** A gate or its background, and what it made of the current block. */
export class GateState {
  holds: Test;
  /** What each count that passes is worth. */
  weight: number;
  /** For each event, 0 if it is shut out as a whole. */
  open: Int32Array = new Int32Array(0);
  /** The hits that lie in the window. */
  readonly #inside = new Column();

  constructor(
    readonly plan: Gate,
    private readonly isBackground = false,
  ) {
    [this.holds, this.weight] = [testFor(plan.window, isBackground), weightFor(plan.window, isBackground)];
  }

  setWindow(window: Window): void {
    const { name, parameters } = this.plan;
    if (window.type !== this.plan.window.type)
      throw new UserError(`Gate ${name} needs a ${parameters.length}-D window`);
    [this.holds, this.weight] = [testFor(window, this.isBackground), weightFor(window, this.isBackground)];
  }

  testValues({ count, eventCount, ends, members, values }: Column): void {
    const inside = this.#inside.reserve(count, eventCount);
    let found = 0;
    for (let event = 0, entry = 0; event < eventCount; event++) {
      for (const end = ends[event] ?? 0; entry < end; entry++) {
        if (this.holds(values[entry] ?? 0, 0)) inside.members[found++] = members[entry] ?? 0;
      }
      inside.ends[event] = found;
    }
    this.#openEvents();
  }

  /** A pair that lies in the window counts as a hit of its x detector. */
  testPairs(x: Column, y: Column, pairing: { others: boolean; own: boolean }): void {
    const { members, ends } = this.#inside.reserve(x.count, x.eventCount);
    let found = 0;
    ends.fill(0, 0, x.eventCount);
    eachPair(x, y, pairing, (xValue, yValue, event, member) => {
      const known = ends[event] !== 0 && members[found - 1] === member;
      if (known || !this.holds(xValue, yValue)) return;
      members[found++] = member;
      ends[event] = found;
    });
    for (let event = 1; event < x.eventCount; event++) ends[event] ||= ends[event - 1] ?? 0;
    this.#openEvents();
  }

  /** Copies the hits that get through. The two columns may be one. */
  filter(into: Column, from: Column): Column {
    const { eventCount, members, values, ends } = from;
    into.reserve(from.count, eventCount);
    const byHit = this.plan.hit !== 'any';
    let count = 0;
    for (let event = 0, start = 0; event < eventCount; event++) {
      const end = ends[event] ?? 0;
      for (let entry = this.open[event] === 0 ? end : start; entry < end; entry++) {
        const member = members[entry] ?? 0;
        if (byHit && this.#hasWitness(event, member) === this.plan.veto) continue;
        into.members[count] = member;
        into.values[count++] = values[entry] ?? 0;
      }
      into.ends[event] = count;
      start = end;
    }
    into.count = count;
    return into;
  }

  #hasWitness(event: number, member: number): boolean {
    const { members, ends } = this.#inside;
    const same = this.plan.hit === 'same';
    for (let entry = event === 0 ? 0 : (ends[event - 1] ?? 0); entry < (ends[event] ?? 0); entry++) {
      if ((members[entry] === member) === same) return true;
    }
    return false;
  }

  #openEvents(): void {
    const { eventCount, ends } = this.#inside;
    const open = (this.open = withRoom(this.open, eventCount));
    const { hit, veto } = this.plan;
    for (let event = 0, start = 0; event < eventCount; start = ends[event++] ?? 0) {
      const some = ends[event] !== start;
      open[event] = (veto ? !some || hit !== 'any' : some) ? 1 : 0;
    }
  }
}
