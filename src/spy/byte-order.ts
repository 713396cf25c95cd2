import type { ByteOrder } from './block.js';

const EVENT_TOKEN = 0xffff;
const ITEMS_EXAMINED = 64;
const TDR_ITEM_BYTES = 8;
const TDR_TRACE = 1;

/** The order in which a bare payload makes more sense as Eurogam events or TDR items, if it does in either. */
export function findByteOrder(payload: Uint8Array): ByteOrder | undefined {
  if (payload.length < 4) return undefined;
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  const tokenFirst = view.getUint16(0) === EVENT_TOKEN;
  // A writer that swaps 32 bits at a time puts the length before the token.
  if (!tokenFirst && soundEvents(view, true, 2) > 1) return 'little';
  const events = tokenFirst ? soundEvents(view, true, 0) - soundEvents(view, false, 0) : 0;
  const leaning = events || soundTdrItems(view, true) - soundTdrItems(view, false);
  if (leaning === 0) return undefined;
  return leaning > 0 ? 'little' : 'big';
}

/** Cuts the padding from a block that came with no length, if it is Eurogam events with their end mark. */
export function withoutPadding(block: Buffer): Buffer {
  const little = findByteOrder(block) === 'little';
  for (let offset = 0; offset + 4 <= block.length && block.readUInt16BE(offset) === EVENT_TOKEN;) {
    const length = little ? block.readUInt16LE(offset + 2) : block.readUInt16BE(offset + 2);
    if (length === 0) return block.subarray(0, offset + 4);
    offset += length;
  }
  return block;
}

/** How far the lengths lead from token to token. Reaching the end outweighs any count, and an end mark breaks a tie. */
export function soundEvents(view: DataView, little: boolean, tokenAt: 0 | 2): number {
  let [events, offset] = [0, 0];
  for (; events < ITEMS_EXAMINED && offset !== view.byteLength; events++) {
    if (offset + 4 > view.byteLength || view.getUint16(offset + tokenAt) !== EVENT_TOKEN) return events;
    const length = view.getUint16(offset + 2 - tokenAt, little);
    if (length === 0) return ITEMS_EXAMINED + events + 1;
    if (length % 4 !== 0) return events;
    offset += length;
  }
  return ITEMS_EXAMINED + events;
}

/** In each item, one word has kind bits and the other has none, and it is always the same one. */
export function soundTdrItems(view: DataView, little: boolean): number {
  if (view.byteLength < TDR_ITEM_BYTES) return 0;
  const kindAt = view.getUint32(0, little) >>> 30 === 0 ? 4 : 0;
  let items = 0;
  for (let offset = 0; items < ITEMS_EXAMINED && offset + TDR_ITEM_BYTES <= view.byteLength; items++) {
    const word = view.getUint32(offset + kindAt, little);
    if (word >>> 30 === 0 || view.getUint32(offset + 4 - kindAt, little) >>> 30 !== 0) break;
    offset += TDR_ITEM_BYTES * (1 + (word >>> 30 === TDR_TRACE ? Math.ceil((word & 0xffff) / 4) : 0));
  }
  return items;
}
