import { realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { confinedFiles } from '../../src/access/files.js';
import { scratch } from '../support/scratch.js';
import { newSite, openEngine } from '../support/site.js';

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

it("refuses a data directory that holds the site's own files", async () => {
  await expect(openEngine(newSite('[data]\ndirectory = "."'))).rejects.toThrow("holds the site's own files");
});
