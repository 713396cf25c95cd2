// Long data is moved and written a piece at a time, and must come out as it would have in one piece.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { pack, unpack } from '../../src/common/thread-data.js';
import { writingJson } from '../../src/spectra/long-json.js';
import { finish, ordering } from '../../src/spectra/turns.js';

const long = (length) => Array.from({ length }, (_, index) => ((index * 7919) % 10_007) / 8 - 500);

it('sends long arrays between threads unchanged, and leaves the sender its own', async () => {
  const counts = Int32Array.from(long(100_000));
  const value = [
    3,
    { counts, same: counts, column: { values: [-0, NaN, ...long(100_000)] }, words: long(40_000).map(String) },
  ];
  const { data, transferList } = await pack(value, true);
  expect(transferList).toHaveLength(2);
  expect(await unpack(structuredClone(data, { transfer: transferList }))).toEqual(value);
  expect(counts).toHaveLength(100_000);
});

it('writes the JSON that JSON.stringify does', () => {
  const check = (value) => void expect(finish(writingJson(value)).toString()).toBe(JSON.stringify(value));
  fc.assert(fc.property(fc.jsonValue(), check), { seed: 1 });
  check({
    a: [{ values: long(4001), none: undefined }, undefined, new Date(0)],
    rows: long(2001).map((x) => ({ x, µ: '😀' })),
  });
});

it.each([0, 1, 2, 7, 20_001])('orders %i keys as a stable sort does', (length) => {
  const keys = long(length);
  const sorted = keys.map((_, index) => index).sort((a, b) => keys[a] - keys[b]);
  expect([...finish(ordering(Float64Array.from(keys)))]).toEqual(sorted);
});

it('sends a map of thousands of items in pieces, and keeps its order', async () => {
  const items = new Map(Array.from({ length: 1201 }, (_, index) => [`ge${(index * 7) % 1201}`, Int32Array.of(index)]));
  const { data, transferList } = await pack({ items }, false);
  expect(transferList).toHaveLength(1);
  const received = await unpack(structuredClone(data, { transfer: transferList }));
  expect([...received.items]).toEqual([...items]);
});
