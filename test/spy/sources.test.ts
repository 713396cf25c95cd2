import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { spySettings, spyTable } from '../../src/engine/site/spy.js';
import * as library from '../../src/spy/library.js';
import { parseAddress } from '../../src/spy/mole.js';
import { Pacer } from '../../src/spy/pacer.js';
import { bufferWarning } from '../../src/spy/sources/udp.js';
import { scratch } from '../support/scratch.js';
import { block, bytesOf, event } from './blocks.js';
import { numbered, spyOn } from './wire.js';

test('a growing run file gives each block once, wherever the writer pauses', async () => {
  const path = join(scratch({ run: '' }), 'run');
  const { spy, counts, payloads } = await spyOn({ kind: 'file', path, follow: true, bytesPerSecond: 1e9 });
  const run = Buffer.concat([0, 1, 2, 3].map((value) => block(event(1, value))));
  run.fill(0, 4096, 4104);
  let written = 0;
  for (const end of [28, 1024, 2048 + 10, 2048 + 28, 5000, run.length]) {
    appendFileSync(path, run.subarray(written, end));
    written = end;
    await setTimeout(130);
  }
  await expect.poll(counts).toMatchObject({ blocks: 3, lost: 1 });
  writeFileSync(`${path}.next`, block(event(1, 9)));
  renameSync(`${path}.next`, path);
  await expect.poll(counts).toMatchObject({ blocks: 4, lost: 1 });
  expect(payloads()).toEqual([0, 1, 3, 9].map((value) => bytesOf(event(1, value))));
  expect(spy.warnings).toEqual([expect.stringContaining('replaced')]);
});

test('libmole to libspy, with the documented results', async () => {
  const { spy, ringRoot } = await spyOn({ kind: 'udp', host: '127.0.0.1', port: 0 });
  const [data, seq, signalled] = [Buffer.alloc(200), { value: -1 }, vi.fn()];
  process.on('SIGUSR1', signalled);
  onTestFinished(() => void process.off('SIGUSR1', signalled));
  expect(library.sortSpyOpenFile(2, ringRoot)).toBe(0);
  expect(library.sortSpyRead(2, data, 200)).toBe(0);
  expect(library.sortSpySignal(2, true)).toBe(0);

  expect(await library.sortMoleOpen(2, `127.0.0.1:${spy.port}`, { fragmentBytes: 128 })).toBe(0);
  const calls = [library.sortMoleWrite(2, numbered(1), 100), library.sortMoleWrite(2, numbered(2))];
  expect(await Promise.all([...calls, library.sortMoleClose(2)])).toEqual([0, 0, 0]);
  await expect.poll(() => signalled.mock.calls.length > 0 && spy.counters().streams[1].blocks).toBe(2);
  expect(library.sortSpyRead(2, data, 200)).toBe(100);
  expect(library.sortSpyReadWithSeq(2, data.fill(0), 8, seq)).toBe(300);
  expect([seq.value, data.toString('hex', 0, 12), library.sortSpyLost(2)]).toEqual([1, '000000030000000300000000', 0]);
  expect(library.sortSpyClose(2)).toBe(0);

  expect([library.sortSpyRead(2, data), library.sortSpySignal(2, true), library.sortSpyClose(2)]).toEqual([-1, -1, -1]);
  expect(library.sortSpyOpenFile(1, `${ringRoot}-absent`)).toBe(-1);
  expect(library.sortSpyError()).toContain('no such file');
  expect(await library.sortMoleWrite(2, data)).toBe(-1);
  expect(library.sortMoleError()).toBe('Stream 2 is not open');
  expect(await library.sortMoleOpen(5, `127.0.0.1:${spy.port}`)).toBe(-1);
});

test('the iterator gives blocks to keep, tells of losses, and ends when asked', async () => {
  const { spy, ringRoot } = await spyOn({ kind: 'feed' }, { slots: 2 });
  const [stop, blocks] = [new AbortController(), []];
  spy.feed(1, numbered(0));
  for await (const each of library.spyBlocks(1, { fileRoot: ringRoot, signal: stop.signal })) {
    if (blocks.push(each) === 1) [1, 2, 3, 4].forEach((number) => spy.feed(1, numbered(number)));
    if (each.sequence === 4) stop.abort();
  }
  expect(blocks.flatMap(({ sequence, lost, data }) => [sequence, lost, data[3]])).toEqual([0, 0, 1, 3, 2, 4, 4, 0, 5]);
});

test('the pacer never runs ahead of its rate', async () => {
  const startMs = performance.now();
  const pacer = new Pacer(1e6);
  for (let sent = 0; sent <= 100; sent++) await pacer.admit(1000);
  expect(performance.now() - startMs).toBeGreaterThan(97);
});

test('addresses, and the warning of a small buffer', () => {
  expect(['builder', '[::1]:99'].map(parseAddress)).toEqual([
    { host: 'builder', port: 10205 },
    { host: '::1', port: 99 },
  ]);
  for (const text of ['', ':10205', '10205', 'a:0', 'a:70000'])
    expect(() => parseAddress(text)).toThrow('not an address');
  expect(bufferWarning(212_992)).toMatch(/212992 bytes.*sysctl/);
  expect(bufferWarning(2 ** 22)).toBeUndefined();
});

test('a site listens on loopback unless it says otherwise, and has rings of its own', () => {
  const [a, b] = ['/a', '/b'].map((directory) => spySettings(spyTable.parse({ source: 'udp' }), directory));
  expect(a.source).toEqual({ kind: 'udp', host: '127.0.0.1', port: 10205 });
  expect(a.ringRoot).not.toBe(b.ringRoot);
  expect(spySettings(spyTable.parse({ source: 'file', path: 'run' }), '/a').source.path).toBe('/a/run');
  expect(spyTable.safeParse({ source: 'udp', ring_blocks: 100 }).success).toBe(false);
});
