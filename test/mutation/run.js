// npm run mutation -- TARGET [Stryker's options]. See docs/maintainers/testing.md.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { TARGETS } from './targets.js';

const here = import.meta.dirname;
const stryker = join(here, 'node_modules/@stryker-mutator/core/bin/stryker.js');
const [target = '', ...options] = process.argv.slice(2);

function run(program, args, settings) {
  const { status } = spawnSync(program, args, { stdio: 'inherit', ...settings });
  if (status !== 0) process.exit(status ?? 1);
}

if (!Object.hasOwn(TARGETS, target)) {
  console.error(`Usage: npm run mutation -- ${Object.keys(TARGETS).join('|')} [Stryker's options]`);
  process.exit(2);
}
setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
if (!existsSync(stryker)) run('npm', ['ci', '--prefix', here, '--ignore-scripts', '--no-audit', '--no-fund']);
run(process.execPath, [stryker, 'run', join(here, 'stryker.config.js'), ...options], {
  cwd: join(here, '../..'),
  env: { ...process.env, EGAM_MUTATION_TARGET: target },
});
