import { spawnSync } from 'node:child_process';
import { appendFileSync, readdirSync } from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createSite } from '../../src/engine/site/create.js';
import { serve } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

// nice(1) prints what it was granted, which without the right is what it had.
const granted = [-15, -10, -6].map((step) => Number(spawnSync('nice', ['-n', String(step), 'nice']).stdout));
const isAhead = (nice) => nice < getPriority();

it('puts only the controller, the spy and the sorter ahead', async ({ skip }) => {
  skip(process.platform !== 'linux' || !granted.every(isAhead), 'this user may not raise a priority');
  const work = scratch();
  createSite(work, 'UTC');
  appendFileSync(join(work, 'site.toml'), `[spy]\nsource = "generator"\nring_root = "ring"\n`);
  const { child } = await serve(work);
  const threads = () => readdirSync(`/proc/${child.pid}/task`).map((thread) => getPriority(Number(thread)));
  const ahead = () => threads().filter(isAhead);
  await expect.poll(() => ahead().sort((a, b) => a - b)).toEqual(granted);
  expect(Math.max(...threads())).toBe(getPriority());
});
