import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../../src/index.js';
import { inNaturalOrder, matcherFor } from '../../../src/spectra/database/patterns.js';
import { finish } from '../../../src/spectra/turns.js';
import { scratch } from '../../support/scratch.js';
import { spectrumOf } from '../spectra.js';

const { ChangedError, emptyItem, newSpectrum, openDatabase, readBlock, writeBlock } = library;

test('the library exports just what its page describes', () => {
  const page = readFileSync(new URL('../../../docs/library.md', import.meta.url), 'utf8');
  const names = [...Object.keys(library), ...Object.keys(openDatabase())];
  expect(names.filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

test.each([
  ['ge{15..23}', 'ge15 ge20 ge23', 'ge14 ge24 ge015 ge2 ge155'],
  ['ge{08..11}', 'ge08 ge10', 'ge8 ge12 ge008'],
  ['{ge,bgo{1..3}}?', 'gex bgo21', 'ge bgo41'],
  ['*{1..2}a.+', '11a.+ 2a.+', '1ab+ 3a.+'],
  ['r{1..999999999999}', 'r123456789', 'r0'],
  [`${'*a'.repeat(100)}b`, `${'a'.repeat(200)}b`, 'a'.repeat(250)],
  ['{a,b}'.repeat(50), 'ab'.repeat(25), 'a'.repeat(49)],
])('pattern %#', (pattern, yes, no) => {
  expect(`${yes} ${no}`.split(' ').filter(matcherFor(pattern))).toEqual(yes.split(' '));
});

test('names sort as people count', () => {
  const names = ['a', 'a/z', 'a-b', 'ge.spec1', 'Ge2', 'ge10'];
  expect(finish(inNaturalOrder(names.toReversed().map((name) => ({ name })))).map(({ name }) => name)).toEqual(names);
});

test.each([
  [Uint16Array, 65536, Int32Array],
  [Uint16Array, -1, Int32Array],
  [Int16Array, 40000, Int32Array],
  [Int32Array, 2 ** 31, Float64Array],
  [Uint32Array, 0.5, Float64Array],
  [Float32Array, 2 ** 24 + 1, Float64Array],
  [Uint16Array, 9, Uint16Array],
])('counts widen instead of wrapping: %#', (Type, value, Wider) => {
  const before = newSpectrum(Type.of(-1, 0));
  const { counts } = writeBlock(before, 1, [value]);
  expect(counts).toEqual(Wider.of(before.counts[0], value));
  expect(before.counts[1]).toBe(0);
});

test('a partition of a cube is read and written from its own origin', async () => {
  const database = openDatabase(scratch());
  const partitions = [{ name: 'p', ranges: [1, 0, 1].map((first) => ({ first, last: first + 1 })) }];
  await database.write('c', newSpectrum(Int16Array.from(Array(27).keys()), [3, 3, 3], { partitions }));
  expect([...(await database.readSpectrum('c[p]')).counts]).toEqual([10, 11, 13, 14, 19, 20, 22, 23]);
  await database.update('c[p]', (part) => writeBlock(part, [1, 1, 0], [70000, 5]));
  expect([...readBlock(await database.readSpectrum('c'), [2, 1, 1], 6)]).toEqual([70000, 15, 16, 17, 18, 5]);
});

test('a file that changed since it was read is overwritten only by force', async () => {
  const directory = scratch();
  const [mine, theirs] = [openDatabase(directory), openDatabase(directory)];
  await mine.write('a', spectrumOf([1]));
  await expect(mine.write('a', spectrumOf([2]))).rejects.toThrow('exists already');
  await theirs.write('a', spectrumOf([3]), { overwrite: true });
  await expect(mine.write('a', spectrumOf([2]), { overwrite: true })).rejects.toThrow(ChangedError);
  const meddle = (item) => (writeFileSync(join(directory, 'a.spec1'), 'theirs'), item);
  await expect(mine.update('a', meddle)).rejects.toThrow(ChangedError);
  expect(readFileSync(join(directory, 'a.spec1'), 'utf8')).toBe('theirs');
  await mine.write('a', spectrumOf([2]), { force: true });
  expect(readdirSync(directory).sort()).toEqual(['.egam-undo', 'a.spec1']);
});

test('sets are copied, calibrated, renamed and deleted, and each is undone whole', async () => {
  const database = openDatabase(scratch());
  await database.write('ref', spectrumOf([1], { calibration: [1, 2] }));
  for (const name of ['ge9', 'ge10']) await database.write(name, emptyItem('spectrum', [4]));
  expect(await database.copy('ge*', 'run/')).toEqual(['run/ge9.spec1', 'run/ge10.spec1']);
  expect(await database.copyCalibration('ref', 'run', 'same')).toHaveLength(2);
  await database.rename('run', 'old');
  expect(await database.delete('**')).toHaveLength(4);
  database.undo();
  expect(library.describe(await database.read('old/ge10')).calibration).toEqual([1, 2]);
  for (let step = 0; step < 3; step++) expect(database.undo().remarks).toEqual([]);
  expect(database.list().map(({ name }) => name)).toEqual(['ge9.spec1', 'ge10.spec1', 'ref.spec1']);
});
