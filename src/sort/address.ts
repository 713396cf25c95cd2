// An extended group has a 16-bit number and up to 2^14 items, so an address fits a small integer.
export const ITEM_BITS = 14;
export const ITEM_MASK = (1 << ITEM_BITS) - 1;

export function addressName(address: number): string {
  return `${address >> ITEM_BITS}:${address & ITEM_MASK}`;
}
