// egam's own block of timestamped hits, which carries those of a list-mode file through the ring and into run files.
import type { Framing } from '../events.js';
import type { DataClock } from './clock.js';
import { type Field, FIELD_SHIFT, FIELDS, HIT_BYTES, HIT_WORDS, type HitBuffer } from './hit-buffer.js';

const MAGIC = Buffer.from('EGAMHITS', 'latin1');
const VERSION = 1;
const [VERSION_AT, FLAGS_AT, RUN_AT, TICK_AT] = [8, 10, 12, 16];
const [TICK_IS_UNKNOWN, MORE_IS_DUE] = [1, 2];
export const HIT_HEADER_BYTES = 24;

export function isHitBlock(payload: Uint8Array): boolean {
  return (
    payload.length >= HIT_HEADER_BYTES &&
    payload[0] === MAGIC[0] &&
    MAGIC.every((byte, index) => payload[index] === byte)
  );
}

export interface HitLabel extends Pick<DataClock, 'tickPs' | 'missingSetting'> {
  /** It changes where the digitiser began another run, whose times have nothing to do with the last one's. */
  run?: number;
  /** The sender is waiting for hits that follow on from these, so a pause after them ends no event. */
  moreIsDue?: boolean;
}

export function hitHeader({ tickPs, missingSetting, run = 0, moreIsDue }: HitLabel): Buffer {
  const header = Buffer.alloc(HIT_HEADER_BYTES);
  header.set(MAGIC);
  header.writeUInt16LE(VERSION, VERSION_AT);
  header.writeUInt16LE((missingSetting === undefined ? 0 : TICK_IS_UNKNOWN) | (moreIsDue ? MORE_IS_DUE : 0), FLAGS_AT);
  header.writeUInt32LE(run, RUN_AT);
  header.writeDoubleLE(tickPs, TICK_AT);
  return header;
}

export function hitFraming(clock: HitLabel): Framing {
  return { opening: hitHeader(clock), ending: new Uint8Array(0) };
}

export function placeOfHitBlock(payload: Uint8Array): { run: number; moreIsDue: boolean } {
  const view = new DataView(payload.buffer, payload.byteOffset);
  return { run: view.getUint32(RUN_AT, true), moreIsDue: (view.getUint16(FLAGS_AT, true) & MORE_IS_DUE) !== 0 };
}

/** Drops the items of any further field but these, which a program that has not asked for them would count as hits. */
export function keepFields(hits: HitBuffer, fields: readonly Field[]): void {
  const wanted = fields.reduce((bits, field) => bits | (1 << FIELDS.indexOf(field)), 1);
  let kept = 0;
  for (let item = 0; item < hits.count; item++) {
    if (!(wanted & (1 << (hits.addressAt(item) >>> FIELD_SHIFT)))) continue;
    if (kept < item) hits.words.copyWithin(kept * HIT_WORDS, item * HIT_WORDS, (item + 1) * HIT_WORDS);
    kept++;
  }
  hits.count = kept;
}

export function bytesOfHits({ words, count }: HitBuffer): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, count * HIT_BYTES);
}

/** Puts the hits of a block in place of those in the buffer, and gives their clock or what is wrong with the block. */
export function readHitBlock(payload: Uint8Array, into: HitBuffer): DataClock | string {
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  const [version, tickPs] = [view.getUint16(VERSION_AT, true), view.getFloat64(TICK_AT, true)];
  const count = (payload.length - HIT_HEADER_BYTES) / HIT_BYTES;
  into.count = 0;
  if (version !== VERSION) return `its hits are in version ${version} of the format, which needs a newer egam`;
  if (!Number.isInteger(count) || count > into.capacity || !(tickPs >= 1 && tickPs <= 1e9))
    return 'its header does not fit its hits';
  into.count = count;
  bytesOfHits(into).set(payload.subarray(HIT_HEADER_BYTES));
  const missingSetting = view.getUint16(FLAGS_AT, true) & TICK_IS_UNKNOWN ? 'pixie_mhz' : undefined;
  return { format: 'list-mode', isTdr: false, tickPs, missingSetting };
}
