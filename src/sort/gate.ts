import { UserError } from '../common/errors.js';
import type { ChannelRange, Window2d } from '../spectra/items.js';
import { rowInside } from '../spectra/operations/polygon.js';
import { Column, delayOf, eachPair, type PairRule } from './column.js';
import type { Delays } from './delays.js';
import type { Kernels } from './kernels.js';
import type { Gate, Window } from './program/program.js';
import { inAny, KernelRanges, widthOf } from './ranges.js';

type Test = (x: number, y: number) => boolean;

const ANY_CHANNEL = { first: -Infinity, last: Infinity };
const MAX_ROWS_KEPT = 2 ** 16;
/** As kernels/gates.ts numbers them. */
const WHOSE = { event: 0, any: 1, other: 2, same: 3 };

const rangesOf = (window: Window, background: boolean): ChannelRange[] =>
  window.type === 'window1d' ? window.gates.filter((gate) => gate.background === background) : [];

export const hasBackground = (window: Window): boolean => rangesOf(window, true).length > 0;

/** Whether a gate passes some hits of an event and not others. */
export const goesByHit = ({ hit, promptNs }: Gate): boolean => hit !== 'any' || promptNs !== null;

function weightFor(window: Window, background: boolean): number {
  if (!background) return 1;
  return hasBackground(window) ? -widthOf(rangesOf(window, false)) / widthOf(rangesOf(window, true)) : 0;
}

function polygonTest({ polygons }: Window2d): Test {
  const rows = new Map<number, ChannelRange[]>();
  return (x, y) => {
    let row = rows.get(y);
    if (!row) {
      if (rows.size === MAX_ROWS_KEPT) rows.clear();
      rows.set(y, (row = rowInside(polygons, y, ANY_CHANNEL)));
    }
    return inAny(row, x);
  };
}

/** The window of a gate or its background, and what it made of the current batch. */
export class GateState {
  holds: Test = () => false;
  /** What each count that passes is worth. */
  weight = 1;
  /** For each event, 0 if it is shut out as a whole, and otherwise 1. */
  open: Int32Array;
  /** The hits that lie in the window. */
  readonly inside: Column;
  readonly #ranges: KernelRanges;

  constructor(
    private readonly kernels: Kernels,
    readonly plan: Gate,
    private readonly isBackground = false,
  ) {
    [this.open, this.inside, this.#ranges] = [kernels.int32(0), new Column(kernels), new KernelRanges(kernels)];
    this.setWindow(plan.window);
  }

  setWindow(window: Window): void {
    const { name, parameters } = this.plan;
    if (window.type !== this.plan.window.type)
      throw new UserError(`Gate ${name} needs a ${parameters.length}-D window`);
    this.#ranges.set(rangesOf(window, this.isBackground));
    this.holds = window.type === 'window2d' ? polygonTest(window) : (x) => this.#ranges.holds(x);
    this.weight = weightFor(window, this.isBackground);
  }

  testValues(column: Column): void {
    const { kernels } = this;
    const before = kernels.scratch('before', column.count + 1).byteOffset;
    const inside = this.inside.reserve(column.count, column.eventCount);
    kernels.run.keepInRanges(inside.at, column.at, before, this.#ranges.at, this.#ranges.count);
    this.#openEvents();
  }

  /** A pair that lies in the window counts as a hit of its x detector. */
  testPairs(x: Column, y: Column, rule: PairRule, delays: Delays): void {
    const { members, times, ends } = this.inside.reserve(x.count, x.eventCount);
    let [found, lastEntry] = [0, -1];
    ends.fill(0, 0, x.eventCount);
    eachPair(x, y, rule, (xEntry, yEntry, event) => {
      if (xEntry === lastEntry || !this.holds(x.values[xEntry] ?? 0, y.values[yEntry] ?? 0)) return;
      if (!delays.holds(delayOf(x, xEntry, y, yEntry))) return;
      members[found] = x.members[xEntry] ?? 0;
      times[found++] = x.times[xEntry] ?? 0;
      ends[event] = found;
      lastEntry = xEntry;
    });
    for (let event = 1; event < x.eventCount; event++) ends[event] ||= ends[event - 1] ?? 0;
    this.inside.count = found;
    this.#openEvents();
  }

  /** Copies the hits that get through, `sharedBy` of whose members go with one of the gate's. The two columns may be one. */
  filter(into: Column, from: Column, sharedBy: number, delays: Delays): Column {
    const { plan, inside, open } = this;
    const whose = goesByHit(plan) ? WHOSE[plan.hit] : WHOSE.event;
    const ticks = delays.inTicks();
    into.reserve(from.count, from.eventCount);
    this.kernels.run.passGate(
      into.at,
      from.at,
      inside.at,
      open.byteOffset,
      whose,
      plan.veto,
      sharedBy,
      ticks.at,
      ticks.count,
    );
    return into;
  }

  #openEvents(): void {
    const { kernels, inside, plan } = this;
    const open = (this.open = kernels.withRoom(this.open, inside.eventCount));
    if (plan.veto && goesByHit(plan)) open.fill(1, 0, inside.eventCount);
    else kernels.run.markEvents(open.byteOffset, inside.at, !plan.veto);
  }
}
