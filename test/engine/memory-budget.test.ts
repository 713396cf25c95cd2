import { setImmediate as otherWork } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { UNWATCHED } from '../../src/common/task.js';
import { MemoryBudget } from '../../src/engine/memory-budget.js';
import { newSite, openEngine } from '../support/site.js';

const [MIB, GIB] = [2 ** 20, 2 ** 30];

/** A command that asks for memory, and then lasts until `end` is called. */
function command(budget, bytes, { login = {}, control = UNWATCHED } = {}) {
  const own = { hasMemory: false };
  const ended = new Promise((resolve) => (own.end = resolve));
  own.done = budget.during(login, control, async (claim) => {
    await claim(bytes);
    own.hasMemory = true;
    await ended;
  });
  return own;
}

it('makes large commands of different logins take turns, and holds up no small one', async () => {
  const [budget, login] = [new MemoryBudget(8 * GIB), {}];
  const all = [
    command(budget, GIB, { login }),
    command(budget, GIB),
    command(budget, 64 * MIB),
    command(budget, GIB, { login }),
  ];
  const served = async () => (await otherWork(), all.map(({ hasMemory }) => hasMemory));
  expect(await served()).toEqual([true, false, true, true]);
  all[0].end();
  expect(await served()).toEqual([true, false, true, true]);
  all[3].end();
  await expect.poll(served).toEqual([true, true, true, true]);
});

it('lets Ctrl-C end a wait, and gives the turn on when a command fails', async () => {
  const [budget, stop] = [new MemoryBudget(8 * GIB), new AbortController()];
  const first = command(budget, GIB);
  const [stopped, last] = [
    command(budget, GIB, { control: { ...UNWATCHED, signal: stop.signal } }),
    command(budget, GIB),
  ];
  stop.abort();
  await expect(stopped.done).rejects.toThrow('Stopped');
  first.end(Promise.reject(new Error('failed')));
  await expect(first.done).rejects.toThrow('failed');
  await expect.poll(() => last.hasMemory).toBe(true);
});

it('refuses what does not fit the budget that the site has set, and names the setting', async () => {
  const { run } = await openEngine(newSite('[memory]\nbudget_mib = 256'));
  await expect(run('CREATE SPECTRUM a 8192x8192')).rejects.toThrow(/needs 256 MiB more.*of its 256 MiB.*budget_mib/);
  expect((await run('CREATE SPECTRUM a 8192')).names).toEqual(['a.spec1']);
});
