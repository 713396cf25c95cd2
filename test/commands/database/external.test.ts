import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { UserError } from '../../../src/common/errors.js';
import { toExternal } from '../../../src/spectra/external/index.js';
import { unpackTar } from '../../../src/spectra/external/tar.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { hierarchy, itemsUnder, scaler, site } from '../../spectra/external/site.js';
import { scratch } from '../../support/scratch.js';

const GOOD = toExternal(scaler(1));

function tarOf(...members) {
  const archive = pack();
  for (const { content = GOOD, ...header } of members) archive.entry(header, header.type ? undefined : content);
  archive.finalize();
  return buffer(archive);
}
const namesIn = async (path) => (await unpackTar(readFileSync(path), path)).map(({ name }) => name);

test('an item goes out as text and comes back, asking before it replaces anything', async () => {
  const { run, database, path } = site();
  await database.write('beam', scaler(1));
  expect(await run('EXPORT beam out/beam.ext')).toMatchObject({ names: ['beam.scaler'], file: 'out/beam.ext' });
  expect(readFileSync(path('out/beam.ext'), 'utf8')).toBe(GOOD);
  expect(readdirSync(path('out'))).toEqual(['beam.ext']);
  await database.write('beam', scaler(2), { force: true });
  await expect(run('EXPORT beam out/beam.ext')).rejects.toThrow('Overwrite out/beam.ext?');
  await expect(run('IMPORT out/beam.ext')).rejects.toThrow(/beam.scaler.*\? Not done/);
  expect(await database.read('beam')).toEqual(scaler(2));
  await run('IMPORT out/beam.ext', true);
  expect(await database.read('beam')).toEqual(scaler(1));
  database.undo();
  expect(await database.read('beam')).toEqual(scaler(2));
});

test('an external file opens as an item does', async () => {
  const { database } = site({ 'beam.ext': GOOD, 'dos.txt': `\ufeff${GOOD.replaceAll('\n', '\r\n')}` });
  for (const name of ['beam.ext', 'dos.txt']) expect(await database.read(name)).toEqual(scaler(1));
});

test('a matrix that is converted on another thread comes back exactly', async () => {
  const { run, database } = site();
  const counts = Int32Array.from({ length: 600 * 600 }, (_, channel) => channel % 1009);
  await database.write('gg', newSpectrum(counts, [600, 600]));
  await run('EXPORT gg gg.ext.gz');
  await run('IMPORT gg.ext.gz copy');
  expect(isDeepStrictEqual(await database.read('copy/gg'), newSpectrum(counts, [600, 600]))).toBe(true);
});

test.each(['all.tar', 'all.tgz'])('a hierarchy comes back exactly from %s, as one step', async (file) => {
  const { run, database } = site();
  await hierarchy(database, 'run7');
  await run(`EXPORT run7 ${file}`);
  await run(`IMPORT ${file} copy`);
  expect(await itemsUnder(database, 'copy/run7')).toStrictEqual(await itemsUnder(database, 'run7'));
  database.undo();
  expect(database.kindAt('copy')).toBeUndefined();
});

test('members are named from the directory or the pattern, and other files are reported', async () => {
  const { run, database, path } = site({ 'exp/a/README': 'hello' });
  for (const name of ['exp/a/ge14', 'exp/a/ge15', 'exp/b/ge23']) await database.write(name, scaler(1));
  symlinkSync('../b', path('exp/a/link'));
  const members = async (source) => (await run(`EXPORT ${source} x.tar`, true)) && namesIn(path('x.tar'));
  expect(await members('exp/*/ge{15..23}')).toEqual(['a', 'a/ge15.scaler.ext', 'b', 'b/ge23.scaler.ext']);
  expect(await members('exp/b/')).toEqual(['b', 'b/ge23.scaler.ext']);
  expect(await members('exp/b/.')).toEqual(['ge23.scaler.ext']);
  expect(await members('exp/b/ge23')).toEqual(['ge23.scaler.ext']);
  expect((await run('EXPORT exp/a y.tar')).left_out).toEqual(['exp/a/link', 'exp/a/README']);
  await expect(run('EXPORT exp z.ext')).rejects.toThrow('export it to a .tar file');
  await expect(run('EXPORT exp/zz* z.tar')).rejects.toThrow('Nothing matches');
  await expect(run('EXPORT exp/b/ge23 z.scaler')).rejects.toThrow('stored item');
});

test('a member under live/ is stored as a file, and the litter of macOS is passed over', async () => {
  const tar = await tarOf({ name: 'live/a.ext' }, { name: 'live/._a.ext', content: '\0\x05\x16\x07' });
  const { run, path } = site({ 'in.tar': tar });
  await run('IMPORT in.tar');
  expect(readdirSync(path('live'))).toEqual(['a.scaler']);
});

test.each([
  [{ name: '/a.ext' }, 'absolute'],
  [{ name: 'a/../../b.ext' }, '".."'],
  [{ name: 'a', type: 'symlink', linkname: 'good.ext' }, 'symbolic link'],
  [{ name: 'a', type: 'link', linkname: 'good.ext' }, 'hard link'],
  [{ name: 'a', type: 'character-device' }, 'device'],
  [{ name: 'a', type: 'fifo' }, 'named pipe'],
  [{ name: 'a\x1b[2J.ext' }, 'control character'],
  [{ name: `${'a'.repeat(300)}.ext` }, 'too long'],
  [{ name: 'a[1].ext' }, 'cannot hold'],
  [{ name: '.egam-undo/a.ext' }, 'kept for UNDO'],
  [{ name: 'away/a.ext' }, 'outside the data directory'],
  [{ name: 'good.scaler.ext' }, 'More than one member'],
  [{ name: 'a.spec1.ext' }, 'this is a scaler'],
  [{ name: 'good.scaler/a.ext' }, 'Cannot write'],
  [{ name: 'README', content: 'hello' }, 'README in in.tar is not an external item'],
  [{ name: 'a.ext', content: GOOD.replace('\n1\n', '\n7\n') }, 'a.ext in in.tar, line 6: the checksum'],
])('nothing is stored from a tar file with the member %j', async (member, cause) => {
  const { run, path } = site({
    'in.tar': await tarOf({ name: 'dir', type: 'directory' }, { name: 'good.ext' }, member),
  });
  const outside = scratch();
  symlinkSync(outside, path('away'));
  await expect(run('IMPORT in.tar', true)).rejects.toThrow(cause);
  expect(readdirSync(path('.')).filter((name) => name !== '.egam-undo')).toEqual(['away', 'in.tar']);
  expect(readdirSync(outside)).toEqual([]);
});

test('names outside the data directory, and files that are not exports, are refused', async () => {
  const cut = gzipSync(GOOD).subarray(0, 30);
  const { run, database, path } = site({ 'a.ext': GOOD, empty: '', 'b.txt': '1\n'.repeat(900), 'cut.gz': cut });
  await database.write('a', scaler(1));
  for (const line of ['EXPORT a ../a.ext', 'EXPORT .. a.tar', 'IMPORT ../a.ext', 'IMPORT a.ext ..'])
    await expect(run(line)).rejects.toThrow('outside the data directory');
  mkdirSync(path('dir'));
  await expect(run('IMPORT dir')).rejects.toThrow('not a regular file');
  await expect(run('IMPORT gone')).rejects.toThrow('no such file');
  await expect(run('IMPORT empty')).rejects.toThrow('is empty');
  await expect(run('IMPORT b.txt')).rejects.toThrow('neither an external item nor');
  await expect(run('IMPORT cut.gz')).rejects.toThrow('gzip data is cut short');
});

test('gzip data is refused once it passes the limit', async () => {
  const { run, path } = site();
  writeFileSync(path('big.tgz'), Buffer.concat(Array(513).fill(gzipSync(Buffer.alloc(2 ** 20)))));
  await expect(run('IMPORT big.tgz')).rejects.toThrow('larger than 512 MiB');
});

test('a tar file that is cut anywhere is refused, and mutants cause no crash or hang', async () => {
  const tar = await tarOf({ name: 'dir', type: 'directory' }, { name: 'dir/γ.ext' }, { name: 'b.ext' });
  for (let length = 0; length < tar.length; length += 64)
    await expect(unpackTar(tar.subarray(0, length), 'in.tar')).rejects.toThrow(UserError);
  const edit = fc.tuple(fc.nat(tar.length / 512 - 1), fc.nat(160), fc.constantFrom(0, 32, 47, 48, 53, 55, 120, 255));
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    const mutant = Buffer.from(tar);
    for (const [block, at, byte] of edits) {
      const header = mutant.subarray(block * 512, (block + 1) * 512);
      header[at] = byte;
      // With its checksum mended, a mutant gets past the first check.
      const sum = header.fill(32, 148, 156).reduce((total, each) => total + each, 0);
      if (header.includes('ustar')) header.write(`${sum.toString(8).padStart(6, '0')} `, 148);
    }
    const members = await unpackTar(mutant, 'in.tar').catch((error) => (expect(error).toBeInstanceOf(UserError), []));
    for (const { name } of members) expect(join('/top', name)).toMatch(/^\/top\/./);
  });
  await fc.assert(property, { seed: 5, numRuns: 500 });
});
