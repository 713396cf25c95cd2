import { join } from 'node:path';
import { expect } from 'vitest';
import { startEgam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

/** `egam spy` on a port that the system picks, once it is ready. */
export async function spyProgram(...args: string[]) {
  const root = join(scratch(), 'ring');
  const run = startEgam(['spy', '--port', '0', '-f', root, ...args]);
  await expect.poll(() => run.stdout).toContain('ready');
  return { run, root, address: /127\.0\.0\.1:\d+/.exec(run.stdout)[0] };
}
