import { at } from '../common/collections.js';
import { spanOf } from '../spectra/spectrum.js';
import { type ByteOrder, MAX_BLOCK_BYTES } from '../spy/block.js';
import { ITEM_MASK } from './address.js';
import { Column } from './column.js';
import { type EventBatch, type Framing, hitsOf, type Selection, selectFamily } from './events.js';
import type { Kernels } from './kernels.js';
import type { Hit } from './statistics.js';

/** In the order of their numbers in kernels/eurogam.ts. */
const FAULTS = [
  'an event does not start with the Eurogam token',
  'the length of an event is not a multiple of 4',
  'an event runs past the end of the data',
  'the padding after a group is not zero',
  'an item is of no known kind',
  'a group runs past the end of its event',
  'data follows the end of the block',
];
/** The members of this family are the addresses themselves. */
const EVERYTHING: Selection = { groups: { first: 0, last: 0xffff }, items: { first: 0, last: ITEM_MASK } };
/** With more families than this, it is quicker to unpack every hit once and pick from those. */
const MAX_WALKS = 3;
/** For each byte of a unit, from the lowest, which byte of the payload it is. */
const SHUFFLES = { big: 0x00010203, littleWords: 0x01000302, littleUnits: 0x03020100 };

const END_TOKEN = 0xffff0000 | 0;

export const EUROGAM_FRAMING: Framing = { opening: new Uint8Array(0), ending: Uint8Array.of(0xff, 0xff, 0, 0) };

/** The events of one Eurogam block. The walk that checks a block also picks out the hits of the first family. */
export class EurogamDecoder implements EventBatch {
  eventCount = 0;
  readonly tickPs = null;
  readonly framing = EUROGAM_FRAMING;
  simple: EventBatch['simple'];
  readonly #lead: Selection;
  readonly #leadHits: Column;
  readonly #allHits: Column;
  readonly #lastHits: Column;
  readonly #units: Int32Array;
  #hasAll = false;
  #unitCount = 0;
  #lastEventAt = 0;
  /** Where `encode` has got to. */
  #cursor = { event: 0, unit: 0 };

  /** `families` are those that will be selected. With none, every hit is unpacked at once. */
  constructor(
    private readonly kernels: Kernels,
    families: readonly Selection[] = [],
  ) {
    this.#lead = (families.length <= MAX_WALKS && families[0]) || EVERYTHING;
    [this.#leadHits, this.#allHits, this.#lastHits] = [new Column(kernels), new Column(kernels), new Column(kernels)];
    this.#units = kernels.int32(MAX_BLOCK_BYTES / 4 + 64);
  }

  /** Gives what is wrong with the payload, if anything is. It then has no events, as none can be trusted. */
  decode(payload: Uint8Array, order: ByteOrder): string | undefined {
    this.eventCount = this.#unitCount = this.#cursor.event = this.#cursor.unit = 0;
    this.#hasAll = false;
    this.simple = undefined;
    if (payload.length % 4 !== 0) return 'the length of the data is not a multiple of 4';
    if (payload.length > MAX_BLOCK_BYTES) return 'the block is too long';
    this.#load(payload, order);
    if (this.#lead === EVERYTHING && this.#isSimple()) return undefined;
    const last = this.#walk(this.#leadHits, this.#lead, 0);
    if (last < 0) return at(FAULTS, -1 - last);
    this.#lastEventAt = last;
    this.#hasAll = this.#lead === EVERYTHING;
    this.eventCount = this.#leadHits.eventCount;
    return undefined;
  }

  select(selection: Selection, spare: Column): Column {
    if (selection === this.#lead) return this.#leadHits;
    if (this.#lead === EVERYTHING) return selectFamily(spare, this.all(), selection);
    this.#walk(spare, selection, 0);
    return spare;
  }

  all(): Column {
    const all = this.#lead === EVERYTHING ? this.#leadHits : this.#allHits;
    if (!this.#hasAll) this.#walk(all, EVERYTHING, 0);
    this.#hasAll = true;
    return all;
  }

  lastEvent(mostHits: number): Hit[] {
    this.#walk(this.#lastHits, EVERYTHING, this.#lastEventAt);
    return hitsOf(this.#lastHits, 0, mostHits);
  }

  timestampOf(): null {
    return null;
  }

  ticksIntoRun(): number {
    return 0;
  }

  encode(event: number): Uint8Array {
    const [cursor, units] = [this.#cursor, this.#units];
    const length = (): number => (at(units, cursor.unit) & 0xffff) >> 2;
    for (; cursor.event < event; cursor.event++) cursor.unit += length();
    return Buffer.from(units.slice(cursor.unit, cursor.unit + length()).buffer).swap32();
  }

  /** False leaves the block to the walk, which reads any kind of item and can say what is wrong. */
  #isSimple(): boolean {
    const units = this.#units;
    const count = this.#unitCount - Number(units[this.#unitCount - 1] === END_TOKEN);
    const events = this.kernels.run.countSimpleEvents(units.byteOffset, count);
    if (events <= 0) return false;
    let last = count - 1;
    while ((units[last] ?? -1) >= 0) last--;
    [this.eventCount, this.#lastEventAt, this.simple] = [events, last, { units, count }];
    return true;
  }

  /** One pass of byte swapping is cheaper than minding the order at every word. */
  #load(payload: Uint8Array, order: ByteOrder): void {
    const { buffer, byteOffset } = this.#units;
    const inPlace = this.kernels.holds(payload);
    if (!inPlace) new Uint8Array(buffer, byteOffset).set(payload);
    // Some little-endian writers swap 32 bits at a time, which puts the length before the token.
    const little = payload[2] === 0xff && payload[3] === 0xff ? SHUFFLES.littleUnits : SHUFFLES.littleWords;
    const from = inPlace ? payload.byteOffset : byteOffset;
    this.kernels.run.loadUnits(byteOffset, from, payload.length, order === 'big' ? SHUFFLES.big : little);
    this.#unitCount = payload.length >> 2;
  }

  #walk(into: Column, { groups, items }: Selection, from: number): number {
    const count = this.#unitCount;
    into.reserve(2 * count, count);
    const family = [groups.first, spanOf(groups), items.first, spanOf(items)] as const;
    return this.kernels.run.walkEvents(into.at, this.#units.byteOffset, from, count, ...family);
  }
}
