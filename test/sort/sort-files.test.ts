import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { AddressCounter } from '../../src/sort/counting/address-counter.js';
import { EurogamDecoder } from '../../src/sort/eurogam.js';
import { sortFiles } from '../../src/sort/files/sort-files.js';
import { Kernels } from '../../src/sort/kernels.js';
import type { AddressSummary } from '../../src/sort/summary.js';
import { block, bytesOf, END_OF_BLOCK, event } from '../spy/blocks.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

async function sort(files: Record<string, Buffer[]>, progress = () => {}) {
  const folder = scratch(Object.fromEntries(Object.entries(files).map(([name, all]) => [name, Buffer.concat(all)])));
  const runs = Object.keys(files).map((name) => ({ name, path: join(folder, name) }));
  return (await sortFiles({ files: runs, date: '' }, progress)).summary;
}

test('files add up, addresses are in order, and a spectrum grows to hold any value', async () => {
  const { addresses, ...totals } = await sort({
    a: [block([...event(0x000a, 3, 0x0102, 0), ...event(0x000a, 3)])],
    b: [block(event(0x000a, 65535), { payloadOrder: 'little' })],
  });
  const undamaged = { bad_blocks: 0, skipped_bytes: 0, damaged_places: 0, damage: [], warnings: [] };
  expect(totals).toEqual({ files: ['a', 'b'], blocks: 2, events: 3, ...undamaged });
  expect(Object.entries(addresses)).toEqual([
    ['2:1', { count: 1, sum: 0, min: 0, max: 0, mode: 0 }],
    ['10:0', { count: 3, sum: 65541, min: 3, max: 65535, mode: 3 }],
  ]);
});

test('a block with one bad event gives no events, and its place is reported', async () => {
  const good = block(event(1, 5));
  expect(await sort({ a: [good, block([...event(1, 100), ...event(0xc000, 0)]), good] })).toMatchObject({
    blocks: 2,
    events: 2,
    bad_blocks: 1,
    damage: [{ file: 'a', offset: 2048, cause: 'an item is of no known kind' }],
    addresses: { '1:0': { count: 2, sum: 10 } },
  });
});

test('every file is checked before any is sorted', async () => {
  const progress = vi.fn();
  await expect(sort({ a: [block([])], b: [Buffer.from('notes')] }, progress)).rejects.toThrow('b is not a run file');
  expect(progress).not.toHaveBeenCalled();
});

test('spectra stop at their limit of memory', () => {
  const kernels = new Kernels();
  const decoder = new EurogamDecoder(kernels);
  decoder.decode(bytesOf(event(1, 0, 2, 0, 3, 0)), 'big');
  expect(() => new AddressCounter(kernels, 2048).count(decoder)).toThrow(/Too many addresses.* 3:0/);
});

test('whatever is written over one block, the others are sorted and every block is accounted for', async () => {
  const path = join(scratch(), 'run');
  const blockOf = (group: number) => block([...event(group, 7), ...event(0x4200 + group, 1, 2, 0), ...END_OF_BLOCK]);
  const groups = [1, 2, 3, 4, 5];
  const scribbles = fc.tuple(fc.constantFrom(...groups), fc.nat(50), fc.uint8Array({ minLength: 1, maxLength: 6 }));
  const holds = fc.asyncProperty(scribbles, async ([victim, offset, bytes]) => {
    const run = Buffer.concat(groups.map(blockOf));
    run.set(bytes, (victim - 1) * 2048 + offset);
    writeFileSync(path, run);
    const { blocks, bad_blocks, addresses } = (await sortFiles({ date: '', files: [{ name: 'run', path }] }, () => {}))
      .summary;
    expect(blocks + bad_blocks).toBe(5);
    expect(bad_blocks).toBeLessThan(2);
    for (const group of groups.filter((each) => each !== victim)) expect(addresses).toHaveProperty([`${group}:1`]);
  });
  await fc.assert(holds, { seed: 1, numRuns: 150 });
});

describeWithShared('real runs', () => {
  type Expected = { blocks: number; events: number; addresses: Record<string, AddressSummary> };
  const files: Record<string, Expected> = JSON.parse(readFileSync(sharedFile('ebye', 'expected.json'), 'utf8')).files;
  test.each(Object.entries(files))(
    '%s gives the counts that ucesb gives',
    async (name, { blocks, events, addresses }) => {
      const { summary } = await sortFiles({ date: '', files: [{ name, path: sharedFile('ebye', name) }] }, () => {});
      expect(summary).toMatchObject({ blocks, events, bad_blocks: 0 });
      expect(Object.keys(summary.addresses).sort()).toEqual(Object.keys(addresses).sort());
      expect(addresses).toMatchObject(summary.addresses);
    },
  );
});
