// How each kind of parameter fills its column.
import { UserError } from '../common/errors.js';
import { addBack } from './add-back.js';
import { Column, delayOf, type Source, startOf } from './column.js';
import type { EventBatch } from './events.js';
import { PS_PER_NS, wholeTicks } from './hits/clock.js';
import type { Kernels } from './kernels.js';
import type { Match, Parameter } from './program/program.js';

const MAX_VALUE = 2 ** 30;
/** The numbers that `matchGains` has for each member. */
const MATCH_LENGTH = 6;

/** What a parameter may look at. */
export interface Surroundings {
  readonly kernels: Kernels;
  readonly batch: EventBatch;
  readonly run: string | null;
  readonly tickPs: number;
  parameter(name: string): Source;
  openEvents(gates: readonly string[]): () => Int32Array;
}

type OfKind<Kind> = Extract<Parameter, { kind: Kind }>;

export function sourceFor(plan: Parameter, around: Surroundings): Source {
  const own = new Column(around.kernels);
  if (plan.kind === 'raw') return () => around.batch.select(plan, own);
  const from = around.parameter(plan.from);
  switch (plan.kind) {
    case 'renumbered':
      return renumbering(around.kernels, from, plan.numbers);
    case 'matched':
      return matching(own, from, plan, around);
    case 'difference':
      return () => subtract(own, from(), around.parameter(plan.reference)());
    case 'time':
      return () => timesIn(own, from(), plan, around);
    case 'attached':
      return () => joinItems(own, from(), around.parameter(plan.partner)(), (value) => value, true);
    case 'wide':
      return () =>
        joinItems(own, from(), around.parameter(plan.partner)(), (low, high) =>
          Math.min(low + high * 2 ** 16, 2 ** 31 - 1),
        );
    case 'addback': {
      const moving = plan.moving === null ? undefined : around.openEvents([plan.moving]);
      return () => {
        const withinTicks = plan.withinNs === null ? Infinity : wholeTicks(plan.withinNs * PS_PER_NS, around.tickPs);
        return addBack(own, from(), plan, withinTicks, moving?.());
      };
    }
  }
}

/** Gives each member another number, or leaves it out if that is negative. */
export function renumbering(kernels: Kernels, source: Source, numbers: readonly number[]): Source {
  const [into, numbersAt] = [new Column(kernels), kernels.copyOf(numbers).byteOffset];
  return () => {
    const from = source();
    into.reserve(from.count, from.eventCount);
    kernels.run.renumber(into.at, from.at, kernels.scratch('before', from.count + 1).byteOffset, numbersAt);
    return into;
  };
}

/** The gains of a run, which are the table's general ones unless it has rows for that run. */
export function matchesFor({ name, matches, byRun }: OfKind<'matched'>, run: string | null): readonly Match[] {
  const found = byRun.find((each) => each.run === run)?.matches ?? matches;
  if (found) return found;
  const which = run === null ? 'a live sort' : `the run ${run}`;
  throw new UserError(`The table for ${name} has no gains for ${which}: add rows for it, or rows whose run is empty`);
}

function matching(into: Column, source: Source, plan: OfKind<'matched'>, around: Surroundings): Source {
  const { kernels } = around;
  const table = kernels.allocate(Float64Array, MATCH_LENGTH * plan.detectors.length);
  const moving = plan.moving === null ? undefined : around.openEvents([plan.moving]);
  let tableRun: string | null | undefined;
  return () => {
    if (tableRun !== around.run) {
      matchesFor(plan, (tableRun = around.run)).forEach(
        ({ terms: [a = 0, b = 0, c = 0, d = 0], doppler, lastChannel }, member) =>
          table.set([a, b, c, d, doppler, lastChannel ?? Infinity], MATCH_LENGTH * member),
      );
    }
    const raw = source();
    kernels.run.matchGains(
      into.follow(raw).at,
      raw.at,
      table.byteOffset,
      moving?.().byteOffset ?? 0,
      around.batch.tickPs !== null,
    );
    return into;
  };
}

/** Each value less the first of the reference in its event. An event with no reference gives nothing. */
function subtract(into: Column, from: Column, reference: Column): Column {
  const { members, values, times, ends, eventCount } = into.reserve(from.count, from.eventCount);
  let count = 0;
  for (let event = 0, start = 0, first = 0; event < eventCount; event++) {
    const end = from.ends[event] ?? 0;
    const afterLast = reference.ends[event] ?? 0;
    for (let entry = start; entry < end && first < afterLast; entry++) {
      members[count] = from.members[entry] ?? 0;
      times[count] = from.times[entry] ?? 0;
      values[count++] = Math.min((from.values[entry] ?? 0) - (reference.values[first] ?? 0), MAX_VALUE);
    }
    ends[event] = count;
    start = end;
    first = afterLast;
  }
  into.count = count;
  return into;
}

/** Each hit's time from the start of its event, or of its run. */
function timesIn(
  into: Column,
  from: Column,
  { since, psPerChannel }: OfKind<'time'>,
  { batch, tickPs }: Surroundings,
): Column {
  const { values, times, ends, eventCount } = into.follow(from);
  const [all, channelsPerTick] = [batch.all(), psPerChannel === null ? 1 : tickPs / psPerChannel];
  for (let event = 0, entry = 0; event < eventCount; event++) {
    const end = ends[event] ?? 0;
    if (entry === end) continue;
    const opened = all.times[startOf(all.ends, event)] ?? 0;
    const [before, rounding] = since === 'run' ? [batch.ticksIntoRun(event), 1e-9] : [0, 0.5];
    for (; entry < end; entry++) {
      const channel = Math.floor((before + (((times[entry] ?? 0) - opened) | 0)) * channelsPerTick + rounding);
      values[entry] = Math.max(-MAX_VALUE, Math.min(channel, MAX_VALUE));
    }
  }
  return into;
}

/** Joins each entry to the nearest in time that its detector has in another column. One that has none there is left out. */
function joinItems(
  into: Column,
  from: Column,
  partners: Column,
  join: (own: number, other: number) => number,
  takesTime = false,
): Column {
  const { members, values, times, ends, eventCount } = into.reserve(from.count, from.eventCount);
  let count = 0;
  for (let event = 0, entry = 0; event < eventCount; ends[event++] = count) {
    for (; entry < (from.ends[event] ?? 0); entry++) {
      let [nearest, distance] = [-1, Infinity];
      for (let other = startOf(partners.ends, event); other < (partners.ends[event] ?? 0); other++) {
        const apart = Math.abs(delayOf(from, entry, partners, other));
        if (partners.members[other] === from.members[entry] && apart < distance) [nearest, distance] = [other, apart];
      }
      if (nearest < 0) continue;
      members[count] = from.members[entry] ?? 0;
      times[count] = (takesTime ? partners.times[nearest] : from.times[entry]) ?? 0;
      values[count++] = join(from.values[entry] ?? 0, partners.values[nearest] ?? 0);
    }
  }
  into.count = count;
  return into;
}

export function compress(into: Column, from: Column, factor: number): Column {
  into.kernels.run.compress(into.follow(from).at, from.at, factor);
  return into;
}
