import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { execute } from '../../../src/commands/core/dispatch.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';
import { inTurns } from '../../../src/spectra/turns.js';
import { directoryOf } from '../../support/matrix.js';
import { scratch } from '../../support/scratch.js';
import { login } from '../database/session.js';

const SIDE = 1024;

/** With a clock on which every piece of work uses up its turn, pauses can be counted and need not be timed. */
async function onMatrix() {
  const matrix = newSpectrum(new Uint32Array(SIDE * SIDE).fill(6), [SIDE, SIDE]);
  const session = login(await directoryOf({ 'm.spec2': matrix, 'n.spec2': matrix }));
  await session.run('OPEN m', 'OPEN n');
  let nowMs = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (nowMs += 100));
  return { ...session, clock };
}

describe.each([
  'COMBINE m -0.5*n out=new',
  'SLICE m out=new',
  'SMOOTH m out=new',
  'XSCALE m by=0.5 out=new',
  'YSCALE m by=0.5 out=new',
  'CHANGERANGE m x=0-1000 out=new',
  'CHANGECHANNELS m x=0-9 to=-1 out=new',
  'CONVERT m new.csv',
  'CONVERT m new.mat',
  'PLOT m out=new.svg',
  'INTEGRATE m',
  'ABOUT',
])('%s', (line) => {
  it('lets Ctrl-C in part of the way through, and then leaves nothing behind', async ({ onTestFinished }) => {
    const { context, names, clock } = await onMatrix();
    onTestFinished(() => clock.mockRestore());
    const abort = new AbortController();
    const stopWhenBusy = () => (clock.mock.calls.length >= 6 ? abort.abort() : setImmediate(stopWhenBusy));
    setImmediate(stopWhenBusy);
    await expect(execute(line, { ...context, signal: abort.signal }, true)).rejects.toThrow(
      'Stopped, and nothing was changed',
    );
    expect(await names()).toEqual(['m.spec2', 'n.spec2']);
    expect(context.workspace.boxes.all).toHaveLength(2);
  });
});

it('shows the old combination while the new one is made, and ends the command only when that is ready', async ({
  onTestFinished,
}) => {
  const { context, run, clock } = await onMatrix();
  onTestFinished(() => clock.mockRestore());
  await run('COMBINE m n', 'MARKER 5,5');
  const count = () => context.workspace.boxes.current.current.item.counts[0];
  const changing = run('COEFFICIENT 0.25');
  await new Promise(setImmediate);
  expect(count()).toBe(12);
  expect((await changing).marker.counts).toBe(7.5);
  await run('UNDO');
  expect(count()).toBe(12);
});

it('gives one turn for each round of the event loop, however many are at work', async ({ onTestFinished }) => {
  let [nowMs, round, isDone] = [0, 0, false];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (nowMs += 100));
  onTestFinished(() => clock.mockRestore());
  const rounds = [];
  const tick = () => isDone || (round++, setImmediate(tick));
  tick();
  function* work() {
    for (let piece = 0; piece < 3; piece++) {
      yield;
      rounds.push(round);
    }
  }
  await Promise.all([work(), work(), work()].map((each) => inTurns(each)));
  isDone = true;
  expect(new Set(rounds).size).toBe(9);
});

it('lays out a large level scheme on a thread, with the same result as without', async () => {
  const energies = Array.from({ length: 35 }, (_, level) => 10 * level * (level + 9));
  const gammas = energies
    .slice(1)
    .map((kev, below) => `gamma ${kev - energies[below]} from ${kev} to ${energies[below]}`);
  const directory = scratch({ 'big.scheme': [...energies.map((kev) => `level ${kev}`), ...gammas].join('\n') });
  const [screen, script] = [login(directory), login(directory)];
  script.context.workspace = new Workspace(false);
  const threads = vi.fn();
  process.on('worker', threads);
  await screen
    .run('FIGURE NEW', 'DRAW SCHEME big.scheme', 'FIGURE MOVE LEFT')
    .finally(() => process.off('worker', threads));
  // Moving it needs no new layout.
  expect(threads).toHaveBeenCalledOnce();
  await screen.run('PLOT big.scheme out=a.svg');
  await script.run('PLOT big.scheme out=b.svg');
  expect(readFileSync(join(directory, 'a.svg'), 'utf8')).toBe(readFileSync(join(directory, 'b.svg'), 'utf8'));
});
