// What a tired newcomer meets between logging in and handing over.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MessageLine } from '../../screens/frame/message-line.js';
import { COMMANDS } from '../../src/commands/table.js';
import { VirtualTimers } from '../../src/common/timers.js';
import { helpPages } from '../../src/help/pages.js';
import { EVERY_MENU } from '../../src/syntax/command.js';
import { keys, openConsole } from '../support/console.js';
import { scratch } from '../support/scratch.js';

const VT100 = { term: 'vt100', abilities: { unicode: false } };

describe('logging in', () => {
  it('says that it is checking, and suspects Caps Lock', async () => {
    const driver = await openConsole({ user: '' });
    await driver.login('CREW');
    expect(driver.output).toContain('Checking.');
    expect(driver.emulated.text()).toContain('Wrong name or password. Is Caps Lock on?');
    expect(driver.emulated.text()).not.toContain('Checking.');
  });

  it('leaves nothing on the terminal from a login that watched a live spectrum', async () => {
    const driver = await openConsole({ site: 'demo', user: '' });
    const listeners = () => driver.terminal.eventNames().map((name) => [name, driver.terminal.listenerCount(name)]);
    const before = listeners();
    await driver.login('crew');
    await driver.command('OPEN live/sum');
    await driver.command('QUIT');
    expect(listeners()).toEqual(before);
  });
});

describe('HANDOVER', () => {
  it('tells the next person how things stand, the notes, and what happened in order', () =>
    keys(
      String.raw`
      login
      expect not "HANDOVER"
      command sim ice 27
      command fill 27
      command fill 3
      command avoid 40
      advance 15min
      command note 27 is iced at the 1/2" union
      command quit
      login guest
      expect "1 note from the last 8 hours: type HANDOVER" in COMMAND
      command handover
      expect /Handover +11 Jan 23:15 to 12 Jan 07:15/
      expect /Now +FILL_ERR; 1 avoided, SIMULATED\n ALARM 27: underfull/
      expect /Avoided +40:/
      expect /Fills +1 OK, 1 UNDERFULL \(27\)\. Next: 1-15 at 08:00\./
      expect /note +crew on keys: 27 is iced at the 1/2" union/
      press Space
      expect /AVOID 40[^]*alarm +27: underfull/`,
      VT100,
    ));

  it('looks back as far as it is asked, and stays up to date', async () => {
    const driver = await openConsole({ rows: 40 });
    await driver.command('note early');
    driver.engine.logbook.add('alarm', 'an early alarm');
    await driver.advance(61 * 60_000);
    await driver.command('handover');
    expect(driver.emulated.text('DISPLAY')).toMatch(/: early[^]*an early alarm/);
    await driver.command('handover 1');
    await driver.command('note late');
    expect(driver.emulated.text('DISPLAY')).toContain(': late');
    expect(driver.emulated.text('DISPLAY')).not.toContain('early');
  });

  it('loses no note to a flood of events, and says that it shows only some of those', async () => {
    const driver = await openConsole();
    await driver.command('note before the flood');
    for (let count = 0; count < 250; count++) driver.engine.logbook.add('warning', `flap ${count}`);
    await driver.command('handover');
    expect(driver.emulated.text('DISPLAY')).toMatch(/before the flood[^]*the latest 200[^]*flap 50\n/);
  });
});

describe('finding the way', () => {
  it.each(EVERY_MENU)('has MORE on the %s menu of a VT100, with the tools on its first screen', async (menu) => {
    const driver = await openConsole(VT100);
    await driver.command(menu === 'ADMIN' ? 'admin' : `tab ${menu}`);
    expect(driver.emulated.text('COMMAND')).toMatch(/MORe[^]*\? help/);
    await driver.command('mor');
    for (const name of ['PLOT', 'FIGURE', 'CALC', 'RUN', 'RECORD', 'PANEL', 'HANDOVER'])
      expect(driver.emulated.text('DISPLAY')).toMatch(new RegExp(`^ +${name} +[A-Z]`, 'm'));
  });

  it('leaves no command out of both the menu and MORE, but for those that the user may not run', async () => {
    const missingFor = async (user) => {
      const driver = await openConsole({ user, rows: 120, columns: 200 });
      await driver.command('more');
      const words = driver.emulated.text().toUpperCase().split(/\s+/);
      return COMMANDS.filter(({ name }) => !words.includes(name));
    };
    expect(await missingFor('crew')).toEqual([]);
    const barred = await missingFor('guest');
    expect(barred.map(({ name }) => name)).toContain('AVOID');
    expect(barred.filter(({ privilege }) => !privilege)).toEqual([]);
  });

  it.each([
    ['exit', 'Did you mean QUIT?'],
    ['alarms', 'Did you mean SHOW ALARMS?'],
    ['2+2', 'Did you mean CALC?'],
    ['nitrogen', 'MORE lists them'],
    ['fill "3', 'A double quote is not closed'],
  ])('answers %s with advice', (line, advice) => keys(`login \n command ${line} \n expect "${advice}"`));

  it('says how to leave a report, and where Space leads', () =>
    keys(`
      login
      press F2
      expect not "Esc back"
      command panel
      expect "Esc back"
      expect not "~" in DISPLAY
      command help nightshift
      expect /Esc back +1-\\d+ of \\d+, Space for more/
      press End
      expect "Space for the top"`));

  it("keeps each tab's own place in a long display", () =>
    keys(`
      login
      press F4
      command help manual
      press F1
      command more
      press Space
      expect "16-31 of"
      press F4
      expect "1-16 of"
      press F1
      expect "16-31 of"`));

  it('keeps ? on the first page of keys, where there are most', () =>
    keys('login \n command open live/gg \n expect /\\? help[^]*\\^V more/ in COMMAND', { ...VT100, site: 'demo' }));

  it('says how to silence an alarm, and counts warnings apart', () =>
    keys(`
      login
      command sim unplug 5
      command sim ice 27
      command fill 27
      advance 12min
      command show alarms
      expect "ACK silences the bleep. Type HELP and"
      command ack
      expect "1 alarm and 1 warning acknowledged"
      expect not "ACK silences"`));

  it("shows a site's own pages beside the shipped ones, or says why not", async () => {
    const directory = scratch({
      'Calls.md': '\uFEFF# CALLS: Whom to call\r\n\r\nRing 4321.\r\n',
      'fill.md': '# FILL\n\nRemplit un detecteur.\n',
    });
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv('EGAM_HELP', directory);
    await keys(`
      login
      command help calls \n expect /CALLS +Whom to call\\s+Ring 4321/
      command help fill \n expect "Remplit"
      command help delay \n expect "Syntax: DELAY"`);
    vi.stubEnv('EGAM_HELP', join(directory, 'gone'));
    await keys('login \n command help \n expect "Cannot read the pages of EGAM_HELP"');
  });

  it('never opens a general topic by saying its first sentence twice', () => {
    const topics = helpPages(COMMANDS).filter(({ syntax }) => syntax === null);
    expect(topics.filter(({ summary, text }) => text.startsWith(summary)).map(({ topic }) => topic)).toEqual([]);
  });
});

it('lets a message be read before the progress of a long command replaces it', () => {
  const timers = new VirtualTimers();
  const line = new MessageLine({ timers, print() {}, refresh() {} });
  const after = (tone, text) => (line.show({ tone, text }), line.notice.text);
  expect(after('progress', '1 of 54')).toBe('1 of 54');
  after('error', 'Not done');
  expect(after('progress', '2 of 54')).toBe('Not done');
  timers.advance(8000);
  expect(after('progress', '3 of 54')).toBe('3 of 54');
  after('plain', '');
  expect(after('progress', '4 of 54')).toBe('4 of 54');
});

it('redraws a live box as REFRESH says on a low-bandwidth terminal, and otherwise sends nothing', async () => {
  const driver = await openConsole({ site: 'demo', abilities: { lowBandwidth: true } });
  const changesIn = async (seconds) => {
    const before = driver.emulated.text('DISPLAY');
    await driver.advance(seconds * 1000);
    return driver.emulated.text('DISPLAY') !== before;
  };
  for (const line of ['ZERO', 'y', 'OPEN live/sum', 'REFRESH every=4']) await driver.command(line);
  expect([await changesIn(3), await changesIn(2)]).toEqual([false, true]);
});

it("rations a script's interventions in the logbook, and never those that are typed", async () => {
  const directory = scratch({ 'acks.js': "for (let i = 0; i < 320; i++) egam('ACK');" });
  const driver = await openConsole({ directory });
  const entered = (text) => driver.engine.logbook.latest(1000).filter((entry) => entry.text.startsWith(text)).length;
  await driver.command('RUN acks.js');
  await driver.command('AVOID 3');
  expect([entered('ACK'), entered('AVOID')]).toEqual([300, 1]);
});

it("dumps the engine's own health, and each status word in hex", async () => {
  const directory = scratch();
  const driver = await openConsole({ directory });
  await driver.command('DUMP');
  await driver.command('SAVESCREEN dump.txt of=DISPLAY');
  const dump = readFileSync(join(directory, 'dump.txt'), 'utf8');
  expect(dump).toMatch(new RegExp(`pid\\W+${process.pid}\\b`));
  expect(parseInt(/status_hex\W+(\w+)/.exec(dump)[1], 16)).toBe(driver.engine.autofill.state.detectors[0].status);
});
