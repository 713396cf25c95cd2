import { type Column, startOf } from './column.js';
import type { Delays } from './delays.js';

/** A gate that needs a hit of its own. */
export interface Claimant {
  /** The hits in its window. */
  inside: () => Column;
  /** Its hit must be another detector's than those which are counted. */
  other: boolean;
  sharedBy: number;
  delays: Delays;
}

/** The detectors and the times of the hits that are being counted. */
interface Counted {
  members: number[];
  times: number[];
}

/** Sees that one hit never satisfies two gates on one family, and that a hit which is counted satisfies none for its partner. */
export class DistinctHits {
  /** Each list holds gates on one family. */
  constructor(private readonly families: readonly (readonly Claimant[])[]) {}

  get isNeeded(): boolean {
    return this.families.length > 0;
  }

  exist(event: number, counted: Counted = { members: [], times: [] }): boolean {
    return this.families.every((gates) => canMatch(gates.map((gate) => candidatesOf(gate, event, counted))));
  }

  /** Leaves out of a column the hits for which the gates cannot each have a hit. */
  filter(column: Column): Column {
    const { members, values, times, ends, eventCount } = column;
    let count = 0;
    for (let event = 0, entry = 0; event < eventCount; ends[event++] = count) {
      for (const end = ends[event] ?? 0; entry < end; entry++) {
        const [member, time] = [members[entry] ?? 0, times[entry] ?? 0];
        if (!this.exist(event, { members: [member], times: [time] })) continue;
        [members[count], times[count], values[count++]] = [member, time, values[entry] ?? 0];
      }
    }
    column.count = count;
    return column;
  }
}

/** A hit is known by its detector and its time. */
function candidatesOf({ inside, other, sharedBy, delays }: Claimant, event: number, counted: Counted): number[] {
  const { members, times, ends } = inside();
  const found: number[] = [];
  for (let entry = startOf(ends, event); entry < (ends[event] ?? 0); entry++) {
    const [member, time] = [members[entry] ?? 0, times[entry] ?? 0];
    if (other && counted.members.some((own) => Math.floor(own / sharedBy) === member)) continue;
    if (counted.times.every((own) => delays.holds((time - own) | 0))) found.push(member * 2 ** 32 + (time >>> 0));
  }
  return found;
}

/** Whether each gate can have a different one of its hits. A gate that finds its hits taken asks their holders to move. */
function canMatch(candidates: readonly (readonly number[])[]): boolean {
  const holders = new Map<number, number>();
  const place = (gate: number, asked: Set<number>): boolean =>
    (candidates[gate] ?? []).some((hit) => {
      if (asked.has(hit)) return false;
      const holder = holders.get(hit);
      if (holder !== undefined && !place(holder, asked.add(hit))) return false;
      holders.set(hit, gate);
      return true;
    });
  return candidates.every((_, gate) => place(gate, new Set()));
}
