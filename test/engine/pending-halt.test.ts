import { expect, it } from 'vitest';
import { egam, serve, startEgam } from '../support/egam.js';
import { newSite, openEngine } from '../support/site.js';

// The sample array has its rounds at 08:00, 08:30, 20:00 and 20:30.
const open = (time) => openEngine(newSite(), { inService: true, at: `2026-01-12T${time}:00Z` });

it('stops at once when no fill is near, and says how long there is', async () => {
  const { run } = await open('07:00');
  expect(await run('HALT CHECK margin=61')).toMatchObject({
    message: expect.stringContaining('would wait'),
    next_fill_in_s: 3600,
  });
  expect((await run('HALT WAIT')).message).toMatch(/has stopped.*next fill is in 60 min, at 2026-01-12 08:00/);
});

it('waits for a round that is near, and aborts none of its fills', async () => {
  const { run, engine, timers } = await open('07:50');
  const halting = run('HALT WAIT margin=30');
  await expect.poll(() => engine.autofill.systemState).toBe('WARNING');
  await expect(run('HALT WAIT')).rejects.toThrow('already');
  while (!engine.autofill.stopping) timers.advance(1000);
  expect((await halting).next_fill).toContain('T20:00');
  expect(
    new Set(engine.autofill.state.detectors.filter(({ config }) => config.present).map(({ last }) => last.status)),
  ).toEqual(new Set(['OK']));
});

it('is taken back by HALT CANCEL, and by a caller that goes away', async () => {
  const { run, engine, timers, context } = await open('07:50');
  await expect(run('HALT CANCEL')).rejects.toThrow('No HALT is waiting');
  await expect(run('HALT margin=5')).rejects.toThrow('goes with HALT WAIT');
  const abort = new AbortController();
  context.signal = abort.signal;
  for (const end of [() => run('HALT CANCEL'), () => abort.abort()]) {
    const refused = expect(run('HALT WAIT')).rejects.toThrow('HALT WAIT was cancelled');
    await expect.poll(() => engine.autofill.systemState).toBe('WARNING');
    await Promise.all([end(), refused]);
    expect(engine.autofill.systemState).toBe('OK');
  }
  timers.advance(60 * 60_000);
  expect(engine.autofill.stopping).toBe(false);
});

it('keeps "egam halt --wait" waiting, shows it to afmon, and ends the engine with status 80', async () => {
  const work = newSite();
  const engine = await serve(work);
  await engine.exec('UNAVOID 12', 'FILL 12');
  const halting = startEgam(['halt', '--wait', '--yes', '--work', work]);
  await expect.poll(async () => (await egam(['afmon', '--once', '--work', work])).stdout).toContain('HALT WAIT by');
  await engine.exec('AVOID 12', 'SIM SPEED 200').catch(() => {});
  expect([await halting.ended, await engine.ended]).toEqual([0, 80]);
  expect(halting.stdout).toMatch(/^Filling 12 now.*\nThe engine has stopped/);
});
