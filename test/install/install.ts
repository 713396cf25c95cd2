// Installs egam into an empty prefix, as a user would, for the tests beside this file. EGAM_INSTALL says how.
// With EGAM_PREFIX the installation is made there and kept, or used as it is if it is there already.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../src/common/package.js';

// `npm run` passes on the checkout's settings, which a user's shell would not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);

function run(command: string, args: string[], cwd: string) {
  return execFileSync(command, args, {
    cwd,
    env: { ...env, JOBS: 'max' },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

function install(prefix: string, scratch: string, ...args: string[]) {
  run(
    'npm',
    ['install', '--global', '--prefix', prefix, '--prefer-offline', '--no-audit', '--no-fund', ...args],
    scratch,
  );
}

function tarball(scratch: string) {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', scratch], packageFile());
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

const WAYS = {
  /** The tarball, with the checkout's SQLite in place of minutes spent compiling another. */
  quick(prefix, scratch) {
    install(prefix, scratch, '--ignore-scripts', tarball(scratch));
    const sqlite = join(prefix, 'lib/node_modules/eurogam-console/node_modules/better-sqlite3');
    for (const part of ['lib', 'build/Release/better_sqlite3.node'])
      cpSync(packageFile('node_modules/better-sqlite3', part), join(sqlite, part), { recursive: true });
  },
  pack(prefix, scratch) {
    const file = tarball(scratch);
    // The approval that docs/install.md gives must cover every install script.
    const approved = `--allow-scripts=${file},better-sqlite3,@serialport/bindings-cpp,ssh2,cpu-features`;
    // npm's strict check fails on a prefix that does not exist yet.
    mkdirSync(join(prefix, 'lib'), { recursive: true });
    install(prefix, scratch, approved, '--strict-allow-scripts=true', file);
  },
  /** What has been committed. */
  git(prefix, scratch) {
    run('git', ['clone', '--quiet', packageFile(), 'clone'], scratch);
    install(prefix, scratch, '--install-links', `git+${pathToFileURL(join(scratch, 'clone'))}`);
  },
};

export default function setup({ provide }) {
  const { EGAM_INSTALL: way = 'quick', EGAM_PREFIX: kept } = process.env;
  if (!Object.hasOwn(WAYS, way)) throw new Error(`EGAM_INSTALL is one of ${Object.keys(WAYS).join(', ')}`);
  const scratch = mkdtempSync(join(tmpdir(), 'egam-install-'));
  chmodSync(scratch, 0o755);
  const prefix = kept ?? join(scratch, 'prefix');
  const remove = () => {
    run('chmod', ['-R', 'u+w', scratch], tmpdir());
    rmSync(scratch, { recursive: true });
  };
  try {
    if (!existsSync(join(prefix, 'bin/egam'))) {
      WAYS[way](prefix, scratch);
      run('chmod', ['-R', 'a+rX,a-w', prefix], scratch);
    }
  } catch (error) {
    remove();
    throw error;
  }
  provide('prefix', prefix);
  return remove;
}
