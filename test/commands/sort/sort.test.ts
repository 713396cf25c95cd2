import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { confinedFiles } from '../../../src/access/files.js';
import { programOf } from '../../../src/commands/sort/program.js';
import { sort } from '../../../src/commands/sort/sort.js';
import { UserError } from '../../../src/common/errors.js';
import { EventGenerator } from '../../../src/sort/generator/index.js';
import { allocateItems, readProgram, shippedProgram, StreamSorter } from '../../../src/sort/index.js';
import { openDatabase } from '../../../src/spectra/database/library.js';
import { wrapPayload } from '../../../src/spy/block.js';
import { block, event } from '../../spy/blocks.js';
import { egam } from '../../support/egam.js';
import { scratch } from '../../support/scratch.js';
import { onFiles } from '../on-files.js';

const FILES = {
  R1: block([...event(0x0320, 40), ...event(0x0001, 7)]),
  R2: block([...event(0x0320, 40), ...event(0x0001, 7)]),
  notes: 'beam off at six',
  'own.toml': 'version = 1\nmodule = "own.mjs"',
  'own.mjs': 'export function sortin(event) { if (event.value(1)) event.keep(); }',
};
const start = (more = {}) => onFiles([sort], { ...FILES, ...more });

test('SORT brings its progress and its counts back from the worker, and saves a spectrum for each address', async () => {
  const { run, context } = start();
  const reports: string[] = [];
  context.progress = (text) => reports.push(text);
  const addresses = { '32:3': { count: 2, sum: 80 } };
  expect(await run('SORT R1 R2 out=a')).toMatchObject({ blocks: 2, events: 4, bad_blocks: 0, addresses, saved: 2 });
  expect(reports[0]).toBe('Sorting R1: 50%, 2 events');
  expect((await openDatabase(context.files.resolve('a')).readSpectrum('g32i3')).counts[40]).toBe(2);
});

test('a run that is named twice, by any path, is sorted once', async () => {
  const { run, context } = start();
  symlinkSync('R1', context.files.resolve('latest'));
  expect(await run('SORT R1 R1 ./R1 latest R2')).toMatchObject({ files: ['R1', 'R2'], events: 4 });
});

test('a pattern gives its runs in natural order, without directories or backups', async () => {
  const { run } = start({ R1_10: FILES.R1, R1_2: FILES.R1, 'R1_2.bak': FILES.R1, 'R1_3/x': '' });
  expect(await run('SORT R1_{1..20} R1_2')).toMatchObject({ files: ['R1_2', 'R1_10'], events: 4 });
  await expect(run('SORT R9_*')).rejects.toThrow('matches R9_*');
});

test('a SORT that can read no block fails, and saves nothing', async () => {
  const { run, context } = start({ bad: block([0xffff, 3, 1, 1]) });
  await expect(run('SORT bad program=egam2 out=a')).rejects.toThrow('No block could be read from bad: ');
  expect(existsSync(context.files.resolve('a'))).toBe(false);
  expect(await run('SORT bad R1')).toMatchObject({ blocks: 1, bad_blocks: 1 });
});

test('SORT refuses what it cannot read or save', async () => {
  const { run } = start();
  await expect(run('SORT notes')).rejects.toStrictEqual(
    new UserError('notes is not a run file: it has no EBYEDATA block'),
  );
  await expect(run('SORT R1 program=nope')).rejects.toThrow(/no sort program nope: give a file, or .*egam2/);
  await expect(run('SORT R1 out=notes')).rejects.toThrow('notes exists, and is not a directory');
});

test('SORT saves into one ROOT file, and asks before it replaces one', async () => {
  const cwd = scratch(FILES);
  expect(await egam(['exec', 'SORT R1 out=a.root', 'SORT R1 R2 out=a.root'], { cwd })).toMatchObject({ status: 1 });
  expect((await openDatabase(cwd).readSpectrum('a.root#g1i0')).counts[7]).toBe(1);
  await egam(['exec', '--yes', 'SORT R1 R2 out=a.root'], { cwd });
  expect((await openDatabase(cwd).readSpectrum('a.root#g32i3')).counts[40]).toBe(2);
});

test('SORT overwrites only when told to', async () => {
  const cwd = scratch(FILES);
  expect(await egam(['exec', 'SORT R1 out=a', 'SORT R1 R2 out=a'], { cwd })).toMatchObject({ status: 1 });
  expect((await egam(['exec', '--yes', 'SORT R1 R2 out=a'], { cwd })).stdout).toContain('Saved 2 items in a');
  expect((await openDatabase(cwd).readSpectrum('a/g1i0')).counts[7]).toBe(2);
});

test('filtered events are a run, and Ctrl-C leaves no file', async () => {
  const { run, context } = start({
    'spin.toml': 'version = 1\nmodule = "spin.mjs"',
    'spin.mjs': 'export function sortin() { for (;;); }',
  });
  expect(await run('SORT R1 program=own filter=F1')).toMatchObject({ events: 2, kept: 1 });
  expect((await run('SORT F1')).addresses).toEqual({ '1:0': { count: 1, sum: 7, min: 7, max: 7, mode: 7 } });
  await expect(run('SORT R1 program=own filter=R1')).rejects.toThrow('R1 exists already');

  const listing = () => readdirSync(context.files.resolve('.')).length;
  const before = listing();
  const stop = new AbortController();
  context.signal = stop.signal;
  const spinning = run('SORT R1 program=spin filter=F2');
  await expect.poll(listing, { timeout: 20_000 }).toBe(before + 1);
  stop.abort();
  await expect(spinning).rejects.toThrow('Stopped');
  expect(listing()).toBe(before);
});

test('no module is run from the data directory, and no table is read from outside it', async () => {
  const site = scratch({
    'sorts/good.toml': FILES['own.toml'],
    'sorts/own.mjs': FILES['own.mjs'],
    'sorts/linked.toml': 'version = 1\nmodule = "link.mjs"',
    'data/own.toml': FILES['own.toml'],
    'data/own.mjs': FILES['own.mjs'],
    'data/borrow.toml': 'version = 1\nmodule = "../sorts/own.mjs"',
    'data/peek.toml': 'version = 1\nparameters.a = { group = 1, table = "../sorts/own.mjs" }',
  });
  const data = join(site, 'data');
  symlinkSync(join(data, 'own.mjs'), join(site, 'sorts/link.mjs'));
  const owner = { ...start().context, engine: { site: { directory: site, dataDirectory: data } } as never };
  const confined = { ...owner, files: confinedFiles(data) };
  expect((await programOf(confined, 'good')).program.module).toMatch(/sorts.own\.mjs$/);
  for (const name of ['own', 'borrow', 'linked']) await expect(programOf(confined, name)).rejects.toThrow('never run');
  await expect(programOf({ ...confined, engine: undefined }, 'own')).rejects.toThrow('never run');
  await expect(programOf(owner, join(data, 'own.toml'))).rejects.toThrow('never run');
  await expect(programOf(confined, 'peek')).rejects.toThrow('outside the data directory');
});

test('a window record takes the place of the ranges in the program', async () => {
  const { context } = start();
  const gates = [{ first: 5, last: 9, background: false }];
  await openDatabase(context.files.resolve('.')).write('band', { type: 'window1d', title: null, comments: [], gates });
  expect((await programOf(context, 'egam2')).program.gates[1].window).toMatchObject({ gates });
});

test('online, offline on two threads, and separate runs combined, all give the same spectra', async () => {
  const cwd = scratch();
  const program = await readProgram(shippedProgram('egam2'));
  const online = await StreamSorter.open(program, allocateItems(program, { shared: true }));
  const generator = new EventGenerator(7, { mix: { band: 1, cobalt: 1 } });
  mkdirSync(join(cwd, 'runs'));
  for (const name of ['A', 'B']) {
    const payloads = Array.from({ length: 400 }, () => generator.nextPayload(1000));
    for (const payload of payloads) online.sortBlock(payload, 'big');
    online.flush();
    const blocks = payloads.map((payload) =>
      wrapPayload(payload, { sequence: 0, stream: 1, payloadOrder: 'big' }, 1024),
    );
    writeFileSync(join(cwd, 'runs', name), Buffer.concat(blocks));
  }
  const names = ['ge07', 'doppler', 'gated', 'gg'];
  const commands = [
    'SORT runs/A runs/B program=egam2 out=whole threads=2',
    ...['A', 'B'].map((name) => `SORT runs/${name} program=egam2 out=parts/${name}`),
    ...names.map((name) => `COMBINE parts/*/${name} out=total/${name}`),
  ];
  expect(await egam(['exec', ...commands], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(existsSync(join(cwd, 'whole/events.scaler'))).toBe(true);
  for (const name of names) {
    const expected = online.results().get(name).counts;
    for (const folder of ['whole', 'total']) {
      const { counts } = await openDatabase(cwd).readSpectrum(`${folder}/${name}`);
      expect([counts.length, counts.findIndex((count, index) => count !== expected[index])]).toEqual([
        expected.length,
        -1,
      ]);
    }
  }
});
