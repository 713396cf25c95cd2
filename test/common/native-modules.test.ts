import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sqliteCure } from '../../src/common/native-modules.js';
import { egam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { newSite } from '../support/site.js';

it('approves the install script by a flag only where npm takes that flag', () => {
  expect(sqliteCure('/usr/local/lib/node_modules/eurogam-console')).toContain(
    'npm rebuild --global --prefix /usr/local --ignore-scripts=false --allow-scripts=better-sqlite3 better-sqlite3',
  );
  expect(sqliteCure("/home/o'neil/my tools/lib/node_modules/eurogam-console")).toContain(
    String.raw`--prefix '/home/o'\''neil/my tools' `,
  );
  for (const root of ['/home/ann/egam', '/home/ann/study/node_modules/eurogam-console'])
    expect(sqliteCure(root)).toMatch(/: npm rebuild --ignore-scripts=false better-sqlite3$/);
});

const HIDE_SQLITE = `
const Module = require('node:module');
const resolve = Module._resolveFilename;
Module._resolveFilename = (name, ...rest) => resolve(name.replace('better_sqlite3.node', 'absent.node'), ...rest);`;

it.each(['demo', 'serve', 'check'])('egam %s names the cure if SQLite was never built', async (command) => {
  const preload = join(scratch({ 'hide.cjs': HIDE_SQLITE }), 'hide.cjs');
  const env = { ...process.env, NODE_OPTIONS: `--require ${preload}`, EGAM_WORK: newSite() };
  const { status, stdout, stderr } = await egam([command], { env });
  expect(status).toBe(1);
  expect(stdout + stderr).toMatch(
    /^(egam: )?SQLite's native module has not been built.*: npm rebuild .* better-sqlite3\n/,
  );
});
