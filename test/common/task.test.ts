import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { UserError } from '../../src/common/errors.js';
import { workerFile } from '../../src/common/package.js';
import { runTask, startTask, type TaskControl } from '../../src/common/task.js';
import { scratch } from '../support/scratch.js';

function run(work: string, input: unknown = null, control: Partial<TaskControl> = {}, how = runTask) {
  const source = `
    import { serveTask } from '${pathToFileURL(workerFile('common/task'))}';
    import { UserError } from '${pathToFileURL(workerFile('common/errors'))}';
    await serveTask(${work});`;
  const file = join(scratch({ 'task.mjs': source }), 'task.mjs');
  return how(file, input, { signal: new AbortController().signal, progress: () => {}, ...control });
}

test('a task takes its input, reports progress and gives its result', async () => {
  const reports: string[] = [];
  const work = '(input, progress) => { progress("half"); return input * 2; }';
  expect(await run(work, 21, { progress: (text) => reports.push(text) })).toBe(42);
  expect(reports).toEqual(['half']);
});

test('a UserError stays one, and a fault does not become one', async () => {
  await expect(run('() => { throw new UserError("No such run"); }')).rejects.toStrictEqual(
    new UserError('No such run'),
  );
  const fault = await run('() => { throw new TypeError("oops"); }').catch((error) => error);
  expect(fault).not.toBeInstanceOf(UserError);
  expect(fault).toHaveProperty('message', 'The task failed: oops');
});

test('a thread that just ends is a failure', async () => {
  await expect(run('() => process.exit(3)')).rejects.toThrow('code 3 and no result');
});

test('the signal stops a task that never yields', async () => {
  const controller = new AbortController();
  const control = { signal: controller.signal, progress: () => controller.abort() };
  await expect(run('(_, progress) => { for (;;) progress("busy"); }', null, control)).rejects.toThrow('Stopped');
});

test('a signal that came earlier is heeded too', async () => {
  await expect(run('() => 1', null, { signal: AbortSignal.abort() })).rejects.toThrow('Stopped');
});

test('a task that has been started runs while its caller never pauses', async () => {
  const flag = new Int32Array(new SharedArrayBuffer(4));
  const { output } = await run(
    '(flag) => { Atomics.store(flag, 0, 1); Atomics.notify(flag, 0); }',
    flag,
    {},
    startTask,
  );
  expect(Atomics.wait(flag, 0, 0, 20_000)).not.toBe('timed-out');
  await output;
});
