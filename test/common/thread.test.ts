import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { launch } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

it('starts threads that leave nothing compiling when they end, and leaves the main thread as it was', async () => {
  const directory = scratch({
    'thread.cjs': `require('node:worker_threads').parentPort.postMessage(%IsConcurrentRecompilationSupported())`,
    'main.mjs': `import { startThread } from ${JSON.stringify(packageFile('dist/src/common/thread.js'))};
      startThread('./thread.cjs', {}).on('message', (theirs) => console.log(theirs, %IsConcurrentRecompilationSupported()))`,
  });
  const run = launch(process.execPath, ['--allow-natives-syntax', join(directory, 'main.mjs')], { cwd: directory });
  await run.ended;
  expect(run.stdout + run.stderr).toBe('false true\n');
});
