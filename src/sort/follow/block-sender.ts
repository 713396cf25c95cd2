import { SECOND_MS } from '../../common/units.js';
import { HEADER_BYTES } from '../../spy/block.js';
import type { Intake } from '../../spy/intake.js';
import { bytesOfHits, HIT_HEADER_BYTES, type HitLabel, hitHeader } from '../hits/hit-block.js';
import { FIELDS, HIT_BYTES, HitBuffer } from '../hits/hit-buffer.js';

/** A recording pads every block to the size of its largest, so they are kept small, and few of them are short. */
const MOST_BLOCK_BYTES = 2 ** 14;
const SHORT_BLOCK_EVERY_MS = SECOND_MS / 2;
/** So much of a set rate can be made up for after a pause. */
const BURST_MS = 20;

export interface SenderOptions {
  stream: number;
  bytesPerSecond: number;
  hasRoom: (stream: number) => boolean;
  nowMs: () => number;
}

/** Gathers hits into blocks, and puts them in the ring no faster than they may go. */
export class BlockSender {
  readonly hits: HitBuffer;
  #sequence = 0;
  #moreWasDue = false;
  #sentMs = -Infinity;
  #dueMs = -Infinity;

  constructor(
    private readonly intake: Intake,
    private readonly options: SenderOptions,
  ) {
    const room = Math.min(MOST_BLOCK_BYTES, intake.settings.blockBytes) - HEADER_BYTES - HIT_HEADER_BYTES;
    this.hits = HitBuffer.holding(Math.floor(room / HIT_BYTES));
  }

  get isReady(): boolean {
    const { hasRoom, stream, nowMs } = this.options;
    return nowMs() >= this.#dueMs && hasRoom(stream);
  }

  get isDue(): boolean {
    return this.hits.room < FIELDS.length || this.options.nowMs() - this.#sentMs >= SHORT_BLOCK_EVERY_MS;
  }

  send(label: HitLabel): void {
    const [{ hits }, { stream, bytesPerSecond, nowMs }] = [this, this.options];
    // An empty block is only for saying that no more is due.
    if (hits.count === 0 && (label.moreIsDue || !this.#moreWasDue)) return;
    this.#moreWasDue = label.moreIsDue ?? false;
    const payload = Buffer.concat([hitHeader(label), bytesOfHits(hits)]);
    hits.count = 0;
    this.intake.block(stream, this.#sequence++, payload, 'little');
    this.#sentMs = nowMs();
    this.#dueMs = Math.max(this.#dueMs, this.#sentMs - BURST_MS) + (SECOND_MS * payload.length) / bytesPerSecond;
  }
}
