import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { VirtualTimers } from '../../../src/common/timers.js';
import { onClock } from '../../../src/engine/acquisition/hosts.js';
import { EventGenerator } from '../../../src/sort/generator/index.js';
import * as native from '../../../src/spectra/native/write.js';
import { Mole } from '../../../src/spy/mole.js';
import { blockBytesFor } from '../../../src/spy/recorder.js';
import { RunFile } from '../../../src/spy/run-file.js';
import { scratch } from '../../support/scratch.js';
import { newSite, openEngine, putInService } from '../../support/site.js';

const SLOW = { timeout: 120_000 };
const PATIENTLY = { timeout: 40_000, interval: 20 };
const PROGRAM = `version = 1
detectors = "ge"
parameters.ge = { group = "1-54", item = 0 }
spectra.sum = { type = "sum", of = "ge", channels = 8192 }
spectra.fold = { type = "fold", of = "ge" }
`;

function siteWith(spy = 'source = "generator"') {
  const site = newSite(`[spy]\n${spy}\nring_root = "ring"\n[sort]\nprogram = "own.toml"\n`);
  putInService(site, Date.parse('2026-01-12T07:00:00Z'));
  writeFileSync(join(site, 'own.toml'), PROGRAM);
  return site;
}

async function start(site = siteWith(), virtual = true) {
  const clock = new VirtualTimers();
  const opened = await openEngine(site, { backups: true, ...(virtual && { acquisition: { host: onClock(clock) } }) });
  const { engine, run } = opened;
  const data = engine.site.dataDirectory;
  return {
    ...opened,
    data,
    async pass(seconds) {
      for (let second = 0; second < seconds; second++) {
        clock.advance(1000);
        await engine.acquisition.settled();
      }
    },
    runs: async () => (await run('RUNS')).runs,
    alarms: async () => (await run('SHOW ALARMS')).alarms.map(({ text }) => text),
    saved: async (name) => (await run(`INFO ${join(data, name)}`)).spectra[0],
    sorted: (files) => run(`SORT ${files.map(({ file }) => join(data, file)).join(' ')} program=own.toml`),
  };
}

async function overUdp(settings = '') {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  const opened = await start(siteWith(`source = "udp"\nport = ${port}\n${settings}`), false);
  const mole = await Mole.open(`127.0.0.1:${port}`, { bytesPerSecond: 2e6 });
  onTestFinished(() => mole.close());
  await expect.poll(async () => (await opened.run('SPY')).state, PATIENTLY).toBe('running');
  return { ...opened, mole };
}

it('loses no block and counts none twice while runs change under a stream of data', SLOW, async () => {
  const { run, runs, saved, sorted, mole } = await overUdp('ring_blocks = 128');
  const generator = new EventGenerator(1);
  await run('BEGINRUN first');
  let [sending, sent] = [true, 0];
  const sender = (async () => {
    for (; sending; sent++) await Promise.all([mole.write(1 + (sent % 2), generator.nextPayload(1000)), pause(2)]);
  })();
  for (let change = 0; change < 6; change++) await Promise.all([run('BEGINRUN next'), pause(100)]);
  sending = false;
  await sender;
  const arrived = async () => (await run('SPY')).streams.reduce((sum, { blocks }) => sum + blocks, 0);
  await expect.poll(arrived, PATIENTLY).toBe(sent);
  await run('ENDRUN');

  const all = await runs();
  expect(all.map(({ number, title, all_sorted }) => [number, title, all_sorted])).toEqual(
    [1, 2, 3, 4, 5, 6, 7].map((number) => [number, number === 1 ? 'first' : 'next', true]),
  );
  expect(all.reduce((sum, { events }) => sum + events, 0)).toBe(generator.events);
  for (const { events, files, spectra } of all.slice(1)) {
    const offline = await sorted(files);
    expect([events, (await saved(`${spectra}/fold`)).total]).toEqual([offline.events, offline.events]);
    expect((await saved(`${spectra}/sum`)).total).toBe(offline.spectra.sum.total);
  }
});

it('raises an alarm with the word "data" after silent_after_s, and ends it when a block comes', SLOW, async () => {
  const { run, alarms, mole } = await overUdp('silent_after_s = 2');
  await run('BEGINRUN');
  await expect.poll(alarms, PATIENTLY).toEqual([expect.stringContaining('no data')]);
  await mole.write(1, new EventGenerator(1).nextPayload(1000));
  await expect.poll(alarms, PATIENTLY).toEqual([]);
  await mole.write(1, Buffer.alloc(100, 7));
  await expect.poll(alarms, PATIENTLY).toContainEqual(expect.stringContaining('1 block bad'));
  expect((await run('ENDRUN')).ended).toMatchObject({ bad_blocks: 1, lost_blocks: 0 });
  await expect.poll(alarms, PATIENTLY).toEqual([]);
});

it('saves the spectra of each run with their real time, and keeps what was sorted before the first', async () => {
  const { run, pass, runs, saved, data, directory } = await start();
  await pass(3);
  const before = (await run('BEGINRUN 36S at E=145MeV')).message;
  await pass(5);
  await run('NOTE =SUM(A1) is no formula', 'NEWFILE');
  await pass(2);
  await run('ENDRUN');
  await pass(2);
  await run('BEGINRUN');
  await pass(4);
  await run('ZERO');
  await pass(1);
  await run('BEGINRUN number=20');

  expect(before).toContain('runs/R1-before');
  expect(
    await Promise.all(['R1-before', 'R1', 'R2'].map(async (name) => (await saved(`runs/${name}/sum`)).real_time)),
  ).toEqual([3, 7, 1]);
  expect(existsSync(join(data, 'runs/R2-before'))).toBe(false);
  const [first, second, last] = await runs();
  expect(first).toMatchObject({
    title: '36S at E=145MeV',
    files: [
      { file: 'runs/R1_0', blocks: 20 },
      { file: 'runs/R1_1', blocks: 8 },
    ],
  });
  expect(second.events / (await saved('runs/R2/fold')).total).toBeCloseTo(5, 0);
  expect([first.all_in_spectra, second.all_in_spectra]).toEqual([true, false]);
  expect(last).toMatchObject({ number: 20, end: null, events: 0 });
  await expect(run('BEGINRUN number=20')).rejects.toThrow('above 20');

  const { file } = await run('RUNS out=runs.csv');
  const [header, row] = readFileSync(join(directory, file), 'utf8').split('\r\n');
  expect(header).toMatch(/^number,title,start,end,.*events,.*lost_blocks,.*files,notes,alarms$/);
  expect(row).toMatch(new RegExp(`^1,36S at E=145MeV,.*,${first.events},true,.*,runs/R1_0 runs/R1_1,\\S+ \\S+: =SUM`));
  const { run_file: facts } = await run(`INFO ${join(data, 'runs/R1_1')}`);
  expect(facts).toMatchObject({ blocks: 8, byte_order: 'big', streams: [1], run: { number: 1, title: first.title } });
  const { entries } = await run(`LIST ${join(data, 'runs')}`);
  expect(entries.find(({ name }) => name.endsWith('R1_0'))).toMatchObject({
    class: 'run file',
    title: expect.stringMatching(/^Run 1 .*20 blocks/),
  });
});

it.each([
  ['events=10k', ({ events }) => events / 10_000],
  ['size=200kB', ({ bytes }) => bytes / 200_000],
])('rolls over at %s, or stops there', async (preset, filled) => {
  const { run, pass, runs } = await start();
  await run(`BEGINRUN scan ${preset} then=next`);
  await pass(12);
  const rolled = await runs();
  expect(rolled.length).toBeGreaterThan(2);
  for (const each of rolled.slice(0, -1)) {
    expect([each.title, each.ended_by, filled(each) >= 1 && filled(each) < 1.7]).toEqual(['scan', null, true]);
  }
  await run(`BEGINRUN ${preset}`);
  await pass(10);
  expect((await runs()).slice(rolled.length)).toMatchObject([{ end: expect.any(String) }]);
  expect((await run('SPY')).recording).toBeNull();
});

it.each([
  ['BEGINRUN then=next', 'needs a preset'],
  ['BEGINRUN size=5', 'at least 100kB'],
  ['BEGINRUN events=many', 'number of events'],
  ['BEGINRUN for=1y', 'not a time'],
  ['BEGINRUN size=1GB record=off', 'never reaches'],
  ['BEGINRUN Eu-152 time=1h', 'time=1h is not an option'],
  ['ENDRUN', 'No run is open'],
  ['RUNS 3', 'no run 3'],
  ['RATES 55', 'are 1-54'],
  ['REFERENCE 3,x', '"x" is not among'],
  ['SIM CRATE 7', 'from 1 to 6'],
])('refuses %s', async (line, cause) => {
  const { run, runs } = await start();
  await expect(run(line)).rejects.toThrow(cause);
  expect(await runs()).toEqual([]);
});

it('warns while an open run is not recorded, and says that a stopped sort has missed events', async () => {
  const { run, pass, alarms, runs } = await start();
  await run('BEGINRUN', 'TAPE OFF', 'STOP');
  await pass(2);
  expect(await alarms()).toEqual([expect.stringContaining('run 1 is not being recorded')]);
  expect((await run('TAPE ON')).file).toBe('runs/R1_1');
  await pass(2);
  await run('GO', 'BEGINRUN record=OFF');
  await pass(2);
  expect(await alarms()).toEqual([]);
  expect(await runs()).toMatchObject([
    { all_sorted: false, unrecorded_s: expect.closeTo(1.5, -0.1), alarms: [{ end: expect.any(String) }] },
    { all_sorted: true, unrecorded_s: 0, files: [] },
  ]);
});

it('goes on with the open run if the next has no place, and skips numbers that have files', async () => {
  const { run, pass, runs, data, alarms } = await start();
  await run('BEGINRUN events=5k then=next');
  cpSync(join(data, 'runs'), join(data, 'moved'), { recursive: true });
  rmSync(join(data, 'runs'), { recursive: true });
  writeFileSync(join(data, 'runs'), '');
  await pass(5);
  await expect(run('BEGINRUN')).rejects.toThrow('Cannot create runs');
  expect([await runs(), await alarms()]).toMatchObject([[{ end: null }], [expect.stringContaining('past its preset')]]);
  rmSync(join(data, 'runs'));
  mkdirSync(join(data, 'runs', 'R2'), { recursive: true });
  await pass(17);
  expect([(await runs())[1].number, await alarms()]).toEqual([3, []]);
});

it('keeps the spectra of a run in memory until the disk takes them', async () => {
  const { run, pass, runs, saved, alarms } = await start();
  await run('BEGINRUN');
  await pass(2);
  const { writeNative } = native;
  const full = vi
    .spyOn(native, 'writeNative')
    .mockImplementation((path, ...rest) =>
      path.includes('/runs/')
        ? Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }))
        : writeNative(path, ...rest),
    );
  onTestFinished(() => full.mockRestore());
  expect((await run('BEGINRUN')).message).toContain('NOT saved');
  await expect(run('BEGINRUN')).rejects.toThrow('must be saved first');
  expect(await alarms()).toEqual([expect.stringContaining('only in memory')]);
  full.mockRestore();
  await pass(21);
  expect([(await saved('runs/R1/fold')).total, await alarms()]).toEqual([(await runs())[0].events, []]);
});

it('goes on with its run, its real time, its history and what is usual after a restart', SLOW, async () => {
  const site = siteWith();
  const first = await start(site);
  await first.run('BEGINRUN long');
  await first.pass(80);
  const crashed = scratch();
  cpSync(site, crashed, { recursive: true, filter: (path) => !/engine\.|ring\d/.test(path) });
  await first.engine.stop('a restart');

  const second = await start(site);
  await second.run('SIM CRATE 1', 'SIM GAIN 30');
  await second.pass(60);
  expect((await second.alarms()).sort()).toEqual([
    expect.stringMatching(/^detector 30: the gain/),
    expect.stringMatching(/^detectors 1-9: no counts/),
  ]);
  expect((await second.run('RATES')).points.length).toBeGreaterThan(12);
  const { ended } = await second.run('ENDRUN');
  expect(ended).toMatchObject({
    title: 'long',
    all_sorted: true,
    all_in_spectra: true,
    files: [{ file: 'runs/R1_0' }, { file: 'runs/R1_1' }],
  });
  const fold = await second.saved('runs/R1/fold');
  expect([fold.real_time, fold.total, (await second.sorted(ended.files)).events]).toEqual([
    140,
    ended.events,
    ended.events,
  ]);

  appendFileSync(join(crashed, 'rates.json'), '{');
  const third = await start(crashed);
  expect(await third.runs()).toMatchObject([{ title: 'long', end: null, all_sorted: false }]);
  expect(existsSync(join(crashed, 'rates.json.unread'))).toBe(true);
});

it('keeps an acknowledged alarm through a crash, and says that it is not over when the sort stops', SLOW, async () => {
  const [site, crashed] = [siteWith(), scratch()];
  const first = await start(site);
  await first.run('BEGINRUN');
  await first.pass(45);
  await first.run('SIM CRATE 1');
  await first.pass(30);
  await first.run('ACK');
  await first.engine.acquisition.monitor.save();
  cpSync(site, crashed, { recursive: true, filter: (path) => !/engine\.|\.sock|ring\d/.test(path) });
  await first.engine.stop('a test');

  const second = await start(crashed);
  await second.run('SIM CRATE 1');
  for (const seconds of [0, 100]) {
    await second.pass(seconds);
    expect((await second.run('SHOW ALARMS')).alarms.filter(({ kind }) => kind === 'SPY')).toMatchObject([
      { text: expect.stringMatching(/^detectors 1-9: no counts/), acknowledged: true },
    ]);
  }
  await second.run('STOP');
  await second.pass(2);
  expect((await second.run('LOG kind=cleared')).entries).toMatchObject([
    { text: expect.stringMatching(/^detectors 1-9: .*no longer watched/) },
  ]);
});

it('goes on watching the sort when a preset has ended the run', async () => {
  const { run, pass, alarms } = await start();
  await run('BEGINRUN events=5k');
  await pass(5);
  await run('SIM BEAM');
  await pass(35);
  expect(await alarms()).toEqual([expect.stringContaining('no data')]);
});

it('writes blocks no larger than the data needs, all of one size in a file', SLOW, async () => {
  const { run, mole, data, sorted } = await overUdp();
  const generator = new EventGenerator(1);
  const sizes = [200, 3000, 16_360, 900];
  await run('BEGINRUN');
  for (const bytes of sizes) await mole.write(1, generator.nextPayload(bytes));
  await expect.poll(async () => (await run('SPY')).recording.blocks, PATIENTLY).toBe(sizes.length);
  const { files } = (await run('ENDRUN')).ended;
  const file = new RunFile(join(data, 'runs/R1_0'));
  expect([...file.read()].map(({ offset, header }) => [offset, header.sequence])).toEqual(
    sizes.map((_, block) => [16_384 * block, block]),
  );
  file.close();
  expect([statSync(join(data, 'runs/R1_0')).size, (await sorted(files)).events]).toEqual([
    4 * 16_384,
    generator.events,
  ]);
  expect([0, 1000, 1001, 8200, 16_360, 16_361, 40_000, 65_512].map((bytes) => blockBytesFor(bytes) / 1024)).toEqual([
    1, 1, 2, 9, 16, 18, 40, 64,
  ]);
});

it('goes on in the next file when a larger block comes to a long one', SLOW, async () => {
  const { run, mole, sorted } = await overUdp();
  const generator = new EventGenerator(1);
  const recorded = (blocks) =>
    expect.poll(async () => (await run('RUNS')).runs[0].files.at(-1).blocks, PATIENTLY).toBe(blocks);
  await run('BEGINRUN');
  for (let block = 0; block < 300; block++) await Promise.all([mole.write(1, generator.nextPayload(900)), pause(2)]);
  await mole.write(1, generator.nextPayload(60_000));
  await recorded(1);
  const { files } = (await run('ENDRUN')).ended;
  expect(files).toEqual([
    { file: 'runs/R1_0', blocks: 300, bytes: 300 * 1024 },
    { file: 'runs/R1_1', blocks: 1, bytes: 65_536 },
  ]);
  expect((await sorted(files)).events).toBe(generator.events);
});
