import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { hashPassword } from '../../src/access/users.js';
import { resumeTimers } from '../../src/commands/scripts/resume-timers.js';
import { restoredCopy } from '../support/backup.js';
import { edit, newSite } from '../support/site.js';
import { CREW, openSite, VIEWER } from './support.js';

async function openTimed(directory = newSite(), at = '07:00:00') {
  const site = await openSite(directory, { at: `2026-01-12T${at}Z` });
  resumeTimers(site.engine, site.context);
  const states = async (run = site.run) => (await run('JOBS')).jobs.map(({ state }) => state);
  async function pass(seconds, step = 1) {
    for (let passed = 0; passed < seconds; passed += step) {
      site.timers.advance(1000 * step);
      await expect.poll(async () => (await states()).join(), { interval: 1 }).not.toContain('running');
    }
  }
  return { ...site, states, pass, made: (name) => existsSync(join(site.data, name)) };
}

test('AT runs once, at the time of day, with quoted words kept whole', async () => {
  const { run, pass, made, states } = await openTimed();
  await run('AT 07:00:30 MKDIR "two words"');
  await pass(29);
  expect(made('two words')).toBe(false);
  await pass(2);
  expect([made('two words'), await states()]).toEqual([true, []]);
});

test('a time that has passed today means tomorrow', async () => {
  const { run } = await openTimed();
  expect((await run('AT 06:59 SHOW')).message).toContain('at 2026-01-13 06:59:00');
});

test('EVERY keeps its period until it is killed', async () => {
  const { run, pass, states } = await openTimed();
  const { job } = await run('EVERY 5s SHOW');
  await pass(21);
  expect(await states()).toEqual(['every 5s, run 4x']);
  await run(`KILL ${job}`);
  expect(await states()).toEqual([]);
});

test('a line is checked, and its question put, when the timer is set', async () => {
  const { run, states } = await openTimed();
  await expect(run('AT +1m SHOW 99')).rejects.toThrow('99');
  await expect(run('AT 25:00 SHOW')).rejects.toThrow('the hour must be from 0 to 23');
  await expect(run('EVERY 0 SHOW')).rejects.toThrow('from 1s to 31d');
  await expect(run('EVERY 1s EVERY 1s SHOW')).rejects.toThrow('cannot run EVERY');
  await expect(run('AT 08:00 HALT')).rejects.toThrow(/^At 2026-01-12 08:00:00: .*Not done/);
  expect(await states()).toEqual([]);
});

test("the crew's timers outlast a login, and a viewer's do not", async () => {
  const { login, pass, made, run } = await openTimed();
  const [crew, viewer] = [login(), login(VIEWER)];
  const { job } = await crew.run('AT +5s MKDIR crew');
  await viewer.run('AT +5s MKDIR viewer');
  await expect(viewer.run(`KILL ${job}`)).rejects.toThrow('guest may only view');
  await viewer.run('AT +9s SHOW');
  for (const { workspace } of [crew, viewer]) workspace.emit('closed');
  expect((await run('JOBS')).jobs).toMatchObject([{ job, user: 'crew', text: 'MKDIR crew' }]);
  await pass(6);
  expect([made('crew'), made('viewer')]).toEqual([true, false]);
});

test('a timer loses its privilege with its user', async () => {
  const { engine, login, pass, made, states } = await openTimed();
  const { run } = login({ ...CREW, hasAccount: true });
  const account = { name: 'crew', hash: hashPassword('x', 4), keys: [] };
  engine.users.save([{ ...account, group: 1 }]);
  await run('EVERY 2s MKDIR late');
  engine.users.save([{ ...account, group: 0 }]);
  await pass(3);
  expect([made('late'), await states()]).toEqual([false, []]);
});

test('a failure that repeats is told once', async () => {
  const { run, pass, workspace } = await openTimed();
  const news = [];
  workspace.on('news', (text) => news.push(text));
  await run('EVERY 1s INFO missing');
  await pass(4);
  expect(news).toEqual([expect.stringMatching(/^Job 1, INFO missing: /)]);
});

describe('after a restart', () => {
  const ANN = { user: 'ann', group: 1, port: 'local', console: true, hasAccount: true };
  const account = (group) => ({ name: 'ann', group, hash: '*', keys: [] });
  const logOf = ({ engine }) => engine.logbook.latest(50).map(({ text }) => text);
  const warningsOf = ({ engine }) =>
    engine.notices.alarms().flatMap(({ kind, text }) => (kind === 'TIMER' ? text : []));

  /** A site that has stopped at 07:00, where ann had given these commands. */
  async function stoppedAfter(...lines) {
    const site = await openTimed();
    site.engine.users.save([account(1)]);
    await site.asOwner('UNAVOID 1');
    const { run } = site.login(ANN);
    for (const line of lines) await run(line);
    await site.engine.stop('test');
    return site;
  }

  test("the crew's timers keep their numbers, times, directories and bounds", async () => {
    const { directory, data } = await stoppedAfter(
      ...['MKDIR night', 'CD night', 'AT 07:10:05 MKDIR at', 'EVERY 4m MKDIR every', 'AT +1h DATE', 'KILL 3'],
      'AT 07:10:05 RUN out.js',
    );
    writeFileSync(join(data, 'night', 'out.js'), 'writeText("../../outside", "")');
    const site = await openTimed(directory, '07:10:00');
    const { run, pass, made } = site;
    expect((await run('JOBS')).jobs.map(({ job, user }) => `${job} ${user}`)).toEqual(['1 ann', '2 ann', '4 ann']);
    expect(logOf(site)).toContain('Job 2 resumed, without 2 runs that fell due meanwhile: MKDIR every, every 4m');
    await pass(4);
    expect(made('night/at')).toBe(false);
    await pass(114, 2);
    expect(['night/at', 'night/every', '../outside'].map(made)).toEqual([true, false, false]);
    expect(logOf(site).join()).toContain('../outside is outside the data directory');
    await pass(3);
    // The script was job 5.
    expect([made('night/every'), warningsOf(site), (await run('AT +1h DATE')).job]).toEqual([true, [], 6]);
  });

  test('a fill that fell due meanwhile is not made, and a warning says so', async () => {
    const { directory } = await stoppedAfter('AT 07:05 FILL 1', 'EVERY 2h FILL 1', 'AT 09:00:20 FILL 1');
    const site = await openTimed(directory, '09:00:01');
    await site.pass(15);
    expect((await site.run('SHOW 1')).flags).not.toContain('PURGING');
    expect(warningsOf(site)).toEqual([
      'job 1 of ann cancelled, as it fell due while the engine was stopped: FILL 1, at 2026-01-12 07:05:00',
      'job 2 of ann resumed, without 1 run that fell due meanwhile: FILL 1, every 2h',
    ]);
    await site.pass(8);
    expect((await site.run('SHOW 1')).flags).toContain('PURGING');
  });

  test("a viewer's timer, one that has run and one that was running do not come back", async () => {
    const first = await openTimed();
    writeFileSync(join(first.data, 'long.js'), 'sleep(1000)');
    await first.login(VIEWER).run('EVERY 1h DATE');
    await first.asOwner('AT +1s DATE');
    await first.pass(1);
    await first.asOwner('AT +1s RUN data/long.js');
    first.timers.advance(1000);
    await first.engine.stop('test');
    // Not even when the clock has been put back.
    const site = await openTimed(first.directory, '06:00:00');
    expect([await site.states(), warningsOf(site)]).toEqual([[], []]);
    expect(logOf(site)[0]).toMatch(/^Job 3 was running when the engine stopped, and is not run again/);
  });

  test.for([
    ['the account ann was removed', ({ engine }) => engine.users.save([])],
    ['the account ann was moved to group 0', ({ engine }) => engine.users.save([account(0)])],
    ['ann is an operator', ({ engine }) => engine.users.save([account(2)])],
    ['not a name, a hash and a group', ({ directory }) => writeFileSync(join(directory, 'users'), 'ann')],
    ['local is no longer a console', ({ directory }) => edit(directory, 'site.toml', /$/, '[local]\nconsole = false')],
    ['the site was restored from a backup', async ({ directory }) => ({ copy: await restoredCopy(directory) })],
    [
      'the store had to be repaired',
      ({ directory }) => renameSync(join(directory, 'egam.db'), join(directory, 'egam.backup.db')),
    ],
  ])('a timer is cancelled, as %s', async ([why, change]) => {
    const first = await stoppedAfter('EVERY 1h --yes PRESET 1 08:00');
    const site = await openTimed((await change(first))?.copy ?? first.directory);
    expect(await site.states()).toEqual([]);
    expect([warningsOf(site), site.engine.storedTimers.all()]).toEqual([[expect.stringContaining(why)], []]);
  });

  test('a HALT is cancelled, and so is a timer that was set under another driver', async () => {
    const site = await openSite((await stoppedAfter('EVERY 1m --yes HALT', 'AT 08:00 FILL 1')).directory);
    const { storedTimers } = site.engine;
    storedTimers.save({ ...storedTimers.all()[1], driver: 'modbus' });
    resumeTimers(site.engine, site.context);
    expect(warningsOf(site).join()).toMatch(/HALT is not kept.*the driver is now "simulator"/);
    expect((await site.run('JOBS')).jobs).toEqual([]);
  });

  test('a clock that was slow at the start does not make an AT run late', async () => {
    const site = await openTimed((await stoppedAfter('AT 08:00 MKDIR late')).directory);
    vi.spyOn(site.engine.autofill, 'nowMs').mockReturnValue(Date.parse('2026-01-12T11:00:00Z'));
    await site.pass(2);
    expect([site.made('late'), warningsOf(site)]).toEqual([false, [expect.stringContaining('the clock was set past')]]);
  });

  test('setting a resumed timer again replaces it', async () => {
    const site = await openTimed((await stoppedAfter('EVERY 8h FILL 1')).directory);
    expect((await site.login(ANN).run('EVERY 8h FILL 1')).message).toContain('It replaces job 1');
    expect(site.engine.storedTimers.all().map(({ job }) => job)).toEqual([2]);
  });
});
