// egam's own block of timestamped hits, which carries those of a list-mode file through the ring and into run files.
import type { Framing } from '../events.js';
import type { DataClock } from './clock.js';
import { HIT_BYTES, type HitBuffer } from './hit-buffer.js';

const MAGIC = Buffer.from('EGAMHITS', 'latin1');
const VERSION = 1;
const [VERSION_AT, FLAGS_AT, TICK_AT] = [8, 10, 16];
const TICK_IS_UNKNOWN = 1;
export const HIT_HEADER_BYTES = 24;

export function isHitBlock(payload: Uint8Array): boolean {
  return (
    payload.length >= HIT_HEADER_BYTES &&
    payload[0] === MAGIC[0] &&
    MAGIC.every((byte, index) => payload[index] === byte)
  );
}

export function hitFraming({ tickPs, missingSetting }: Pick<DataClock, 'tickPs' | 'missingSetting'>): Framing {
  const opening = Buffer.alloc(HIT_HEADER_BYTES);
  opening.set(MAGIC);
  opening.writeUInt16LE(VERSION, VERSION_AT);
  opening.writeUInt16LE(missingSetting === undefined ? 0 : TICK_IS_UNKNOWN, FLAGS_AT);
  opening.writeDoubleLE(tickPs, TICK_AT);
  return { opening, ending: new Uint8Array(0) };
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
