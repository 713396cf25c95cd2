import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { compileSource } from '../../src/autofill/config/compile.js';
import { init } from '../../src/cli/init.js';
import { compileOptions } from '../../src/engine/configuration.js';
import { readSite } from '../../src/engine/site/site.js';
import { scratch } from '../support/scratch.js';
import { edit, openEngine } from '../support/site.js';
import { OXYGEN, smallSite } from '../support/small-site.js';

vi.mock('../../src/cli/output.js', () => ({ print: () => {} }));

function arrayIn(directory) {
  const site = readSite(directory);
  return compileSource(site.source, compileOptions(site));
}

describe('egam init --detectors', () => {
  it.each([1, 9, 72])('writes one file that describes %i', (count) => {
    const directory = scratch();
    init(directory, { detectors: String(count), module: '127.0.0.1' });
    const { detectors, manifolds } = arrayIn(directory);
    expect([readdirSync(directory), detectors.length, manifolds.length]).toEqual([
      ['site.toml'],
      count,
      Math.ceil(count / 8),
    ]);
    expect(() => init(directory, { detectors: '2' })).toThrow('already exists');
  });

  it.each([
    ['[::1]:5020', { host: '::1', port: 5020 }],
    ['rack', { host: 'rack', port: 502 }],
    ['/dev/ttyUSB0', { device: '/dev/ttyUSB0' }],
  ])('puts the cards at %s, with the watchdog of their profile', (module, link) => {
    const directory = scratch();
    init(directory, { detectors: '3', module, profile: 'beckhoff-bk' });
    expect(readSite(directory).io).toMatchObject({ cards: [{ link }, { link }], watchdogs: [{ link }] });
  });

  it.each([
    [{ detectors: '73' }, 'from 1 to 72'],
    [{ module: 'rack' }, 'Give --detectors'],
    [{ detectors: '3', profile: 'adam' }, 'needs --module'],
    [{ detectors: '3', module: 'rack', profile: 'wago' }, 'there is no profile "wago"'],
    [{ detectors: '3', module: 'rack"\nport = 1' }, 'give a host name'],
  ])('writes nothing for %j', (options, message) => {
    const directory = scratch();
    expect(() => init(directory, options)).toThrow(message);
    expect(readdirSync(directory)).toEqual([]);
  });

  it('has examples that all work once their # is taken off', () => {
    const directory = smallSite();
    const file = join(directory, 'site.toml');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^# (?=\[|\w+ = )/gm, ''));
    edit(directory, 'site.toml', '"simulator"', '"modbus"');
    expect(arrayIn(directory)).toMatchObject({
      dewars: [{ name: 'Supply' }],
      exhaustValves: [{ card: 0x0400, channel: 12 }],
      detectors: [{ bias: { card: 0x2000, channel: 0 }, presets: [480, 1200] }, { bias: null }, { bias: null }],
    });
  });
});

describe('an array in the site file', () => {
  it.each([
    ['position = 2', 'position = 1', 'position 1 is already used'],
    ['valve = { card = 0x0400, channel = 1 }', 'valve = 1', 'write it as { card'],
    ['valve = { card = 0x0400, channel = 1 }', 'valve = { card = 0x0400, channel = 0 }', 'is used by both'],
    ['manifold = "A"', 'manifold = "B"', 'there is no manifold B'],
    ['max_fill_s', 'max_fill', 'there is no setting'],
    ['"20:00"', '"24:00"', 'give a time such as'],
    [/^reference_mv = -100$/m, 'reference_mv = 900', 'must be within valid_mv'],
  ])('is refused, at its line, when %s becomes %s', (from, to, message) => {
    const directory = smallSite();
    const before = readFileSync(join(directory, 'site.toml'), 'utf8');
    edit(directory, 'site.toml', from, to);
    const line = before.split(from)[0].split('\n').length;
    expect(() => arrayIn(directory)).toThrow(`site.toml:${line}: `);
    expect(() => arrayIn(directory)).toThrow(message);
  });

  it('is taken up at a restart, which keeps what was set at the console and avoids what is rewired', async () => {
    const first = await openEngine(smallSite());
    await first.run('UNAVOID ALL', 'TO 3 5');
    await first.engine.stop('a restart');
    edit(
      first.directory,
      'site.toml',
      'valve = { card = 0x0400, channel = 1 }',
      'valve = { card = 0x0400, channel = 5 }',
    );
    const { engine, run } = await openEngine(first.directory);
    const isAvoided = async (position) => (await run(`SHOW ${position}`)).flags.includes('AVOIDED');
    expect([await isAvoided(1), await isAvoided(2)]).toEqual([false, true]);
    expect(engine.autofill.state.detectors.slice(1, 3)).toMatchObject([
      { config: { valve: { channel: 5 } } },
      { config: { maxFillS: 300 } },
    ]);
  });

  it('goes on filling as it was, with an alarm, after an edit that is wrong', async () => {
    const first = await openEngine(smallSite());
    await first.run('UNAVOID ALL');
    await first.engine.stop('a restart');
    edit(first.directory, 'site.toml', 'position = 2', 'position = 1');
    const { run } = await openEngine(first.directory);
    expect((await run('SHOW 2')).next_fill).toContain('T08:00');
    expect(JSON.stringify(await run('SHOW ALARMS'))).toContain('position 1 is already used');
  });
});

it('says that an interlock holds a FILL back, and names it in an alarm', async () => {
  const { run, timers } = await openEngine(smallSite(OXYGEN));
  await run('UNAVOID ALL', 'SIM INTERLOCK');
  expect((await run('FILL 1')).message).toContain('NOT filling yet');
  expect(JSON.stringify(await run('SHOW ALARMS'))).toContain('interlock oxygen has tripped');
  await run('SIM MEND');
  timers.advance(3000);
  expect((await run('SHOW')).state).toBe('FILLING');
});

it('refuses to simulate the trip of an interlock that the site does not have', async () => {
  const { run } = await openEngine(smallSite());
  await expect(run('SIM INTERLOCK')).rejects.toThrow('no interlock');
});
