import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../../src/common/package.js';
import { egam, serve } from '../../support/egam.js';
import { scratch } from '../../support/scratch.js';

test('egam exec takes live spectra to the engine with its directory and habits, and undoes later', async () => {
  const [work, cwd] = [join(scratch(), 'site'), scratch()];
  await egam(['init', work]);
  await serve(work);
  const exec = (...lines) => egam(['exec', '--work', work, ...lines], { cwd });
  const made = await exec(
    'CREATE SPECTRUM run/a 8',
    'CD run',
    'COPY a live/',
    'CONFIRM OFF',
    'RENAME live/a b',
    'DELETE a',
  );
  expect([made.stderr, readdirSync(join(cwd, 'run'))]).toEqual(['', ['b.spec1']]);
  const undone = await exec('UNDO', 'UNDO', 'CD live', 'LIST');
  expect(undone.stdout).toMatch(/a.spec1 +1-D spectrum +8\n 1 entry, from live/);
  expect(readdirSync(join(cwd, 'run'))).toEqual(['a.spec1']);
});

test('a box on a live spectrum stays in the engine for the commands that follow', async () => {
  const work = join(scratch(), 'site');
  await egam(['init', work]);
  const engine = await serve(work);
  expect(await engine.exec('CREATE SPECTRUM live/a 64', 'OPEN live/a', 'EXPAND 8-15')).toMatchObject({ boxes: 1 });
});

test.runIf(process.platform === 'linux')('a shell can give the bytes of a Latin-1 name, but not of other text', () => {
  const cwd = scratch();
  writeFileSync(Buffer.from(join(cwd, 'é t.txt'), 'latin1'), '1\n2\n3\n');
  const commands = String.raw`"$(printf 'COPY "\351 t.txt" a')" "$(printf 'TITLE a caf\351')"`;
  const program = [process.execPath, packageFile('bin', 'egam.js')];
  const { stdout, stderr } = spawnSync('sh', ['-c', `"$0" "$1" exec ${commands}`, ...program], {
    cwd,
    encoding: 'utf8',
  });
  expect(stdout).toContain(String.raw`Copied \xe9 t.txt to a.spec1`);
  expect(stderr).toContain('did not arrive as UTF-8');
});
