// A program's times in the ticks of one format.
import { UserError } from '../../common/errors.js';
import { ITEM_BITS, ITEM_MASK } from '../address.js';
import type { Kernels } from '../kernels.js';
import type { ChannelClock, Timing } from '../program/program.js';
import type { HitBuffer } from './hit-buffer.js';

export const PS_PER_NS = 1000;
export const PS_PER_S = 1e12;
/** Of a sort whose results do not depend on it. */
const USUAL_WINDOW_PS = 1e6;
const MAX_WINDOW_TICKS = 2 ** 30;

/** What the data says of its clock. */
export interface DataClock {
  /** What users call the format. */
  format: string;
  isTdr: boolean;
  tickPs: number;
  /** The setting that would give the length of a tick, if it is not known. */
  missingSetting?: string | undefined;
}

/** A time that should be a whole number of ticks may come out a hair short of it. */
export const wholeTicks = (ps: number, tickPs: number): number => Math.floor(ps / tickPs + 1e-6);

export const windowPsOf = ({ windowPs }: Timing): number => windowPs ?? USUAL_WINDOW_PS;

/** Throws unless a program can sort these data, which `subject` names. */
export function checkClock(
  timing: Timing,
  { format, isTdr, tickPs, missingSetting }: DataClock,
  subject: string,
): void {
  const refuse = (cause: string): never => {
    throw new UserError(`${subject} holds ${format} hits, ${cause}`);
  };
  if (timing.table === 'tdr' && !isTdr)
    refuse('but the program has a [tdr] table: give it [events] and window_ns instead');
  if (timing.windowPs === null && timing.needsWindow)
    refuse('which must be built into events: give the program an [events] table with window_ns, such as 1000');
  if (missingSetting !== undefined && timing.table !== null)
    refuse(`and does not say how fast their clock runs: add ${missingSetting} to the program's [events] table`);
  if (windowPsOf(timing) / tickPs > MAX_WINDOW_TICKS)
    refuse(`whose window can be at most ${Math.floor((MAX_WINDOW_TICKS * tickPs) / PS_PER_NS)} ns`);
}

/** Brings the times of channels that are late, or that count in longer ticks, onto the common clock. */
export class ChannelClocks {
  /** Laid out for `shiftTimes`. */
  readonly #groups: Int32Array | undefined;
  readonly #rows = new Map<number, BigInt64Array>();

  constructor(
    private readonly kernels: Kernels,
    clocks: readonly ChannelClock[],
    tickPs: number,
  ) {
    if (clocks.length === 0) return;
    const groups = (this.#groups = kernels.int32(2 ** 16));
    const items = 2 + clocks.reduce((most, clock) => Math.max(most, ...(clock.items ?? [])), -1);
    for (const clock of clocks) {
      for (const group of clock.groups) {
        const row = this.#rows.get(group) ?? this.#newRow(items);
        this.#rows.set(group, row);
        groups[group] = row.byteOffset;
        for (const item of clock.items ?? Array.from({ length: items }, (_, each) => each)) {
          if (clock.scale !== null) row[1 + 2 * item] = BigInt(clock.scale);
          row[2 + 2 * item] = (row[2 + 2 * item] ?? 0n) + BigInt(Math.round(clock.offsetPs / tickPs));
        }
      }
    }
  }

  shift({ words, count }: HitBuffer, from: number): void {
    if (this.#groups) this.kernels.run.shiftTimes(words.byteOffset, from, count, this.#groups.byteOffset);
  }

  /** The time that the digitiser wrote. */
  unshifted(address: number, time: bigint): bigint {
    const row = this.#rows.get((address >>> ITEM_BITS) & 0xffff);
    if (!row) return time;
    const item = Math.min(address & ITEM_MASK, Number(row[0]));
    return (time + (row[2 + 2 * item] ?? 0n)) / (row[1 + 2 * item] ?? 1n);
  }

  #newRow(items: number): BigInt64Array {
    const row = this.kernels.allocate(BigInt64Array, 1 + 2 * items);
    row.forEach((_, index) => (row[index] = BigInt(index === 0 ? items - 1 : index % 2)));
    return row;
  }
}
