import { spawnSync } from 'node:child_process';
import { linkSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { toExternal } from '../../src/spectra/external/index.js';
import { hierarchy, itemsUnder, scaler, site, treeOf } from '../spectra/external/site.js';

const hasGnuTar = /GNU tar/.test(spawnSync('tar', ['--version'], { encoding: 'utf8' }).stdout ?? '');
if (!hasGnuTar) console.warn('Skipped, as GNU tar is not installed: external hierarchies');

function tar(cwd, ...args) {
  const { status, stderr } = spawnSync('tar', args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
}

describe.skipIf(!hasGnuTar)('GNU tar', () => {
  test('unpacks our hierarchy in 8 KiB blocks, and what it packs again imports exactly', async () => {
    const { run, database, path } = site();
    await hierarchy(database, 'run7');
    await run('EXPORT run7 ours.tar');
    const bytes = readFileSync(path('ours.tar'));
    expect(bytes.length % 8192).toBe(0);
    expect(bytes.toString('latin1', 257, 265)).toBe('ustar\x0000');
    mkdirSync(path('text'));
    tar(path('text'), '-b', '16', '-xf', '../ours.tar');
    const stored = await itemsUnder(database, 'run7');
    const expected = {};
    for (const [name, item] of Object.entries(stored)) {
      if (item === null) expected[name] = null;
      else expected[`${name}.ext`] = toExternal(item);
    }
    expect(treeOf(path('text/run7'))).toEqual(expected);
    for (const [format, flags] of Object.entries({ gnu: '-czf', oldgnu: '-cf', posix: '-cf' })) {
      tar(path('text'), `--format=${format}`, flags, `../${format}.tar`, '.');
      await run(`IMPORT ${format}.tar ${format}`);
      expect(await itemsUnder(database, `${format}/run7`)).toStrictEqual(stored);
    }
  });

  test.each(['v7', 'ustar'])('its %s form imports', async (format) => {
    const { run, database, path } = site({ 'a/b.ext': toExternal(scaler(3)) });
    mkdirSync(path('a/empty'));
    tar(path('.'), `--format=${format}`, '-cf', 'in.tar', 'a');
    await run('IMPORT in.tar copy');
    expect(await database.read('copy/a/b')).toEqual(scaler(3));
    expect(database.kindAt('copy/a/empty')).toBe('directory');
  });

  test('its links and absolute names are refused', async () => {
    const { run, path } = site({ 'a.ext': toExternal(scaler(3)) });
    symlinkSync('a.ext', path('soft.ext'));
    linkSync(path('a.ext'), path('hard.ext'));
    for (const [cause, ...names] of [
      ['symbolic link', 'soft.ext'],
      ['hard link', 'a.ext', 'hard.ext'],
      ['absolute name', path('a.ext')],
    ]) {
      tar(path('.'), '-cPf', 'in.tar', ...names);
      await expect(run('IMPORT in.tar copy')).rejects.toThrow(cause);
    }
  });
});
