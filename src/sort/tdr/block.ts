import { type ByteOrder, FILLER, MAX_BLOCK_BYTES } from '../../spy/block.js';
import { TRACE } from './items.js';

const FILLER_WORD = FILLER * 0x1010101;
/** Unknown items this close together are taken for one stretch of damage, as what lies between them is sound only by chance. */
const DAMAGE_REACH = 8;
const ITEMS_TRIED = 4;
const ITEMS_POLLED = 32;

const endsData = (word: number): boolean => word === -1 || word === FILLER_WORD;
const isItem = (data: number, time: number): boolean => data >>> 30 !== 0 && time >>> 30 === 0;
const wordsOf = (data: number): number => (data >>> 30 === TRACE ? 2 + 2 * (((data & 0xffff) + 3) >> 2) : 2);

/** Finds the items of one TDR block after another. */
export class TdrBlock {
  /** The items, data word first and without traces. */
  readonly words = new Int32Array(MAX_BLOCK_BYTES / 4);
  wordCount = 0;
  /** Items that were skipped, other than those that are all zero. */
  damagedItems = 0;
  #length = 0;
  #dataAt = 1;
  /** What is left of a trace that the last block ended in. */
  #traceWords = 0;

  /** Gives what is wrong with the payload if none of it can be trusted. */
  load(payload: Uint8Array, order: ByteOrder): string | undefined {
    this.wordCount = this.damagedItems = 0;
    if (payload.length % 8 !== 0) return 'the length of the data is not a multiple of 8';
    if (payload.length > MAX_BLOCK_BYTES) return 'the block is too long';
    const bytes = Buffer.from(this.words.buffer, 0, payload.length);
    bytes.set(payload);
    if (order === 'big') bytes.swap32();
    this.#length = payload.length / 4;
    // Some writers go on with a trace in the next block, and others drop the rest of it.
    const start = this.#traceWords > 0 && !this.#startsWithItems() ? this.#traceWords : 0;
    this.#findWordOrder(start);
    this.#gather(start);
    if (this.damagedItems <= this.wordCount / 2) return undefined;
    this.wordCount = this.#traceWords = 0;
    return 'most of its items are of no known kind';
  }

  /** The next payload does not follow on from the last. */
  interrupt(): void {
    this.#traceWords = 0;
  }

  #data(place: number): number {
    return this.words[place + this.#dataAt] ?? 0;
  }

  #time(place: number): number {
    return this.words[place + 1 - this.#dataAt] ?? 0;
  }

  #startsWithItems(): boolean {
    for (let tried = 0, next = 0; tried < ITEMS_TRIED && next < this.#length; tried++) {
      if (!isItem(this.#data(next), this.#time(next))) return tried > 0 && endsData(this.#data(next));
      next += wordsOf(this.#data(next));
    }
    return true;
  }

  /** Only the data word has kind bits, so the items show which of their two words comes first. */
  #findWordOrder(start: number): void {
    const { words } = this;
    let leaning = 0;
    for (let next = start, polled = 0; next < this.#length && polled < ITEMS_POLLED; polled++) {
      const [first, second] = [words[next] ?? 0, words[next + 1] ?? 0];
      const vote = Number(isItem(second, first)) - Number(isItem(first, second));
      leaning += vote;
      next += vote === 0 ? 2 : wordsOf(vote > 0 ? second : first);
    }
    if (leaning !== 0) this.#dataAt = leaning > 0 ? 1 : 0;
  }

  #gather(start: number): void {
    const [{ words }, length] = [this, this.#length];
    let [next, kept] = [start, 0];
    while (next < length) {
      const data = this.#data(next);
      const time = this.#time(next);
      if (endsData(data) || endsData(time)) break;
      if (!isItem(data, time)) {
        next = data === 0 && time === 0 ? next + 2 : this.#skipDamage(next);
        continue;
      }
      next += wordsOf(data);
      if (data >>> 30 === TRACE) continue;
      words[kept++] = data;
      words[kept++] = time;
    }
    this.#traceWords = Math.max(0, next - length);
    this.wordCount = kept;
  }

  #skipDamage(start: number): number {
    let end = start + 2;
    for (let next = end; next < Math.min(this.#length, end + 2 * DAMAGE_REACH); next += 2) {
      const [data, time] = [this.#data(next), this.#time(next)];
      if (endsData(data) || endsData(time)) break;
      // The samples of a trace are no items, and no damage either.
      if (isItem(data, time) && data >>> 30 === TRACE && end === start + 2) break;
      if (!isItem(data, time) && (data | time) !== 0) end = next + 2;
    }
    this.damagedItems += (end - start) / 2;
    return end;
  }
}
