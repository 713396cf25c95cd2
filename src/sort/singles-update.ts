import { at } from '../common/collections.js';
import { MAX_BLOCK_BYTES } from '../spy/block.js';
import type { Source } from './column.js';
import type { Histogram } from './histogram.js';

// V8 builds the address and length of a constant array into its code, which doubles the speed of `gather`. So a column
// is copied here, and the first spectra of a thread have their bytes in one pool.
const members = new Int32Array(MAX_BLOCK_BYTES / 2);
const values = new Int32Array(MAX_BLOCK_BYTES / 2);
const pool = new Uint8Array(2 ** 22);
let poolUsed = 0;
/** The index of a channel whose byte has wrapped, or the complement of a member that overflowed. */
const aside = new Int32Array(MAX_BLOCK_BYTES / 2);

/** Singles or their sum. Increments gather in a byte for each channel, so that four times as many stay in the cache. */
export class SinglesUpdate {
  readonly #waiting: Uint8Array;

  constructor(
    private readonly histogram: Histogram,
    private readonly source: Source,
  ) {
    const { length } = histogram.counts;
    const fits = poolUsed + length <= pool.length;
    this.#waiting = fits ? pool.subarray(poolUsed, (poolUsed += length)) : new Uint8Array(length);
  }

  run(): void {
    const { histogram } = this;
    const { axes, type } = histogram.plan;
    const { first, length } = at(axes, 0);
    const byMember = type === 'singles';
    const stride = byMember ? length | 0 : 0;
    const column = this.source();
    const count = column.count | 0;
    const waiting = this.#waiting;
    members.set(column.members.subarray(0, count));
    values.set(column.values.subarray(0, count));
    const asides =
      waiting.buffer === pool.buffer
        ? gather(pool, waiting.byteOffset | 0, count, first | 0, length | 0, stride)
        : gather(waiting, 0, count, first | 0, length | 0, stride);
    for (let each = 0; each < asides; each++) {
      const note = aside[each] ?? 0;
      if (note >= 0) histogram.add(note, 0x100);
      else histogram.overflow(byMember ? ~note : 0, 1);
    }
  }

  flush(): void {
    const waiting = this.#waiting;
    for (let index = 0; index < waiting.length; index++) {
      if (waiting[index] !== 0) this.histogram.add(index, waiting[index] ?? 0);
    }
    this.discard();
  }

  discard(): void {
    this.#waiting.fill(0);
  }
}

/** Calls nothing, since after any call V8 must check every array again. Gives the number of notes left in `aside`. */
function gather(
  waiting: Uint8Array,
  base: number,
  count: number,
  first: number,
  length: number,
  stride: number,
): number {
  let asides = 0;
  for (let entry = 0; entry < count; entry++) {
    const channel = ((values[entry] ?? 0) - first) | 0;
    const member = members[entry] ?? 0;
    if (channel >>> 0 < length >>> 0) {
      const place = (base + Math.imul(member, stride) + channel) | 0;
      const before = waiting[place] ?? 0;
      waiting[place] = before + 1;
      if (before === 0xff) aside[asides++] = place - base;
    } else {
      aside[asides++] = ~member;
    }
  }
  return asides;
}
