import type { Fragment } from './fragment.js';

interface Seen {
  transaction: number;
  sequence: number;
  offset: number;
  print: number;
  atMs: number;
}

const REMEMBERED = 64;
/** A restarted sender may repeat itself exactly, but a network does not hold a copy back for this long. */
const REMEMBERED_MS = 2000;
const BYTES_SAMPLED = 61;

/** How far `to` is past `from`, in 32-bit numbers that wrap. */
export const stepBetween = (from: number, to: number): number => (to - from) | 0;

/** Tells a stream's new fragments from copies and stragglers, although its sequence may be reset at any time. */
export class RecentCalls {
  #seen: Seen[] = [];

  judge({ transaction, sequence, offset, data }: Fragment): 'new' | 'duplicate' | 'late' {
    const call = { transaction, sequence, offset, print: fingerprint(data), atMs: performance.now() };
    while (this.#seen[0] && call.atMs - this.#seen[0].atMs > REMEMBERED_MS) this.#seen.shift();
    const [oldest, newest] = [this.#seen[0], this.#seen.at(-1)];
    if (oldest && newest && stepBetween(newest.sequence, sequence) <= 0) {
      const twin = this.#seen.find((seen) => seen.sequence === sequence && seen.offset === offset);
      if (twin?.print === call.print && (sequence !== 0 || twin.transaction === transaction)) return 'duplicate';
      const behind = sequence !== newest.sequence;
      if (behind && !twin && sequence !== 0 && stepBetween(oldest.sequence, sequence) >= 0) return 'late';
      if (behind || twin) this.#seen = [];
    }
    if (this.#seen.push(call) > REMEMBERED) this.#seen.shift();
    return 'new';
  }
}

function fingerprint(data: Buffer): number {
  const stride = Math.floor(data.length / BYTES_SAMPLED) | 1;
  let print = data.length;
  for (let index = 0; index < data.length; index += stride) print = Math.imul(print ^ (data[index] ?? 0), 0x01000193);
  return print;
}
