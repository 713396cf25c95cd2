import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EGAM, launch, serve } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

const SECRET = ['egam.backup.db', 'egam.db', 'last-good.json', 'site.toml'];
const modeOf = (directory, name) => statSync(join(directory, name)).mode & 0o777;
const openToOthers = (site) =>
  readdirSync(site).filter((name) => /^(site|egam\.|last)/.test(name) && modeOf(site, name) & 0o077);

it("keeps a new site's secrets to its owner under any umask, and leaves spectra to the umask", async () => {
  const site = scratch();
  const script = `umask 0; "$0" "$1" init .; "$0" "$1" serve >log & until grep -qs ready log; do sleep .1; done
    "$0" "$1" exec 'CREATE SPECTRUM a 8' 'NOTE a secret'; stat -c %a egam.db-wal egam.db-shm; "$0" "$1" halt --yes; wait`;
  const run = launch('bash', ['-c', script, process.execPath, EGAM], { cwd: site });
  await run.ended;
  expect(run.stdout).toContain('600\n600\n');
  expect([SECRET.map((name) => modeOf(site, name)), modeOf(site, 'a.spec1')]).toEqual([
    [0o600, 0o600, 0o600, 0o600],
    0o666,
  ]);

  writeFileSync(join(site, 'site.toml~'), '');
  for (const name of [...SECRET, 'site.toml~']) chmodSync(join(site, name), 0o644);
  expect(openToOthers(site)).toHaveLength(5);
  const engine = await serve(site);
  expect(openToOthers(site)).toEqual([]);
  expect(JSON.stringify(await engine.exec('LOG kind=engine'))).toContain('only the owner can now read');
});
