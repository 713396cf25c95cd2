import { expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { prepare } from '../../src/commands/dispatch.js';
import { egam, serve } from '../support/egam.js';
import { edit, newSite, openEngine } from '../support/site.js';

const rename = (directory) => edit(directory, 'egam2.src', /^"?egam2"?(?=\s)/m, '"egam3"');

it('DGEN stops fills, avoids everything, keeps the history, and can be undone', async () => {
  const { run, directory, timers } = await openEngine();
  await run('UNAVOID ALL', 'PRESET 5 11:11', 'FILL 5');
  timers.advance(100_000);
  rename(directory);
  expect(await run('DGEN')).toMatchObject({ name: 'egam3', applied: true });
  expect(await run('SHOW 5')).toMatchObject({
    flags: ['AVOIDED', 'PRESENT'],
    presets: ['08:00', '20:00'],
    fills: [{ status: 'FILL_ABTD' }],
  });
  expect(await run('SHOW')).toMatchObject({ state: 'OK', dewar_inhibit: true });
  expect(await run('DGEN RESTORE')).toMatchObject({ name: 'egam2' });
  expect(await run('SHOW 5')).toMatchObject({ flags: ['AVOIDED', 'PRESENT'], presets: ['11:11'] });
});

it('a bad source changes nothing, and is not read again at the next start', async () => {
  const { run, directory, engine } = await openEngine();
  await run('UNAVOID 5');
  edit(directory, 'egam2.src', /^/, '#error first\n#error second\n');
  await expect(run('DGEN')).rejects.toThrow(/egam2.src:1: .*first.*egam2.src:2: .*second/);
  await engine.stop('restart');
  expect(await (await openEngine(directory)).run('SHOW 5')).toMatchObject({ flags: ['PRESENT'] });
});

it('a site file that puts the inhibit on a valve of the stored configuration is refused', async () => {
  const { directory, engine } = await openEngine();
  await engine.stop('restart');
  edit(directory, 'site.toml', 'card = 0x2400, channel = 31', 'card = 0x0400, channel = 0');
  await expect(openEngine(directory)).rejects.toThrow(
    'Channel 0400/0 would serve as position 1 valve and as dewar fill inhibit',
  );
});

it.each([
  ['liquid_confirm = 1', /there is no setting autofill.liquid_confirm/],
  ['least_open_s = "long"', /autofill.least_open_s: expected number/],
  ['least_open_s = = 1', /site.toml:\d+:\d+/],
])('the site file names the cause for %s', async (line, message) => {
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
  engine.keeper.store.db.exec("CREATE TRIGGER full BEFORE INSERT ON records BEGIN SELECT RAISE(ABORT, 'full'); END");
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
  expect((await (await openEngine(directory)).run('LOG')).entries[1].text).toBe('Stopped: at once');
});
