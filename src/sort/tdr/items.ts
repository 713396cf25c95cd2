// The layout of GREAT's items. Each is a data word and a time word.
import { ITEM_BITS } from '../address.js';

export const [TRACE, INFORMATION, ADC] = [1, 2, 3];
export const [SYNC_CODE, TOP_CODE, EXTENDED_CODE] = [4, 5, 7];
/** Pause, resume, SYNC100 and the extended timestamp, which all carry bits 47:28 of the time. */
export const MIDDLE_CODES = (1 << 2) | (1 << 3) | (1 << SYNC_CODE) | (1 << EXTENDED_CODE);
export const LOW_BITS = 28;
export const WRAP_TICKS = 2 ** LOW_BITS;
export const MIDDLE_SPAN = 2 ** 20;
/** In the time word of an item from one of ISS's ASICs, which have a clock of their own. */
export const ASIC_BIT = 1 << 28;
/** An ASIC's group is this plus its number, and its item is its channel. Other hits have their idents as groups. */
export const FIRST_ASIC_GROUP = 4096;
export const ASIC_CHANNEL_BITS = 7;

export function addressOfAdc(data: number): number {
  return (((data >> 16) & 0xfff) << ITEM_BITS) | ((data >> 28) & 3);
}

export function addressOfAsic(data: number): number {
  const ident = (data >> 12) & 0x1ffff;
  return ((FIRST_ASIC_GROUP + (ident >> ASIC_CHANNEL_BITS)) << ITEM_BITS) | (ident & ((1 << ASIC_CHANNEL_BITS) - 1));
}
