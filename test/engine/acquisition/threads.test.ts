// The spy, the sorter and the recorder on their real threads.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { VirtualTimers } from '../../../src/common/timers.js';
import { onThreads } from '../../../src/engine/acquisition/hosts.js';
import { Database } from '../../../src/spectra/database/index.js';
import { Mole } from '../../../src/spy/mole.js';
import { RunFile } from '../../../src/spy/run-file.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { newSite, openEngine } from '../../support/site.js';

const PRACTICE_POSITION = { timeout: 40_000, interval: 20 };
const SLOW = { timeout: 120_000 };

async function heldPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  return { port: socket.address().port, release: () => once(socket.close(), 'close') };
}

const udpSite = (port) => newSite(`[spy]\nsource = "udp"\nport = ${port}\nring_root = "ring"\n`);

function siteWithModule(code) {
  const directory = newSite('[spy]\nsource = "generator"\nring_root = "ring"\n[sort]\nprogram = "own"\n');
  mkdirSync(join(directory, 'sorts'));
  writeFileSync(join(directory, 'sorts', 'own.toml'), 'version = 1\naddresses = true\nmodule = "own.mjs"\n');
  writeFileSync(join(directory, 'sorts', 'own.mjs'), code);
  return directory;
}

async function countsIn({ files }, folder) {
  const names = readdirSync(files.resolve(folder)).filter((name) => !name.startsWith('.'));
  const read = async (name) => [name, (await new Database(files).read(`${folder}/${name}`)).counts.join()];
  return Object.fromEntries(await Promise.all(names.map(read)));
}

describeWithShared('a real run over UDP', () => {
  it('gives the spectra of an offline SORT, and so does its recording', SLOW, async () => {
    const { port, release } = await heldPort();
    await release();
    const { run, context } = await openEngine(udpSite(port), { inService: true });
    await expect.poll(async () => (await run('SPY')).state, PRACTICE_POSITION).toBe('running');
    await run('TAPE R1');
    const path = sharedFile('ebye', 'R61_0.blocks000-063');
    const [file, mole] = [new RunFile(path), await Mole.open(`127.0.0.1:${port}`, { bytesPerSecond: 2e6 })];
    onTestFinished(() => mole.close());
    let sent = 0;
    for (const block of file.read()) {
      await mole.write(1, block.payload);
      // Waiting now and then keeps a busy machine from overflowing a small receive buffer.
      if (++sent % 16 === 0)
        await expect.poll(async () => (await run('SPY')).sort.blocks, PRACTICE_POSITION).toBe(sent);
      if (sent === 20) await run('NEWFILE');
    }
    file.close();
    await run('TAPE OFF', 'SAVESPECTRA online');

    const offline = await run(`SORT ${path} out=offline`);
    await run('SORT R1_0 R1_1 out=recorded');
    const { sort, streams } = await run('SPY');
    expect(sort).toMatchObject({ blocks: 64, events: offline.events, bad_blocks: 0 });
    expect(streams[0]).toMatchObject({ blocks: 64, lost: 0, missed: 0 });
    const expected = await countsIn(context, 'offline');
    expect(Object.keys(expected).length).toBe(Object.keys(offline.addresses).length);
    expect(await countsIn(context, 'online')).toEqual(expected);
    expect(await countsIn(context, 'recorded')).toEqual(expected);
  });
});

it('warns of a port that is taken, and listens at GO once it is free', SLOW, async () => {
  const { port, release } = await heldPort();
  const { run } = await openEngine(udpSite(port), { inService: true });
  await expect
    .poll(async () => (await run('SPY')).warnings.join(), PRACTICE_POSITION)
    .toMatch(/spy has stopped.*in use/);
  await expect(run('TAPE R1')).rejects.toThrow('The spy is not running');
  await release();
  expect(await run('GO', 'SPY')).toMatchObject({ state: 'running', sort: { state: 'running' } });
  expect((await run('SHOW')).state).toBe('OK');
});

it.each([
  ['throws', 'throw new Error("slip")', /slip/],
  ['exits', 'process.exit(3)', /its thread ended/],
])('loses only the sort when a module %s, and starts again at GO', SLOW, async (_, fault, cause) => {
  const directory = siteWithModule(`export function sortin() { ${fault}; }`);
  const { run } = await openEngine(directory, { inService: true });
  await expect.poll(async () => (await run('SPY')).sort.state, PRACTICE_POSITION).toBe('failed');
  const { state, alarms } = await run('SHOW');
  expect([state, alarms[0].text]).toEqual(['WARNING', expect.stringMatching(cause)]);

  writeFileSync(join(directory, 'sorts', 'own.mjs'), 'export function sortin() {}');
  const before = (await run('GO', 'SPY')).sort.events;
  await expect.poll(async () => (await run('SPY')).sort.events, PRACTICE_POSITION).toBeGreaterThan(before);
  expect((await run('SHOW')).state).toBe('OK');
});

it('fills while a module hangs, ends it, and never waits for it to shut the valves', SLOW, async () => {
  const hang =
    'import fs from "node:fs"; export function sortin() { fs.writeFileSync(new URL("hung", import.meta.url), ""); for (;;); }';
  const [directory, watch] = [siteWithModule(hang), new VirtualTimers()];
  const { run, timers, engine } = await openEngine(directory, { acquisition: { host: onThreads(watch) } });
  const hangs = () =>
    expect.poll(() => readFileSync(join(directory, 'sorts', 'hung'), 'utf8'), PRACTICE_POSITION).toBe('');
  const flags = async () => (await run('SHOW 1')).flags;
  await hangs();
  await run('UNAVOID 1', 'FILL 1');
  timers.advance(5000);
  expect(await flags()).toContain('PURGING');

  const spyBeats = async () => (await run('SPY')).streams[0].blocks;
  for (let round = 0; round < 2; round++) {
    await expect.poll(spyBeats, PRACTICE_POSITION).toBeGreaterThan(await spyBeats());
    watch.advance(9000);
  }
  expect(await run('SPY')).toMatchObject({
    state: 'running',
    warnings: ['The sort has stopped: it stopped answering'],
  });

  rmSync(join(directory, 'sorts', 'hung'));
  await run('GO');
  await hangs();
  const stopped = engine.stop('the test');
  await expect
    .poll(() => engine.logbook.latest(5).map(({ text }) => text), PRACTICE_POSITION)
    .toContain('Stopped: the test');
  expect(await flags()).not.toContain('PURGING');
  watch.advance(5000);
  expect(await stopped).toEqual([]);
});

it('runs no module from the data directory', async () => {
  const directory = newSite('[spy]\nsource = "generator"\nring_root = "ring"\n[sort]\nprogram = "data/own.toml"\n');
  mkdirSync(join(directory, 'data'));
  writeFileSync(join(directory, 'data', 'own.toml'), 'version = 1\naddresses = true\nmodule = "own.mjs"\n');
  writeFileSync(join(directory, 'data', 'own.mjs'), 'export function sortin() {}');
  const { run } = await openEngine(directory, { inService: true });
  await expect
    .poll(async () => (await run('SPY')).warnings.join(), PRACTICE_POSITION)
    .toMatch(/never run from the data directory/);
});
