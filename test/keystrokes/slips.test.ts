import { describe, expect, it } from 'vitest';
import type { Driver } from '../../screens/keys/driver.js';
import { keys, openConsole } from '../support/console.js';
import { scratch } from '../support/scratch.js';

const START = 'note If 4 fails again the day shift should ';
const FILES = {
  'a.Spe': '$DATA:\n0 3\n5\n6\n7\n8\n',
  'asks.js': 'sleep(5); egam("AVOID A");',
  'dialog.js': 'sleep(5); print("button " + midasDialog("w", "Choose", "Which?", "", 0, "One", "Two"));',
  'entry.js': `function makeFrame() { createFrame({ every: 5, rows: [[{ type: 'text', name: 'why' }]] }); }
    let calls = 0; function clickRedisplay() { if (calls++ > 0) destroyFrame('entry'); }`,
};

const open = (options = {}) => openConsole({ directory: scratch(FILES), ...options });
const logged = ({ engine }: Driver, kind: string) =>
  engine.logbook
    .latest(100, 'logbook')
    .filter((entry) => entry.kind === kind)
    .map(({ text }) => text);

/** A string is one read, a number is a pause in seconds, and an array is typed a key at a time. */
async function play(driver: Driver, ...steps: (string | number | string[])[]) {
  for (const step of steps.flat()) await (typeof step === 'number' ? driver.advance(1000 * step) : driver.type(step));
}

describe.each(['xterm-256color', 'dumb'])('on TERM=%s, the rest of a line does not run after', (term) => {
  it.each([
    ['a pause', [START, 33]],
    ['a pause of hours', [START, 7200]],
    ['two pauses', [START, 33, 'not ', 33]],
    ['a pause and a change of tab', [START, 33, '\x1bOS', '\x1bOP']],
    ['a pause and a slip with Esc', [START, 33, '\x1b', 1]],
    ['a pause in the name of a command', ['un', 33]],
    ['an Esc by itself', [START, '\x1b', 1]],
    ['Ctrl-C', [START, '\x03']],
    ['an Esc in the name of a command', ['un', '\x1b', 1]],
    ['Alt and Backspace in a command', ['help ', '\x1b\x7f']],
    ['Alt and Enter in a command', ['help ', '\x1b\r']],
    ['an arrow that the link has split', [START, '\x1b', 1, '[D', '\x7f\x7f']],
    ['a paste that stalls', ['\x1b[200~', 5, `${START}\r`]],
    ['a paste whose first mark is split', ['\x1b', 1, `[200~${START}\r`]],
    ['a question that takes its first letter', ['avoid b\r', [...'n ']]],
    ['a question that takes a paste', ['avoid b\r', `\x1b[200~${START}\x1b[201~`]],
    ['more typing ahead than is kept', [`show\r${'\x18'.repeat(4096)}${START}`]],
  ])('%s', async (_, steps) => {
    const driver = await open({ term });
    await play(driver, '\x1bOS', ...steps, 'avoid 4\r', 1, '\r', 40);
    expect(logged(driver, 'command').filter((text) => text.startsWith('AVOID'))).toEqual([]);
    await play(driver, '\x18', 'AVOID 5\r');
    expect(logged(driver, 'command')).toContainEqual(expect.stringMatching(/^AVOID 5/));
  });
});

it.each([
  ['Alt and a letter', ['note should no', '\x1bt', ' avoid 4\r']],
  ['Alt and an arrow', ['note should not ', '\x1b\x1b[C', 'avoid 4\r']],
  ['Alt and Enter', ['note should not ', '\x1b\r', 'avoid 4\r']],
  ['a key that has no meaning here', ['note should not ', '\x1b[2~\x1b[29~', 'avoid 4\r']],
  ['a stalled paste', ['\x1b[200~note should\r', 5, 'not\ravoid 4\x1b[201~', '\r']],
  ['a paste that never ends', ['\x1b[200~note should not avoid 4', 5, '\r']],
  ['a pause and Ctrl-A', ['note should not ', 33, '\x01', 'avoid 4\r']],
  ['a pause, the rest and Ctrl-A', ['note should not ', 33, 'avoid 4', '\x01', '\r']],
  ['a pause, a no and Ctrl-A', ['note should not ', 33, 'avoid 4\r', 'n', '\x01', '\r']],
  ['a help card', ['avoid b\r', '?', 'n', 'o', 'te should not avoid 4\r', '\r']],
])('a note is kept whole through %s', async (_, steps) => {
  const driver = await open();
  await play(driver, ...steps);
  expect([logged(driver, 'note'), logged(driver, 'command')]).toEqual([['should not avoid 4'], []]);
});

it('runs what follows a cut when the user says yes, or starts a new line', () =>
  keys(`
    login
    type "fill "
    advance 30s
    command avoid 4
    expect /"avoid 4" may be the rest of a line/
    press y
    expect "4 avoid" in DISPLAY
    type "fill "
    advance 30s
    press Ctrl-X
    expect not "Ignored"
    command avoid 5
    expect "5 avoid" in DISPLAY`));

it('lets Esc rub out a line, and the next command run at once', () =>
  keys(`
    login
    type avoid 3
    press Esc
    command avoid 4
    expect "4 avoid" in DISPLAY
    type note never mind
    press Esc
    command show 12
    expect "Position 12"`));

it('does not run a command whose Esc and Enter came together', async () => {
  const driver = await open();
  await play(driver, 'avoid 4', '\x1b\r', '\r');
  expect(logged(driver, 'command')).toEqual([]);
});

it.each(['avoid 4', 'egam("AVOID 4")'])('asks before %s runs as the rest of a line of code', async (rest) => {
  const driver = await open({ user: '' });
  const { users } = driver.engine;
  users.put([{ ...users.find('crew'), group: 3 }]);
  await driver.login('crew');
  await play(driver, '// and never ', 33, `${rest}\r`);
  expect(driver.emulated.text('COMMAND')).toContain('may be the rest');
  expect(logged(driver, 'command')).toEqual([]);
  await play(driver, 'y');
  expect(logged(driver, 'command')).toEqual([expect.stringMatching(/^AVOID 4/)]);
});

it('does not take the rest of a line for keys', async () => {
  const driver = await open();
  await play(driver, 'OPEN a.Spe\r', START, 33, [...'look']);
  expect(driver.emulated.text()).toMatch(/linear.*crew> look/s);
});

it('refuses a line that has lost its end', async () => {
  const driver = await open();
  await play(driver, `\x1b[200~${'avoid'.padEnd(3999)}42\x1b[201~\r`);
  expect(driver.emulated.text('COMMAND')).toContain('longer than 4000 characters');
  expect(logged(driver, 'command')).toEqual([]);
});

it.each([
  ['an earlier line took its place', ['avoid 1\r', 'show ', '\x1b[A', '4\r'], '"avoid 14" took the place'],
  ['a short form has changed its meaning', ['\x1bOQ', ' fi 1', '\x1bOP', '4\r'], '"fi 14" means FILL'],
])('asks before an intervention if %s', async (_, steps, question) => {
  const driver = await open();
  await play(driver, ...steps);
  expect(driver.emulated.text('COMMAND')).toContain(question);
  expect(logged(driver, 'command').join()).not.toContain('14');
});

describe.each(['xterm-256color', 'dumb'])('on TERM=%s, typing does not answer', (term) => {
  it("a script's question, which waits for the line", async () => {
    const driver = await open({ term });
    await play(driver, 'RUN asks.js\r', 'note the da', 5, [...'y shift\r']);
    expect([logged(driver, 'note'), logged(driver, 'command')]).toEqual([['the day shift'], []]);
    await play(driver, 'y');
    expect(logged(driver, 'command')).toEqual([expect.stringMatching(/^AVOID A/)]);
  });

  it("a script's dialog", async () => {
    const driver = await open({ term });
    await play(driver, 'RUN dialog.js\r', 'note valve', 5, [...' 2 leaks\r']);
    expect(logged(driver, 'note')).toEqual(['valve 2 leaks']);
    expect(driver.emulated.text()).toContain('Which?');
  });
});

it('holds the rest of what was typed in an entry that a script has closed', async () => {
  const driver = await open();
  await play(driver, 'PANEL entry\r', 'we should ');
  expect(driver.emulated.text('DISPLAY')).toContain('we should');
  await play(driver, 6, 'avoid 4\r');
  expect(driver.emulated.text('COMMAND')).toContain('may be the rest');
  expect(logged(driver, 'command')).toEqual([]);
});

it('keeps a waiting selector from taking the rest of a line', async () => {
  const driver = await open();
  await play(driver, '\x1bOQ', 'OPEN\r', '\x1bOP', 'note see ', '\x1bOQ', 'a.Spe\r');
  expect(logged(driver, 'note')).toEqual(['see a.Spe']);
  expect(driver.emulated.text()).toContain('Choose for OPEN');
});

it("keeps the selector's filter through Alt and a letter", async () => {
  const driver = await open();
  await play(driver, '\x1bOQ', 'OPEN\r', 'a.', '\x1bS', '\x1bp');
  expect(driver.emulated.text()).toContain('[a.Sp ');
});

it('keeps a password hidden and whole through Alt and a letter', async () => {
  const driver = await open({ user: '' });
  await play(driver, 'crew\rcr', '\x1be', 'w\r');
  expect(driver.emulated.text()).toContain('crew>');
});
