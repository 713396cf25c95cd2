import { expect, it, vi } from 'vitest';
import { defineCommand } from '../../src/commands/core/command.js';
import { execute, prepare } from '../../src/commands/core/dispatch.js';
import { MemoryBudget } from '../../src/engine/memory-budget.js';
import { message } from '../../src/syntax/outcome.js';
import { anyOf, keyword } from '../../src/syntax/params.js';
import { Workspace } from '../../src/workspace/workspace.js';

vi.mock('../../src/commands/core/after-command.js', () => ({ noteUse() {} }));

const VIEWER = 'TURN is for privileged users on the console, and ann may only view';

/** A login with one more command, TURN, and an engine that has only its logs. */
function login({ traits = {}, caller = {}, hasScreen = false, ...more } = {}) {
  const [logged, runs] = [[], []];
  const log = (book) => (kind, text) => logged.push(`${book} ${kind}: ${text}`);
  const addRateLimited = (offer) => log('script')(offer.kind, JSON.stringify(offer));
  const engine = {
    logins: { log: log('limited') },
    logbook: { add: log('logbook'), addRateLimited },
    memory: new MemoryBudget(),
  };
  const run = vi.fn(() => message('Turned.'));
  const params = { ways: anyOf(keyword('LEFT', 'RIGHT')) };
  const workspace = new Workspace(hasScreen).on('commandRan', ({ line, error }) =>
    runs.push(`${line} ${error ? 'failed' : 'done'}`),
  );
  const turn = defineCommand({ spelling: 'TURN', menus: ['AUTOFILL'], privilege: 'intervene', params, run, ...traits });
  const context = {
    engine,
    workspace,
    builtIn: [turn],
    caller: { user: 'ann', group: 1, port: 'tty', console: true, ...caller },
    ...more,
  };
  return { context, run, logged, runs, turn: (yes = false) => execute('turn left', context, yes) };
}

it('runs an intervention for a privileged user on a console, and writes it in the logbook', async () => {
  const { turn, logged, runs } = login({ traits: { needs: 'engine' } });
  expect(await turn()).toEqual(message('Turned.'));
  expect([logged, runs]).toEqual([['logbook command: TURN left -> Turned.'], ['TURN left done']]);
});

it.each([
  [{ caller: { group: 0 } }, VIEWER],
  [{ caller: { group: 4 } }, VIEWER],
  [{ caller: { console: false } }, 'TURN is for privileged users on the console, and tty is not a console'],
  [{ traits: { needs: 'screen' } }, 'TURN needs a screen'],
  [{ traits: { menus: ['ADMIN'] }, hasScreen: true }, 'TURN belongs to ADMIN mode: type ADMIN first'],
  [{ traits: { unavailable: () => 'A manual key is turned' } }, 'A manual key is turned'],
])('refuses an intervention before any question, and logs why (%#)', (options, reason) => {
  const { context, logged } = login(options);
  expect(() => prepare('turn left', context)).toThrow(reason);
  expect(logged).toEqual([`limited refused: TURN left -> ${reason}`]);
});

it('needs an engine only for a command that says so', async () => {
  const without = (traits, whyNoEngine) => login({ traits, engine: undefined, whyNoEngine }).turn();
  await expect(without({ needs: 'engine' })).rejects.toThrow('No site is open');
  await expect(without({ needs: 'engine' }, 'It has stopped')).rejects.toThrow('It has stopped');
  expect(await without({})).toEqual(message('Turned.'));
});

it('asks for ADMIN mode only on a screen, and only for a command that is on no other menu', async () => {
  const logins = [
    login({ traits: { menus: ['ADMIN'] } }),
    login({ traits: { menus: ['ADMIN', 'AUTOFILL'], needs: 'screen' }, hasScreen: true }),
    login({ traits: { menus: ['ADMIN'] }, hasScreen: true }),
  ];
  logins[2].context.workspace.admin = true;
  for (const { turn } of logins) expect(await turn()).toEqual(message('Turned.'));
});

it('lets a viewer run what is no intervention, and keeps that out of the logbook', async () => {
  const { turn, run, logged } = login({ traits: { privilege: undefined }, caller: { group: 0 } });
  await turn();
  expect([run.mock.calls.length, logged]).toEqual([1, []]);
});

it('checks the right again when each question has been answered', async () => {
  const { context, run } = login();
  const followUp = { question: 'Really?', run: vi.fn() };
  run.mockReturnValue({ ...message(''), followUp });
  const first = prepare('TURN', context);
  const { next } = await prepare('TURN', context).run();
  context.caller.group = 0;
  for (const step of [first, next]) await expect(step.run()).rejects.toThrow(VIEWER);
  expect([run.mock.calls.length, followUp.run.mock.calls.length]).toEqual([1, 0]);
});

it('goes past a question only with a yes, which also holds for what the command asks later', async () => {
  const { turn, run, logged } = login({ traits: { confirm: () => 'Sure?' } });
  await expect(turn(false)).rejects.toThrow('Sure? Not done');
  expect(run).not.toHaveBeenCalled();
  const report = { view: 'who', result: { message: 'unlogged' } };
  run.mockReturnValue({ ...message(''), followUp: { question: 'Really?', run: () => report } });
  expect([await turn(true), logged]).toEqual([report, ['logbook command: TURN left']]);
  expect(await run.mock.calls[0][1].confirm('Again?')).toBe(true);
  const unasked = login();
  await unasked.turn(false);
  expect(unasked.run.mock.calls[0][1].confirm).toBeUndefined();
});

it('logs an intervention that fails as refused', async () => {
  const { turn, run, logged, runs } = login();
  run.mockRejectedValue(new Error('It is jammed'));
  await expect(turn()).rejects.toThrow('It is jammed');
  expect([logged, runs]).toEqual([
    [expect.stringMatching(/^limited refused: TURN left -> .*It is jammed/)],
    ['TURN left failed'],
  ]);
});

it("rations a script's interventions in the logbook", async () => {
  const { turn, logged } = login({ scriptDepth: 1 });
  await turn();
  expect(logged).toEqual([expect.stringMatching(/^script command: .*TURN left -> Turned\./)]);
});
