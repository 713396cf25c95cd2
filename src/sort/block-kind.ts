import type { ByteOrder } from '../spy/block.js';
import { soundEvents, soundTdrItems } from '../spy/byte-order.js';
import { isHitBlock } from './hits/hit-block.js';

/** What an EBYEDATA block holds. Its header does not say. */
export type BlockKind = 'eurogam' | 'tdr' | 'hits';

const LEAST_SOUND = 4;

/** Undefined if the block is empty or damaged, or may be TDR items that are not asked about. */
export function kindOfBlock(payload: Uint8Array, order: ByteOrder, mayBeTdr = true): BlockKind | undefined {
  if (isHitBlock(payload)) return 'hits';
  if (payload.length < 4) return undefined;
  const [view, little] = [new DataView(payload.buffer, payload.byteOffset, payload.length), order === 'little'];
  const tokenAt = little && view.getUint16(2) === 0xffff ? 2 : 0;
  if (soundEvents(view, little, tokenAt) >= LEAST_SOUND) return 'eurogam';
  // A Eurogam token and a simple item make a sound TDR item too.
  if (!mayBeTdr || payload.length % 8 !== 0 || view.getUint16(tokenAt) === 0xffff) return undefined;
  return soundTdrItems(view, little) >= Math.min(LEAST_SOUND, payload.length / 8) ? 'tdr' : undefined;
}
