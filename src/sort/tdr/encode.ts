import { ITEM_BITS, ITEM_MASK } from '../address.js';
import type { Framing } from '../events.js';
import type { HitBuffer } from '../hits/hit-buffer.js';
import {
  ADC,
  ASIC_BIT,
  ASIC_CHANNEL_BITS,
  EXTENDED_CODE,
  FIRST_ASIC_GROUP,
  INFORMATION,
  LOW_BITS,
  MIDDLE_SPAN,
  SYNC_CODE,
  TOP_CODE,
  WRAP_TICKS,
} from './items.js';

export const TDR_FRAMING: Framing = { opening: new Uint8Array(0), ending: new Uint8Array(0) };

/** Big-endian items for the hits of one event, with those that give their whole times. */
export function encodeTdr(hits: HitBuffer): Uint8Array {
  const words: number[] = [];
  let stated = '';
  for (let hit = 0; hit < hits.count; hit++) {
    const [time, address, value] = [BigInt.asUintN(64, hits.timeAt(hit)), hits.addressAt(hit), hits.valueAt(hit)];
    const [low, wraps] = [Number(time % BigInt(WRAP_TICKS)), Number(time >> BigInt(LOW_BITS))];
    const [group, item] = [address >> ITEM_BITS, address & ITEM_MASK];
    const isAsic = group >= FIRST_ASIC_GROUP;
    const timeWord = isAsic ? low | ASIC_BIT : low;
    const inform = (code: number, field: number): number =>
      words.push((INFORMATION << 30) | (code << 20) | field, timeWord);
    // A step of more than half a wrap would otherwise be read as one the other way.
    const clock = `${String(isAsic)} ${wraps} ${low >> (LOW_BITS - 2)}`;
    if (clock !== stated) {
      inform(isAsic ? EXTENDED_CODE : SYNC_CODE, wraps % MIDDLE_SPAN);
      inform(TOP_CODE, Math.floor(wraps / MIDDLE_SPAN));
    }
    stated = clock;
    const ident = isAsic
      ? (((group - FIRST_ASIC_GROUP) << ASIC_CHANNEL_BITS) | item) << 12
      : (item << 28) | (group << 16);
    words.push((ADC << 30) | ident | value, timeWord);
  }
  return Buffer.from(Int32Array.from(words).buffer).swap32();
}
