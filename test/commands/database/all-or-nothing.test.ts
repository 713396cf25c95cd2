// A change to several files is made whole or not at all, whatever interrupts it or races it.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Trash } from '../../../src/spectra/database/trash.js';
import { block, event } from '../../spy/blocks.js';
import { EGAM, launch } from '../../support/egam.js';
import { scratch, treeOf } from '../../support/scratch.js';
import { login } from './session.js';

const runOf = (addresses, value) => block(addresses.flatMap((address) => event(address, value)));
const RUNS = { old: runOf([1, 2, 3, 4, 5, 6], 7), new: runOf([3, 4, 5, 6, 7], 9) };

async function withOldSort() {
  const directory = scratch(RUNS);
  const user = login(directory);
  await user.run('SORT old out=S');
  return { ...user, directory, before: treeOf(directory) };
}

it("a sort replaces the whole of the last one's set, spares a user's own spectra, and is undone as one", async () => {
  const { run, names, directory } = await withOldSort();
  await run('COPY S/g1i0 S/mine');
  const before = treeOf(directory);
  await run('SORT new out=S');
  expect(await names('S/*')).toEqual(['g3i0', 'g4i0', 'g5i0', 'g6i0', 'g7i0', 'mine'].map((stem) => `S/${stem}.spec1`));
  await run('UNDO');
  expect(treeOf(directory)).toEqual(before);
});

it.each([1, 4, 8])('an error at change %i of a save leaves the old set, and UNDO as it was', async (failing) => {
  const { run, directory, before } = await withOldSort();
  const { note } = Trash.prototype;
  let count = 0;
  const spy = vi.spyOn(Trash.prototype, 'note').mockImplementation(function (...args) {
    if (++count === failing) throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    note.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
  await expect(run('SORT new out=S')).rejects.toThrow('the disk is full');
  expect([treeOf(directory), (await run('UNDO LIST')).steps.length]).toEqual([before, 1]);
});

/** Runs a sort that sends itself a signal just after its nth rename into S. */
async function sortUntil(directory, signal, renames) {
  const hook = join(scratch(), 'hook.cjs');
  writeFileSync(
    hook,
    `const fs = require('node:fs'), rename = fs.renameSync;
    let count = 0;
    fs.renameSync = (from, to) => {
      rename(from, to);
      if (/\\.spec1$/.test(to) && ++count === ${renames}) process.kill(process.pid, '${signal}');
    };`,
  );
  return launch(process.execPath, ['-r', hook, EGAM, 'exec', '--yes', 'SORT new out=S'], { cwd: directory }).ended;
}

it.each([1, 5])('whoever comes next after a kill at file %i finds the old set', async (renames) => {
  const { names, directory, before } = await withOldSort();
  expect(await sortUntil(directory, 'SIGKILL', renames)).toBe('SIGKILL');
  expect(treeOf(directory)).not.toMatchObject(before);
  expect(await names('S/*')).toHaveLength(6);
  expect(treeOf(directory)).toMatchObject(before);
});

it('Ctrl-C among the renames lets them all be made', async () => {
  const { directory } = await withOldSort();
  expect(await sortUntil(directory, 'SIGINT', 2)).toBe('SIGINT');
  const files = [3, 4, 5, 6, 7].map((group) => `g${group}i0.spec1`);
  expect(readdirSync(join(directory, 'S')).sort()).toEqual(['.egam-sort', ...files]);
});

it('two sorts into one directory leave the set of one of them', async () => {
  const directory = scratch(RUNS);
  const [first, second] = [login(directory), login(directory)];
  const ends = await Promise.allSettled([first.run('SORT old out=S'), second.run('SORT new out=S')]);
  expect(ends.map(({ status }) => status)).toContain('fulfilled');
  const { spectra } = await first.run('INFO S/*');
  const channels = await Promise.all(spectra.map(async ({ name }) => (await first.run(`COUNTS ${name} 7`)).counts[0]));
  expect([
    [1, 1, 1, 1, 1, 1],
    [0, 0, 0, 0, 0],
  ]).toContainEqual(channels);
});

it('names that are made up at the same moment all differ', async () => {
  const directory = scratch();
  await login(directory).run('CREATE SPECTRUM a 8');
  const lines = ['CREATE NOTE', 'COPY a', 'CREATE SPECTRUM'].flatMap((line) => Array(5).fill(line));
  const results = await Promise.all(lines.map((line) => login(directory).run(line)));
  expect(new Set(results.flatMap(({ names }) => names)).size).toBe(15);
  expect(await login(directory).names()).toHaveLength(16);
});
