import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { UserError } from '../../../src/common/errors.js';
import { TRASH_LIMITS } from '../../../src/spectra/database/trash.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { scratch, treeOf } from '../../support/scratch.js';
import { openEngine } from '../../support/site.js';
import { login } from './session.js';

test('any commands fail whole or succeed, and later logins undo them one by one', async () => {
  const name = fc.constantFrom('a', 'b', 'd', 'd/', 'd/a', 'e/f/', '*', '**');
  const verb = fc.constantFrom('COPY', 'RENAME', 'TITLE', 'DELETE');
  const line = fc.tuple(verb, name, name).map((words) => words.slice(0, words[0] === 'DELETE' ? 2 : 3).join(' '));
  const undoes = async (lines) => {
    const directory = scratch();
    const { run } = login(directory);
    await run('CREATE SCALER a', 'CREATE SCALER b title=b', 'CREATE SCALER d/a title=da');
    const trees = [];
    for (const each of lines) {
      const before = treeOf(directory);
      const result = await run(each).catch((error) => error);
      if (result instanceof Error) expect([result, treeOf(directory)]).toEqual([expect.any(UserError), before]);
      else if ((await run('UNDO LIST')).steps.length > trees.length + 3) trees.unshift(before);
      else expect(treeOf(directory)).toEqual(before);
    }
    for (const tree of trees) {
      expect((await login(directory).run('UNDO')).remarks).toEqual([]);
      expect(treeOf(directory)).toEqual(tree);
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(line, { minLength: 6, maxLength: 8 }), undoes), { seed: 5, numRuns: 20 });
});

test('a command that fails half way changes nothing', async () => {
  const directory = scratch();
  const { run } = login(directory);
  await run('CREATE SPECTRUM a 9', 'CREATE SPECTRUM b 2');
  const before = treeOf(directory);
  await expect(run('COUNTS * 5 1')).rejects.toThrow('b.spec1: There is no channel 5');
  expect(treeOf(directory)).toEqual(before);
});

test.each(['DELETE a', 'TITLE a new', 'RENAME a b'])('UNDO of %s keeps newer work', async (line) => {
  const directory = scratch();
  const { run } = login(directory);
  await run('CREATE NOTE a title=old', line);
  writeFileSync(join(directory, 'a.note'), 'newer');
  expect((await run('UNDO')).message).toContain('the old one is restored as a-restored.note');
  expect((await run('TITLE a-restored')).items[0].title).toBe('old');
  expect((await run('UNDO')).message).toContain('so it is left as it is');
  expect(readFileSync(join(directory, 'a.note'), 'utf8')).toBe('newer');
});

test('steps in memory and on disk are undone in one order, and the oldest are forgotten', async () => {
  const limits = { ...TRASH_LIMITS };
  onTestFinished(() => void Object.assign(TRASH_LIMITS, limits));
  TRASH_LIMITS.steps = 2;
  const { run, context } = login(scratch());
  await run('CREATE NOTE a', 'CREATE NOTE b');
  context.workspace.database.memory.steps.add('Zoomed', () => []);
  await run('CREATE NOTE c');
  for (const label of ['Created c.note', 'Zoomed', 'Created b.note']) expect((await run('UNDO')).undone).toBe(label);
  await expect(run('UNDO')).rejects.toThrow('nothing to undo');
  TRASH_LIMITS.bytes = 1000;
  expect((await run('CREATE SPECTRUM s', 'DELETE s', 'UNDO LIST')).steps).toEqual(['Deleted s.spec1']);
});

test('destructive acts ask unless that is off, and a changed file always does', async () => {
  const directory = scratch();
  const [{ run, asks }, other] = [login(directory), login(directory)];
  await run('CREATE NOTE a', 'CREATE NOTE b', 'COPY * d/');
  expect((await asks('DELETE d')).question).toBe('Delete d/, with 2 inside?');
  expect((await asks('TITLE * x')).question).toBe('Change the title of a.note and b.note?');
  const standing = await asks('COPY a b');
  expect(standing.question).toBe('Overwrite b.note?');
  await other.run('TITLE b theirs');
  expect((await standing.run()).next.question).toContain('b.note changed since');
  await run('CONFIRM OFF');
  expect((await asks('COPY a b')).question).toContain('b.note changed since');
  expect(await asks('DELETE a')).toBeUndefined();
});

test('no link leads a confined user out, and deleting a link leaves its target', async () => {
  const [directory, outside] = [scratch({ 'd/own.txt': '1' }), scratch({ 'far.txt': '1' })];
  const { run, names } = login(directory);
  symlinkSync(outside, join(directory, 'd/out'));
  symlinkSync('.', join(directory, 'd/loop'));
  symlinkSync('d/own.txt', join(directory, 'near.txt'));
  expect(await names()).toEqual(['d', 'd/loop', 'd/own.txt', 'near.txt']);
  for (const line of ['INFO d/out/far', 'LIST d/out/*', 'CREATE NOTE d/out/x', 'CD d/out', 'DELETE d/out/far.txt']) {
    await expect(run(line)).rejects.toThrow('outside the data directory');
  }
  await run('COPY d e', 'DELETE near.txt', 'DELETE e');
  expect(existsSync(join(directory, 'd/own.txt'))).toBe(true);
  const other = scratch();
  symlinkSync(outside, join(other, '.egam-undo'));
  await expect(login(other).run('CREATE NOTE x')).rejects.toThrow('outside the data directory');
  expect([readdirSync(outside), readdirSync(other)]).toEqual([['far.txt'], ['.egam-undo']]);
});

test('live spectra behave as stored ones, and stay in the memory that the sorter fills', async () => {
  const [directory, { engine }] = [scratch(), await openEngine()];
  const { live } = engine;
  const counts = new Uint32Array(new SharedArrayBuffer(12)).fill(5);
  live.set('ge1', newSpectrum(counts));
  const { run, names } = login(directory, engine);
  await run('COPY live/ge1 live/held', 'CALIBRATION live/* 0,2', 'COUNTS live/ge1 0 0');
  counts[0] += 2;
  expect((await run('COUNTS live/ge1')).counts).toEqual([2, 5, 5]);
  await login(directory, engine).run('UNDO');
  expect([...counts]).toEqual([7, 5, 5]);
  await run('COPY live saved', 'RENAME live/held kept', 'DELETE live/ge1');
  expect(await names()).toEqual(['kept.spec1', 'saved', 'saved/ge1.spec1', 'saved/held.spec1']);
  expect((await run('INFO kept')).spectra[0]).toMatchObject({ total: 15, calibration: [0, 2] });
  await run('UNDO', 'UNDO', 'CD live');
  expect([await names('*'), await names('../k*')]).toEqual([['ge1.spec1', 'held.spec1'], []]);
  await expect(run('COUNTS ge1 0 0.5')).rejects.toThrow('being sorted into');
  await expect(run('CREATE NOTE n')).rejects.toThrow('cannot be live');
  await expect(run('MKDIR d')).rejects.toThrow('flat');
});
