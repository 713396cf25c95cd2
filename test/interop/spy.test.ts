import { execFileSync, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { Mole } from '../../src/spy/mole.js';
import { racingWriter } from '../spy/racing-writer.js';
import { numbered, spyOn } from '../spy/wire.js';
import { launch } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

const hasCc = spawnSync('cc', ['--version']).status === 0;
if (!hasCc) console.warn('Skipped, as cc is not installed: a C reader of the ring');
// This opens the interface to compile a filter, and captures nothing.
const canCapture = spawnSync('tcpdump', ['-i', 'lo', '-d', 'udp']).status === 0;
if (!canCapture) console.warn('Skipped, as tcpdump is not installed or may not capture: passive capture');

test.runIf(hasCc)('a C program that maps the ring gets whole blocks from a writer going flat out', async () => {
  const program = join(scratch(), 'reader');
  execFileSync('cc', ['-O2', '-o', program, packageFile('test', 'interop', 'spy-reader.c')]);
  const { path, count, run } = await racingWriter();
  const reader = launch(program, [path, String(count - 1)]);
  await expect.poll(() => reader.stdout).toContain('ready');
  run.child.stdin.end();
  expect(await reader.ended).toBe(0);
  expect(reader.stdout).toMatch(/^[1-9]\d* blocks, 0 torn$/m);
});

test.runIf(canCapture)('tcpdump shows the spy what is sent to a tape server', async () => {
  const server = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address();
  const { spy, counts, payloads } = await spyOn({ kind: 'capture', interface: 'lo', port });
  const blocks = [0, 1, 2, 3, 4].map((number) => numbered(number, 20_000));
  const mole = await Mole.open(`127.0.0.1:${port}`);
  for (const block of blocks) await mole.write(1, block);
  await mole.close();
  await expect.poll(counts).toMatchObject({ blocks: 5, lost: 0 });
  expect(payloads()).toEqual(blocks);
  await spy.stop();
  await spy.ended;
});

test.runIf(canCapture)("tcpdump's refusal is passed on", async () => {
  const source = { kind: 'capture', interface: 'absent; echo', port: 9 };
  await expect(spyOn(source)).rejects.toThrow(/^Cannot capture on absent; echo: .*No such device/);
});
