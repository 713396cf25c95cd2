import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { EurogamDecoder } from '../../src/sort/eurogam.js';
import { Singles } from '../../src/sort/singles.js';
import { sortRuns } from '../../src/sort/sort-runs.js';
import type { AddressSummary } from '../../src/sort/summary.js';
import { block, bytesOf, END_OF_BLOCK, event } from '../spy/blocks.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

async function sort(files: Record<string, Buffer[]>, progress = () => {}) {
  const folder = scratch(Object.fromEntries(Object.entries(files).map(([name, all]) => [name, Buffer.concat(all)])));
  const runs = Object.keys(files).map((name) => ({ name, path: join(folder, name) }));
  return (await sortRuns({ runs }, progress)).summary;
}

test('files add up, addresses are in order, and a spectrum grows to hold any value', async () => {
  const { addresses, ...totals } = await sort({
    a: [block([...event(0x000a, 3, 0x0102, 0), ...event(0x000a, 3)])],
    b: [block(event(0x000a, 65535), { payloadOrder: 'little' })],
  });
  expect(totals).toEqual({ files: ['a', 'b'], blocks: 2, events: 3, bad_blocks: 0, damage: [] });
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
  const decoder = new EurogamDecoder();
  decoder.decode(bytesOf(event(1, 0, 2, 0, 3, 0)), 'big');
  expect(() => new Singles(2048).add(decoder.all())).toThrow(/Too many addresses.* 3:0/);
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
    const { blocks, bad_blocks, addresses } = (await sortRuns({ runs: [{ name: 'run', path }] }, () => {})).summary;
    expect(blocks + bad_blocks).toBe(5);
    expect(bad_blocks).toBeLessThan(2);
    for (const group of groups.filter((each) => each !== victim)) expect(addresses).toHaveProperty([`${group}:1`]);
  });
  await fc.assert(holds, { seed: 1, numRuns: 150 });
});

test('threads that share a run give what one thread gives', async () => {
  const blocks = Array.from({ length: 900 }, (_, n) => block(n % 200 === 99 ? [1, 2] : event(1 + (n >> 8), 20 * n)));
  const runs = [{ name: 'run', path: join(scratch({ run: Buffer.concat(blocks) }), 'run') }];
  const alone = await sortRuns({ runs }, () => {});
  // Taking its first lot holds this thread back until another has taken the rest.
  const claim = Atomics.compareExchange.bind(Atomics);
  const spy = vi.spyOn(Atomics, 'compareExchange').mockImplementationOnce((lots, ...rest) => {
    const before = claim(lots, ...rest);
    for (let polls = 0; polls < 2000 && Atomics.load(lots, 0) < 8; polls++)
      Atomics.wait(lots, 0, Atomics.load(lots, 0), 10);
    return before;
  });
  const shared = await sortRuns({ runs, threads: 2 }, () => {}).finally(() => spy.mockRestore());
  expect(alone.summary).toMatchObject({ blocks: 895, bad_blocks: 5 });
  expect(shared.summary).toEqual(alone.summary);
});

describeWithShared('real runs', () => {
  type Expected = { blocks: number; events: number; addresses: Record<string, AddressSummary> };
  const files: Record<string, Expected> = JSON.parse(readFileSync(sharedFile('ebye', 'expected.json'), 'utf8')).files;
  test.each(Object.entries(files))(
    '%s gives the counts that ucesb gives',
    async (name, { blocks, events, addresses }) => {
      const { summary } = await sortRuns({ runs: [{ name, path: sharedFile('ebye', name) }] }, () => {});
      expect(summary).toMatchObject({ blocks, events, bad_blocks: 0 });
      expect(Object.keys(summary.addresses).sort()).toEqual(Object.keys(addresses).sort());
      expect(addresses).toMatchObject(summary.addresses);
    },
  );
});
