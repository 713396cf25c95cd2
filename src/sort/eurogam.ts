import { type ByteOrder, FILLER, MAX_BLOCK_BYTES } from '../spy/block.js';
import { ITEM_BITS } from './address.js';
import type { Decoder } from './events.js';
import { NATIVE_ORDER } from './native-order.js';

const MAX_WORDS = MAX_BLOCK_BYTES / 2;
const EVENT_TOKEN = 0xffff;
const FILLER_WORD = FILLER * 0x101;
const SIMPLE = 0;
const GROUP = 1;
const EXTENDED_GROUP = 2;

/** Eurogam events, of simple, group and extended items. */
export class EurogamDecoder implements Decoder {
  lateHits = 0;
  eventCount = 0;
  hitCount = 0;
  readonly eventEnds = new Int32Array(MAX_WORDS / 2);
  readonly addresses = new Int32Array(MAX_WORDS);
  readonly values = new Uint16Array(MAX_WORDS);
  readonly #words = new Uint16Array(MAX_WORDS);
  readonly #bytes = Buffer.from(this.#words.buffer);
  /** Where `encode` has got to. */
  #cursor = { event: 0, word: 0 };

  decode(payload: Uint8Array, order: ByteOrder): string | undefined {
    this.eventCount = this.hitCount = 0;
    if (payload.length % 4 !== 0) return 'the length of the data is not a multiple of 4';
    this.#load(payload, order);
    this.#cursor = { event: 0, word: 0 };
    return this.#unpack(payload.length / 2);
  }

  interrupt(): void {
    // An event never spans blocks, so nothing is lost with the next.
  }

  drain(): void {
    this.eventCount = this.hitCount = 0;
  }

  timestampOf(): null {
    return null;
  }

  encode(event: number): Uint8Array {
    const cursor = this.#cursor;
    const length = (): number => this.#words[cursor.word + 1] ?? 0;
    for (; cursor.event < event; cursor.event++) cursor.word += length() >> 1;
    return this.#bytes.subarray(2 * cursor.word, 2 * cursor.word + length());
  }

  /** One pass of native byte swapping is cheaper than minding the order at every word. */
  #load(payload: Uint8Array, order: ByteOrder): void {
    const bytes = this.#bytes.subarray(0, payload.length);
    bytes.set(payload);
    // Some little-endian writers swap 32 bits at a time, which puts the length before the token.
    const swappedInPairs = order === 'little' && bytes[2] === 0xff && bytes[3] === 0xff;
    if (swappedInPairs) bytes.swap32();
    if ((swappedInPairs ? 'big' : order) !== NATIVE_ORDER) bytes.swap16();
  }

  #unpack(wordCount: number): string | undefined {
    const { eventEnds, addresses, values } = this;
    const words = this.#words;
    let events = 0;
    let hits = 0;
    let next = 0;
    while (next < wordCount) {
      if (words[next] !== EVENT_TOKEN) return 'an event does not start with the Eurogam token';
      const eventBytes = words[next + 1] ?? 0;
      const eventEnd = next + (eventBytes >> 1);
      next += 2;
      if (eventBytes === 0) break;
      if ((eventBytes & 3) !== 0) return 'the length of an event is not a multiple of 4';
      if (eventEnd > wordCount) return 'an event runs past the end of the data';

      while (next < eventEnd) {
        const word = words[next] ?? 0;
        const kind = word >> 14;
        if (kind === SIMPLE) {
          addresses[hits] = ((word & 0xff) << ITEM_BITS) | (word >> 8);
          values[hits++] = words[next + 1] ?? 0;
          next += 2;
          continue;
        }
        if (kind !== GROUP && kind !== EXTENDED_GROUP) return 'an item is of no known kind';
        const count = kind === GROUP ? (word >> 8) & 0x3f : word & 0x3fff;
        const group = kind === GROUP ? word & 0xff : (words[++next] ?? 0);
        if (++next + count > eventEnd) return 'a group runs past the end of its event';
        for (let item = 0; item < count; item++) {
          addresses[hits] = (group << ITEM_BITS) | item;
          values[hits++] = words[next++] ?? 0;
        }
        if ((next & 1) === 1 && words[next++] !== 0) return 'the padding after a group is not zero';
      }
      eventEnds[events++] = hits;
    }
    // A length damaged to zero reads as the end of the block, and would lose the later events unnoticed.
    for (; next < wordCount; next++) {
      if (words[next] !== FILLER_WORD && words[next] !== 0) return 'data follows the end of the block';
    }
    this.eventCount = events;
    this.hitCount = hits;
    return undefined;
  }
}
