import { realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { confinedFiles, ownFiles } from '../../src/access/files.js';
import { inDataDirectory, trustedModule } from '../../src/access/trusted-code.js';
import { scratch } from '../support/scratch.js';

function dataDirectory() {
  const top = realpathSync(scratch({ 'data/runs/a': '', 'data/..b': '', 'data-old/c': '', secret: '' }));
  const links = { up: '..', out: '../secret', dangling: '../new', loop: 'loop', inside: 'runs' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(top, 'data', name));
  return { top, files: confinedFiles(join(top, 'data')) };
}

it.each([
  '..',
  '../secret',
  '../data-old/c',
  '/',
  'runs/../../secret',
  'up/secret',
  'up/new',
  'out',
  'out/x',
  'dangling',
  'dangling/x',
  'loop',
])('refuses %s', (name) => expect(() => dataDirectory().files.resolve(name)).toThrow('outside the data directory'));

it.each([
  ['.', ''],
  ['..b', '..b'],
  ['inside/a', 'runs/a'],
  ['runs/new/deep', 'runs/new/deep'],
])('allows %s', (name, real) => {
  const { top, files } = dataDirectory();
  expect(files.resolve(name)).toBe(join(top, 'data', real));
});

it('takes a data directory that is itself a link, under either name', () => {
  const { top } = dataDirectory();
  symlinkSync('data', join(top, 'linked'));
  const files = confinedFiles(join(top, 'linked'));
  const names = ['runs/a', join(top, 'linked/runs/a'), join(top, 'data/runs/a')];
  expect(names.map(files.resolve)).toEqual(Array(3).fill(join(top, 'data/runs/a')));
  expect(() => confinedFiles(join(top, 'data')).resolve('../linked/runs/a')).toThrow('outside the data directory');
  expect(() => confinedFiles(join(top, 'gone')).resolve('a')).toThrow('Cannot use the data directory');
});

it('lets the owner reach any file, and nobody name one with a NUL', () => {
  expect(ownFiles('/site/data').resolve('../secret')).toBe('/site/secret');
  for (const files of [ownFiles('/'), dataDirectory().files])
    expect(() => files.resolve('a\0')).toThrow('cannot hold a NUL');
});

it('runs no code that lies in the data directory, or is reached through it', () => {
  const { top } = dataDirectory();
  const links = { linked: 'data', planted: 'data/runs/a', alias: 'data', shortcut: 'secret' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(top, name));
  const trusted = (program, module, data = 'linked') =>
    trustedModule(join(top, program), join(top, module), (path) => inDataDirectory(join(top, data), path));
  expect([trusted('secret', 'shortcut'), trusted('secret', 'secret', 'gone')]).toEqual(
    Array(2).fill(join(top, 'secret')),
  );
  for (const path of ['data/runs/a', 'planted', 'alias/out', 'data/up/secret', 'linked/up/secret']) {
    expect(() => trusted('secret', path), path).toThrow('code is never run from the data directory');
    expect(() => trusted(path, 'secret'), path).toThrow('code is never run from the data directory');
  }
  expect(() => trusted('secret', 'absent')).toThrow('Cannot read absent');
});

it("refuses a data directory that holds the site's own files", async () => {
  // The engine is loaded only here, which keeps the mutation tests of this file quick.
  const { newSite, openEngine } = await import('../support/site.js');
  await expect(openEngine(newSite('[data]\ndirectory = "."'))).rejects.toThrow("holds the site's own files");
});
