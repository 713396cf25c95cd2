import { type ByteOrder, MAX_BLOCK_BYTES } from '../../spy/block.js';
import type { Timing } from '../program/program.js';
import { TdrDecoder } from '../tdr/decoder.js';
import type { DataClock } from './clock.js';
import { isHitBlock, keepFields, readHitBlock } from './hit-block.js';
import { HitBuffer } from './hit-buffer.js';

export const ASIC_ITEMS = "items from ISS's ASICs, which are sorted only with asic = true";

/** Makes hits of the blocks of one stream, whether they hold TDR items or egam's own hits. */
export class BlockDecoder {
  /** Those of the last block. */
  readonly hits = HitBuffer.holding(MAX_BLOCK_BYTES / 8);
  readonly tdr: TdrDecoder;
  clock: DataClock;

  constructor(private readonly timing: Timing) {
    this.tdr = new TdrDecoder(timing.asic);
    this.clock = this.#tdrClock;
  }

  /** Gives what is wrong with the payload, if none of it can be used. */
  decode(payload: Uint8Array, order: ByteOrder): string | undefined {
    if (!isHitBlock(payload)) {
      const cause = this.tdr.decode(payload, order, this.hits);
      if (this.hits.count > 0) this.clock = this.#tdrClock;
      return cause;
    }
    this.tdr.asicItems = this.tdr.block.damagedItems = 0;
    const clock = readHitBlock(payload, this.hits);
    if (typeof clock === 'string') return clock;
    this.clock = clock;
    keepFields(this.hits, this.timing.list.fields);
    return undefined;
  }

  get #tdrClock(): DataClock {
    return { format: 'TDR', isTdr: true, tickPs: this.timing.tdrTickPs };
  }
}
