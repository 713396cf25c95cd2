import { expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { prepare } from '../../src/commands/core/dispatch.js';
import { egam, serve } from '../support/egam.js';
import { standSite } from '../support/modbus-site.js';
import { edit, newSite, openEngine } from '../support/site.js';

const rename = (directory) => edit(directory, 'egam2.src', /^"?egam2"?(?=\s)/m, '"egam3"');

const firstTimeout = (directory, seconds) =>
  edit(directory, 'egam2.src', /(#define\s+MAX_FILL_S\s+)\d+/, `$1${seconds}`);

it('DGEN waits for a running fill, keeps the service and the console settings, and can be undone', async () => {
  const { run, directory, timers, context } = await openEngine(undefined, { inService: true });
  await run('PRESET 5 11:11', 'AVOID 6', 'FILL 5');
  timers.advance(100_000);
  rename(directory);
  const { result, next } = await prepare('DGEN', context).run();
  expect([result.kept, next.question]).toEqual([['5: presets 08:00 20:00 -> 11:11'], 'Make 1 change after 1 fill?']);
  const applied = next.run();
  timers.advance(400_000);
  expect((await applied).result).toMatchObject({ name: 'egam3', applied: true, leaving: [] });
  expect(await run('SHOW 5')).toMatchObject({ flags: ['PRESENT'], presets: ['11:11'], fills: [{ status: 'OK' }] });
  expect(await run('SHOW')).toMatchObject({ state: 'OK', avoided: 1, dewar_inhibit: true });
  await run('TO 5 7');
  expect(await run('DGEN RESTORE')).toMatchObject({ name: 'egam2' });
  expect(await run('SHOW 5')).toMatchObject({ flags: ['PRESENT'], presets: ['11:11'], timeout_s: 420 });
});

it('DGEN NOW aborts a fill with that reason, and the fill is tried again', async () => {
  const { run, timers } = await openEngine(undefined, { inService: true });
  await run('FILL 5');
  timers.advance(100_000);
  await run('DGEN NOW');
  expect(await run('SHOW 5')).toMatchObject({
    fills: [{ status: 'FILL_ABTD', reason: 'stopped by DGEN' }],
    next_kind: 'retry',
  });
});

it('a DGEN that is stopped while it waits changes nothing', async () => {
  const { run, directory, context } = await openEngine(undefined, { inService: true });
  const stopper = new AbortController();
  await run('FILL 5');
  rename(directory);
  const applied = (await prepare('DGEN', { ...context, signal: stopper.signal }).run()).next.run();
  stopper.abort();
  await expect(applied).rejects.toThrow('nothing was changed');
  expect((await run('SHOW')).name).toBe('egam2');
});

it('a setting that the source changes wins over the console, once', async () => {
  const { run, directory } = await openEngine(undefined, { inService: true });
  await run('TO 5 7');
  firstTimeout(directory, 540);
  expect((await run('DGEN', 'SHOW 5')).timeout_s).toBe(540);
  expect((await run('TO 5 7', 'DGEN', 'SHOW 5')).timeout_s).toBe(420);
});

it('a detector that DGEN drops from service is an alarm until ACK, also after a restart', async () => {
  const { run, directory, engine, context } = await openEngine(standSite(''));
  await run('UNAVOID ALL');
  edit(directory, 'stand.src', '"Two"   2 1', '"Two"   2 0');
  const { next } = await prepare('DGEN', context).run();
  expect(next.question).toBe('Make 1 change and take 2 out of service?');
  await next.run();
  await engine.stop('restart');
  const again = await openEngine(directory);
  const dropped = async () => (await again.run('SHOW')).alarms.filter(({ kind }) => kind === 'DROPPED');
  expect(await dropped()).toMatchObject([{ state: 'FILL_ERR', text: expect.stringMatching(/^2: removed by DGEN/) }]);
  await again.run('ACK');
  expect(await dropped()).toEqual([]);
});

it('a bad source changes nothing, and does not stop the next start', async () => {
  const { run, directory, engine } = await openEngine();
  await run('UNAVOID 5');
  edit(directory, 'egam2.src', /^/, '#error first\n#error second\n');
  await expect(run('DGEN')).rejects.toThrow(/egam2.src:1: .*first.*egam2.src:2: .*second/);
  await engine.stop('restart');
  expect(await (await openEngine(directory)).run('SHOW 5')).toMatchObject({ flags: ['PRESENT'] });
});

it('a site file that puts the inhibit on a valve is refused when there is no earlier one to use', async () => {
  const { directory, engine } = await openEngine();
  await engine.stop('restart');
  edit(directory, 'site.toml', 'card = 0x2400, channel = 31', 'card = 0x0400, channel = 0');
  await expect(openEngine(directory)).rejects.toThrow(
    'site.toml:14: channel 0400/0 would serve as position 1 valve and as dewar fill inhibit',
  );
});

it.each([
  ['liquid_confirm = 1', /there is no setting autofill.liquid_confirm/],
  ['least_open_s = "long"', /autofill.least_open_s: expected number/],
  ['least_open_s = = 1', /site.toml:\d+:\d+/],
])("a new site's file names the cause for %s", async (line, message) => {
  const directory = newSite();
  edit(directory, 'site.toml', '[autofill]', `[autofill]\n${line}`);
  await expect(openEngine(directory)).rejects.toThrow(message);
});

it('egam dgen works with no engine, and applies only when told to', async () => {
  const directory = newSite();
  const dgen = async (...flags) => JSON.parse((await egam(['dgen', '--work', directory, '--json', ...flags])).stdout);
  expect((await dgen()).result).toMatchObject({ name: 'egam2', applied: true });
  rename(directory);
  expect((await dgen()).result).toMatchObject({ applied: false, changes: [expect.stringContaining('egam3')] });
  expect((await dgen('--yes')).result.applied).toBe(true);
  expect((await dgen('--restore', '--check')).result).toMatchObject({ name: 'egam2', applied: false });
  expect((await (await openEngine(directory)).run('SHOW')).name).toBe('egam3');
});

it('a DGEN that is confirmed while the engine stops changes nothing and starts no controller', async () => {
  const { run, engine, directory, context } = await openEngine();
  await run('UNAVOID 5');
  const { next } = await prepare('DGEN', context).run();
  const stopped = engine.stop('SIGTERM');
  await expect(next.run()).rejects.toThrow('The engine is stopping');
  await stopped;
  expect(await (await openEngine(directory)).run('SHOW 5')).toMatchObject({ flags: ['PRESENT'] });
});

it('a DGEN that the store fails to take says so', async () => {
  const { run, engine } = await openEngine();
  engine.store.sqlite.db.exec("CREATE TRIGGER full BEFORE INSERT ON records BEGIN SELECT RAISE(ABORT, 'full'); END");
  await expect(run('DGEN')).rejects.toThrow('not saved yet');
});

it('egam dgen waits for an engine to shut the valves that a killed one left open', async () => {
  const directory = newSite();
  const engine = await serve(directory);
  await engine.exec('UNAVOID 1', 'FILL 1');
  engine.child.kill('SIGKILL');
  await engine.ended;
  expect((await egam(['dgen', '--work', directory, '--yes'])).stderr).toContain('died during a fill');
});

it('an engine that is stopped while it starts ends, and lets go of its directory', async () => {
  const directory = newSite();
  const engine = new Engine(directory);
  await Promise.all([engine.start(), engine.stop('at once')]);
  expect((await (await openEngine(directory)).run('LOG kind=engine')).entries[1].text).toBe('Stopped: at once');
});
