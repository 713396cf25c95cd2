import { type ByteOrder, FILLER, MAX_BLOCK_BYTES } from '../../spy/block.js';
import { ITEM_BITS } from '../address.js';
import type { Column } from '../column.js';
import { type Decoder, type EventFormat, type Events, hitsOf, type Selection, startOf } from '../events.js';
import { bigEndian, NATIVE_ORDER } from '../native-order.js';
import { select } from '../parameters.js';
import type { Hit } from '../statistics.js';
import { EventBuilder } from './builder.js';
import { Clock, LOW_BITS, MAX_DISORDER_TICKS, MIDDLE_SPAN, WRAP_TICKS } from './clock.js';

const TRACE = 1;
const INFORMATION = 2;
const ADC = 3;
const EXTENDED_TIMESTAMP = 7;
/** Pause, resume, SYNC100 and the extended timestamp. */
const MIDDLE_CODES = (1 << 2) | (1 << 3) | (1 << 4) | (1 << EXTENDED_TIMESTAMP);
const TOP_CODE = 5;
const FILLER_WORD = FILLER * 0x1010101;
const endsData = (word: number): boolean => word === -1 || word === FILLER_WORD;

/** GREAT items. A hit's group is its channel ident, and its item is its flags: 0 for none, 1 for veto, 2 for fail. */
export class TdrDecoder extends EventBuilder implements Decoder {
  readonly #words = new Int32Array(MAX_BLOCK_BYTES / 4);
  readonly #bytes = Buffer.from(this.#words.buffer);
  #clock = new Clock();
  /** Earlier origins of the clock, each with the number of events that were closed before it was left. */
  #origins: { events: number; timestamp: bigint }[] = [];
  /** What is left of a trace that began in an earlier block. */
  #traceWords = 0;

  constructor({ windowTicks, disorderTicks }: { windowTicks: number; disorderTicks: number }) {
    super(windowTicks, disorderTicks);
  }

  decode(payload: Uint8Array, order: ByteOrder): string | undefined {
    this.#renew();
    if (payload.length % 8 !== 0) return 'the length of the data is not a multiple of 8';
    if (payload.length > MAX_BLOCK_BYTES) return 'the block is too long';
    this.#bytes.set(payload);
    if (order !== NATIVE_ORDER) this.#bytes.subarray(0, payload.length).swap32();
    const kept = this.#gather(payload.length / 4);
    if (typeof kept === 'string') return kept;
    this.#build(kept);
    return undefined;
  }

  select(selection: Selection, spare: Column): Column {
    return select(spare, this, selection);
  }

  all(): Events {
    return this;
  }

  lastEvent(mostHits: number): Hit[] {
    return hitsOf(this, this.eventCount - 1, mostHits);
  }

  interrupt(): void {
    this.#traceWords = 0;
  }

  drain(): void {
    this.#renew();
    this.#leaveOrigin();
    this.#clock = new Clock();
    this.interrupt();
  }

  timestampOf(event: number): bigint {
    const origin = this.#origins.find(({ events }) => event < events)?.timestamp ?? this.#clock.timestampAt(0);
    return BigInt.asUintN(64, origin + BigInt(this.ticks[startOf(this.eventEnds, event)] ?? 0));
  }

  encode(event: number): Uint8Array {
    const timestamp = this.timestampOf(event);
    const low = Number(timestamp % BigInt(WRAP_TICKS));
    const wraps = Number(timestamp >> BigInt(LOW_BITS));
    const information = (code: number, field: number): number[] => [(INFORMATION << 30) | (code << 20) | field, low];
    const words = [
      ...information(EXTENDED_TIMESTAMP, wraps % MIDDLE_SPAN),
      ...information(TOP_CODE, Math.floor(wraps / MIDDLE_SPAN)),
    ];
    for (let hit = startOf(this.eventEnds, event); hit < (this.eventEnds[event] ?? 0); hit++) {
      const address = this.addresses[hit] ?? 0;
      const data = (ADC << 30) | ((address & 3) << 28) | ((address >> ITEM_BITS) << 16) | (this.values[hit] ?? 0);
      words.push(data, (low + (this.times[hit] ?? 0)) % WRAP_TICKS);
    }
    return bigEndian(Int32Array.from(words));
  }

  #renew(): void {
    this.renew();
    this.#origins = [];
  }

  #leaveOrigin(): void {
    this.closeAll();
    this.#origins.push({ events: this.eventCount, timestamp: this.#clock.timestampAt(0) });
  }

  /** Checks the whole block before any of it counts, and packs its items to the front, data word first. */
  #gather(wordCount: number): number | string {
    const words = this.#words;
    let next = this.#traceWords;
    let kept = 0;
    // Only the data word has kind bits, so the first item shows which of the two comes first.
    const dataAt = (words[next] ?? 0) >>> 30 === 0 ? 1 : 0;
    while (next < wordCount) {
      const data = words[next + dataAt] ?? 0;
      const time = words[next + 1 - dataAt] ?? 0;
      if (endsData(data) || endsData(time)) break;
      if (data >>> 30 === 0) return 'an item is of no known kind';
      if (time >>> 30 !== 0) return 'an item has no timestamp';
      next += data >>> 30 === TRACE ? 2 + 2 * (((data & 0xffff) + 3) >> 2) : 2;
      words[kept++] = data;
      words[kept++] = time & (WRAP_TICKS - 1);
    }
    this.#traceWords = Math.max(0, next - wordCount);
    return kept;
  }

  #build(wordCount: number): void {
    const words = this.#words;
    const clock = this.#clock;
    for (let next = 0; next < wordCount; next += 2) {
      const data = words[next] ?? 0;
      const kind = data >>> 30;
      const code = (data >> 20) & 0xf;
      // Other information need not have a time in its time word.
      if (kind === TRACE || (kind === INFORMATION && code !== TOP_CODE && ((MIDDLE_CODES >> code) & 1) === 0)) continue;
      clock.setLow(words[next + 1] ?? 0);
      if (kind === INFORMATION) {
        if (code === TOP_CODE) clock.setTop(data & 0xffff);
        else clock.setMiddle(data & (MIDDLE_SPAN - 1));
        continue;
      }
      if (clock.isFar) {
        this.#leaveOrigin();
        clock.moveOrigin();
      }
      this.add((((data >> 16) & 0xfff) << ITEM_BITS) | ((data >> 28) & 3), data & 0xffff, clock.ticks);
    }
  }
}

export const tdrFormat: EventFormat<'window_ticks' | 'disorder_ticks'> = {
  name: 'tdr',
  settings: {
    window_ticks: { max: MAX_DISORDER_TICKS },
    disorder_ticks: { max: MAX_DISORDER_TICKS, default: 100_000 },
  },
  hasTimes: true,
  hasIndependentBlocks: false,
  blockEnding: [],
  decoder: ({ window_ticks, disorder_ticks }) =>
    new TdrDecoder({ windowTicks: window_ticks, disorderTicks: disorder_ticks }),
};
