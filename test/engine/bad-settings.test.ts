import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lineOfSetting } from '../../src/common/toml.js';
import { readLastGood } from '../../src/engine/last-good.js';
import { siteToRun } from '../../src/engine/site/fallback.js';
import { missingGuards } from '../../src/engine/site/guards.js';
import { readSite } from '../../src/engine/site/site.js';
import { egam } from '../support/egam.js';
import { standSite, tcp } from '../support/modbus-site.js';
import { edit, newSite, openEngine } from '../support/site.js';

const HOOK = '[[alerts.webhooks]]\nurl = "http://127.0.0.1:9/hook"\n';
const WATCHDOG = '[[io.watchdog]]\ncard = 0xB000\n';
const read = (directory, name = 'site.toml') => readFileSync(join(directory, name), 'utf8');
const lineOf = (directory, text) =>
  read(directory)
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;
const alarmTexts = ({ autofill }) => autofill.board.alarms.map(({ text }) => text);

/** A site in service that has run once, with a least open time that only its own file gives. */
async function siteThatHasRun() {
  const directory = newSite();
  edit(directory, 'site.toml', '# least_open_s = 0', 'least_open_s = 7');
  await (await openEngine(directory, { backups: true, inService: true })).engine.stop('done');
  return directory;
}

describe('a start with a broken file', () => {
  const cut = (name, at) => (directory) => writeFileSync(join(directory, name), read(directory, name).split(at)[0]);
  it.each([
    [
      'a misspelt setting',
      (d) => edit(d, 'site.toml', 'least_open_s', 'lest_open_s'),
      /^site.toml:24: there is no setting autofill.lest_open_s;/,
    ],
    [
      'a wrong value',
      (d) => edit(d, 'site.toml', '"UTC"', '"UTX"'),
      /^site.toml:9: autofill.timezone: not a time zone/,
    ],
    ['broken TOML', (d) => edit(d, 'site.toml', '= 7', '= = 7'), /^site.toml:24:\d+: /],
    [
      'a misspelt table',
      (d) => edit(d, 'site.toml', '[io]', '[oi]'),
      /^site.toml:\d+: io.*; site.toml:\d+: there is no setting oi/,
    ],
    [
      'a channel with two uses',
      (d) => edit(d, 'site.toml', '0x2400, channel = 31', '0x0400, channel = 0'),
      /^site.toml:14: channel 0400\/0 would serve/,
    ],
    ['a site file cut short', cut('site.toml', '# least_open_s'.slice(2)), /^site.toml:23: the file stops here/],
    ['an empty site file', cut('site.toml', '#'), /^site.toml:1: the file stops here/],
    ['no site file', (d) => rmSync(join(d, 'site.toml')), /^Cannot read site.toml: no such file/],
    ['a mistyped source', (d) => edit(d, 'egam2.src', /^/, '\n#error oops\n'), /^egam2.src:2: /],
    [
      'a source cut short',
      (d) => writeFileSync(join(d, 'egam2.src'), read(d, 'egam2.src').slice(0, 3000)),
      /^egam2.src:\d+: /,
    ],
    ['no source', (d) => rmSync(join(d, 'egam2.src')), /^Cannot read .*egam2.src: no such file/],
  ])('fills by the last settings that worked, and names %s', async (_, spoil, expected) => {
    const directory = await siteThatHasRun();
    spoil(directory);
    // Twice, as the broken file must not take the place of the one that worked.
    await (await openEngine(directory, { backups: true })).engine.stop('again');
    const { engine, run, timers } = await openEngine(directory, { backups: true });
    expect([engine.site.settings.leastOpenS, engine.autofill.systemState]).toEqual([7, 'WARNING']);
    expect(alarmTexts(engine)).toEqual([expect.stringMatching(expected)]);
    await run('ACK', 'CLEAR ALL', 'FILL 5');
    timers.advance(400_000);
    expect([(await run('FTIMES 5')).fills[0].status, engine.autofill.systemState]).toEqual(['OK', 'WARNING']);
  });

  it('says when the file has been mended, and ends the alarm if it is as it was', async () => {
    const directory = await siteThatHasRun();
    const [site, source] = [read(directory), read(directory, 'egam2.src')];
    for (const name of ['site.toml', 'egam2.src']) appendFileSync(join(directory, name), '\n#error = oops\noops');
    const { engine, timers } = await openEngine(directory);
    const after = (text) => {
      writeFileSync(join(directory, 'site.toml'), text);
      timers.advance(15_000);
      return expect.poll(() => alarmTexts(engine));
    };
    writeFileSync(join(directory, 'egam2.src'), source);
    await after(site.replace('= 7', '= 8')).toEqual([expect.stringContaining('must be restarted')]);
    await after(site).toEqual([]);
  });

  it('keeps the copy of the site file from other users, and ignores one that is damaged', async () => {
    const directory = await siteThatHasRun();
    expect([readLastGood(directory).site, statSync(join(directory, 'last-good.json')).mode & 0o777]).toEqual([
      read(directory),
      0o600,
    ]);
    edit(directory, 'last-good.json', 'least_open_s = 7', 'least_open_s = 9');
    expect(readLastGood(directory)).toBeUndefined();
  });
});

describe('the settings that a start chooses', () => {
  const GOOD = `${WATCHDOG}${HOOK}[metrics]\nport = 9464\n`;
  function chosen(change, { earlier = true } = {}) {
    const directory = standSite(tcp(502), { more: GOOD });
    const good = read(directory);
    writeFileSync(join(directory, 'site.toml'), change(good));
    const { site, problems } = siteToRun(directory, earlier ? good : undefined, () => []);
    return {
      port: site.io.cards[0].link.port,
      metrics: site.metrics?.port,
      hooks: site.alerts?.webhooks.length,
      problems: problems.length,
    };
  }
  const moved = (text) => text.replaceAll('502', '503');

  it.each([
    [
      'only the broken table is taken from the last file',
      (text) => moved(text).replace('9464', '"x"'),
      { port: 503, metrics: 9464 },
    ],
    ['a broken table that is new is left out', (text) => `${moved(text)}[ssh]\nprot = 22\n`, { port: 503, hooks: 1 }],
    [
      'a misspelt table name brings back the whole last file',
      (text) => moved(text).replace('[[alerts', '[[alert'),
      { port: 502, hooks: 1 },
    ],
    ['a file that ends inside a number is cut short', (text) => text.split('64\n')[0], { metrics: 9464, problems: 1 }],
    ['a file that ends before its alerts is cut short', (text) => text.split('[[alerts')[0], { hooks: 1, problems: 1 }],
    [
      'that is an edit if a comment ends it',
      (text) => `${text.split('[[alerts')[0]}# none\n`,
      { hooks: undefined, problems: 0 },
    ],
    ['dropping the last table is an edit', (text) => text.split('[metrics')[0], { metrics: undefined, problems: 0 }],
    ['dropping the last line end is no change', (text) => text.trimEnd(), { problems: 0 }],
  ])('%s', (_, change, expected) => {
    expect(chosen(change)).toMatchObject(expected);
  });

  it('do without a broken table when no file has worked yet, but not without [io]', () => {
    expect(chosen((text) => text.replace('[metrics', '[metric'), { earlier: false })).toEqual({
      port: 502,
      hooks: 1,
      problems: 1,
    });
    expect(() => chosen((text) => text.replace('"adc"', '"acd"'), { earlier: false })).toThrow(
      /^site.toml:\d+: io.card no. 1.kind/,
    );
  });
});

it.each([
  [['b'], 2],
  [['c', 1], 3],
  [['t', 1, 'x'], 11],
  [['t', 1, 'missing'], 10],
  [['absent'], 11],
])('the setting %j begins on line %i', (path, line) => {
  expect(lineOfSetting('a = 1\nb = 2\nc = [\n  1,\n  2,\n]\n\n[[t]]\nx = 1\n[[t]]\nx = 2\n', path)).toBe(line);
});

describe('a real site', () => {
  it.each([
    ['', ['watchdog B000', 'alerts']],
    [WATCHDOG, ['alerts']],
    [`${WATCHDOG}[alerts.heartbeat]\nurl = "http://127.0.0.1:9/"`, ['alerts']],
    [WATCHDOG.replace('B000', 'A000') + HOOK, []],
    [`${WATCHDOG}enabled = false\n[alerts]\nenabled = false`, []],
  ])('with %j lacks the guards %j', (more, subjects) => {
    expect(missingGuards(readSite(standSite(tcp(502), { more }))).map(({ subject }) => subject)).toEqual(subjects);
  });

  it("is not guarded by another module's watchdog", () => {
    const site = readSite(standSite(tcp(502), { relay: tcp(503), more: WATCHDOG.replace('B000', 'A000') + HOOK }));
    expect(missingGuards(site)).toMatchObject([{ subject: 'watchdog B000' }]);
  });

  it('that runs the simulator is not OK', async () => {
    const { engine } = await openEngine(standSite('', { adc: tcp(502) }), { inService: true });
    expect(alarmTexts(engine)).toContainEqual(expect.stringContaining('lists real cards but runs the simulator'));
  });
});

describe('egam check', () => {
  const check = (directory, ...flags) => egam(['check', '--work', directory, ...flags]);

  it('passes a new site and a guarded one, and leaves no file behind', async () => {
    const directory = newSite();
    expect(await check(directory)).toMatchObject({ status: 0, stdout: `${directory} has no errors.\n` });
    expect((await check(standSite(tcp(502), { more: WATCHDOG + HOOK }))).status).toBe(0);
    expect(() => statSync(join(directory, 'egam.db'))).toThrow();
  });

  it('gives every error of every file, one a line', async () => {
    const mail = '[alerts.mail]\nhost = "h"\nfrom = "a@b"\nto = "a@b"\nuser = "u"\npassword_file = "gone"\n';
    const directory = standSite(tcp(502), { more: `${mail}[metrics]\nprot = 1\n[ssh]\nport = 2222\n` });
    edit(directory, 'stand.src', 'B000 1 C000 1', 'B000 0 C000 1');
    writeFileSync(
      join(directory, 'ssh_host_key'),
      'ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIOMqqnkVzrm0SdG6UOoqKLsabgH5C9okWi0dh2l9GKJl',
    );
    writeFileSync(join(directory, 'users'), 'crew\n');
    const { status, stdout, stderr } = await check(directory);
    expect(stdout.trimEnd().split('\n')).toEqual([
      `site.toml:${lineOf(directory, '[metrics]')}: metrics.port is missing`,
      `site.toml:${lineOf(directory, 'prot')}: there is no setting metrics.prot`,
      expect.stringContaining(
        `site.toml:${lineOf(directory, 'address = 0xB000') - 1}: relay card B000 has no watchdog`,
      ),
      expect.stringMatching(/^stand.src:9: channel B000\/0 is used by both/),
      expect.stringMatching(/users:1: /),
      expect.stringMatching(/ssh_host_key is not a private key$/),
      expect.stringMatching(/gone: no such file/),
    ]);
    expect([status, stderr]).toEqual([1, `egam: ${directory} has 7 errors\n`]);
    expect(JSON.parse((await check(directory, '--json')).stdout)).toMatchObject({
      ok: false,
      result: { errors: { length: 7 } },
    });
  });

  it('checks the source even when the site file cannot be used', async () => {
    const directory = standSite(tcp(502));
    edit(directory, 'site.toml', 'liquid_confirm_s', 'liquid_confirm');
    edit(directory, 'stand.src', '"Two"   2', '"Two"   1');
    expect((await check(directory)).stdout).toMatch(/^site.toml:4: there is no setting.*\nstand.src:9: /);
  });
});
