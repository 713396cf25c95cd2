import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addressName } from '../../src/sort/address.js';
import { EurogamDecoder } from '../../src/sort/eurogam.js';
import { spyProgram } from '../spy/program.js';
import { drain, readerOf } from '../spy/wire.js';
import { egam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

const decoder = new EurogamDecoder();

function tally(blocks) {
  const [eventsPerBlock, addresses] = [[], {}];
  for (const { payload, header } of blocks) {
    expect(decoder.decode(payload, header.payloadOrder)).toBeUndefined();
    eventsPerBlock.push(decoder.eventCount);
    for (let hit = 0; hit < decoder.hitCount; hit++) {
      const totals = (addresses[addressName(decoder.addresses[hit])] ??= { count: 0, sum: 0 });
      totals.count++;
      totals.sum += decoder.values[hit];
    }
  }
  return { eventsPerBlock, addresses };
}

describeWithShared('real runs', () => {
  test('give their known counts through mole, spy and ring', async () => {
    const { files } = JSON.parse(readFileSync(sharedFile('ebye', 'expected.json'), 'utf8'));
    const { root, address } = await spyProgram('-r', '128', '-b', '32k');
    const reader = readerOf(`${root}1`);
    for (const [name, expected] of Object.entries(files)) {
      const { stdout } = await egam(['mole', sharedFile('ebye', name), '--to', address, '--rate', '2', '--json']);
      expect(JSON.parse(stdout).result).toMatchObject({ blocks: expected.blocks, bytes: expected.payloadBytes });
      await expect.poll(() => reader.waiting()).toBe(expected.blocks);
      const found = tally(drain(reader));
      expect(expected).toMatchObject(found);
      expect(Object.keys(found.addresses)).toHaveLength(Object.keys(expected.addresses).length);
    }
  });

  test('a run file is a source, and the spy ends with it', async () => {
    const args = ['--file', sharedFile('ebye', 'R40_0'), '-f', join(scratch(), 'ring'), '--json'];
    const { status, stdout } = await egam(['spy', ...args]);
    expect(status).toBe(0);
    expect(JSON.parse(stdout.split('\n')[1]).result.streams[0]).toMatchObject({ blocks: 5, bytes: 132988, lost: 0 });
  });
});

test('testmole feeds a spy, a second spy is refused, and SIGHUP leaves the rings', async () => {
  const { run, root, address } = await spyProgram('-d');
  await egam(['testmole', '--to', address, '--count', '3', '--stream', '2', '-b', '1k']);
  await egam(['testmole', '--to', address, '--count', '2', '--generate']);
  await expect.poll(() => run.stderr).toContain('stream 1: block 1,');
  const second = await egam(['spy', '--port', '0', '-f', root]);
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('another spy is writing it') });

  run.child.kill('SIGHUP');
  expect(await run.ended).toBe(0);
  expect(run.stdout).toContain('stream 2: 3 blocks, 2988 bytes, 0 lost, 0 duplicate, 0 foreign, 0 oversized');
  expect(tally(drain(readerOf(`${root}2`))).addresses).toEqual({ '1:0': { count: 372, sum: (3 * 123 * 124) / 2 } });
  expect(Object.keys(tally(drain(readerOf(`${root}1`))).addresses).length).toBeGreaterThan(50);
});

test('a time bound ends a sender and a spy', async () => {
  const { run, address } = await spyProgram('--seconds', '0.2');
  expect((await egam(['testmole', '--to', address, '--seconds', '0.1', '--rate', '0.001'])).status).toBe(0);
  expect(await run.ended).toBe(0);
});

test.each([
  [['testmole', '--count', '1'], 2, '--to'],
  [['spy', '--tcp', '--file', 'x'], 2, 'cannot be used with'],
  [['spy', '--follow'], 1, '--follow means nothing'],
])('%j is refused', async (args, status, cause) => {
  expect(await egam(args)).toMatchObject({ status, stderr: expect.stringContaining(cause) });
});
