import { expect, it } from 'vitest';
import { Group } from '../../../src/access/caller.js';
import { SEVERITIES } from '../../../src/engine/exceptions/severity.js';
import { openEngine } from '../../support/site.js';

const by = { user: '', port: 'syslog 127.0.0.1' };

it('counts repeats, which stay silenced until there has been a quiet time', async () => {
  const { run, engine, timers } = await openEngine();
  const trip = 'EXCEPTION severe HV trip source=caen';
  await run(trip, trip, 'SILENCE', trip);
  expect((await run('EXCEPTIONS')).exceptions).toMatchObject([{ severity: 'critical', count: 3, ringing: false }]);
  timers.advance(600_000);
  await run(trip);
  expect(engine.exceptions.ringing).toHaveLength(1);
  expect(await run('DISMISS', 'EXCEPTIONS')).toEqual({ exceptions: [], dropped: 0 });
  expect((await run('LOG kind=exception')).entries.map(({ text }) => text.replace('critical from caen: ', ''))).toEqual(
    ['HV trip', 'HV trip (1 more)', 'HV trip (1 more)', 'HV trip'],
  );
});

it("folds one source's flood, loses no count, and still lists its other news", async () => {
  const { engine, timers } = await openEngine();
  const raise = (text) => engine.exceptions.raise({ severity: 'critical', source: 'daq', text, by });
  for (let block = 0; block < 5000; block++) raise(`bad block ${block}`);
  const { rows } = engine.exceptions;
  expect(rows).toHaveLength(21);
  expect(rows[0]).toMatchObject({ flood: true, count: 4980, text: 'bad block 4999' });
  engine.exceptions.silence();
  timers.advance(120_000);
  raise('bad block 5000');
  expect(engine.exceptions.ringing).toEqual([]);
  raise('on fire');
  expect(engine.exceptions.ringing).toMatchObject([{ text: 'on fire' }]);
});

it('bounds the list and the store under a flood from forged sources, and keeps what is severe', async () => {
  const { engine, timers, run } = await openEngine();
  const { state } = await run('SHOW');
  await run('EXCEPTION critical first');
  const writes = engine.store.writes;
  for (let count = 0; count < 20_000; count++) {
    engine.exceptions.raise({ severity: SEVERITIES[3 + (count % 5)], source: `s${count}`, text: 'x'.repeat(900), by });
    if (count % 1000 === 0) timers.advance(1000);
  }
  await run('EXCEPTION critical second');
  expect(engine.exceptions.rows).toHaveLength(200);
  expect(engine.exceptions.ringing.map(({ text }) => text)).toEqual(['second', 'first']);
  expect(engine.store.writes - writes).toBeLessThan(10);
  expect((await run('LOG 10000 kind=exception')).entries.length).toBeLessThan(320);
  expect((await run('SHOW')).state).toBe(state);
});

it('rings on after a restart', async () => {
  const { run, engine, directory } = await openEngine();
  await run('EXCEPTION alert vacuum lost');
  await engine.stop('restart');
  expect((await (await openEngine(directory)).run('EXCEPTIONS')).exceptions).toMatchObject([{ ringing: true }]);
});

it('is raised by privileged users anywhere, and cleared only on a console', async () => {
  const { run, context } = await openEngine();
  context.caller = { user: 'daq', group: Group.privileged, port: 'ssh', console: false };
  await run('EXCEPTION 2 down');
  for (const line of ['SILENCE', 'DISMISS']) await expect(run(line)).rejects.toThrow('not a console');
  context.caller = { user: 'guest', group: Group.view, port: 'local', console: true };
  for (const line of ['EXCEPTION info x', 'SILENCE', 'DISMISS']) await expect(run(line)).rejects.toThrow('only view');
  expect((await run('EXCEPTIONS')).exceptions).toMatchObject([{ source: 'daq', user: 'daq', ringing: true }]);
});
