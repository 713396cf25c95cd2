// An extended group has a 16-bit number and up to 2^14 items, so an address fits a small integer.
export const ITEM_BITS = 14;
export const ITEM_MASK = (1 << ITEM_BITS) - 1;

export function addressName(address: number): string {
  return `${address >> ITEM_BITS}:${address & ITEM_MASK}`;
}

/** `g32i3`, as a colon is awkward in the name of a file. */
export function spectrumOfAddress(address: number): string {
  return `g${addressName(address).replace(':', 'i')}`;
}

export function addressOfSpectrum(name: string): number | undefined {
  const [, group, item] = /^g(\d+)i(\d+)$/i.exec(name) ?? [];
  return group === undefined ? undefined : (Number(group) << ITEM_BITS) | Number(item);
}
