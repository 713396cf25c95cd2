import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { KeyDecoder } from '../../screens/terminal/keys.js';
import { VirtualTimers } from '../../src/common/timers.js';
import { keys, openConsole } from '../support/console.js';

function decode(...reads) {
  const all = [];
  const decoder = new KeyDecoder(new VirtualTimers(), (key) => all.push(key.mouse ?? key.name));
  for (const read of reads) decoder.feed(Buffer.from(read, 'latin1'));
  return all;
}

it('decodes SGR reports wherever the reads split them', () => {
  const bytes = 'a\x1b[<0;200;3M\x1b[<32;7;4M\x1b[<0;7;4m\x1b[<69;1;1M\x1b[<66;1;1M\x1b[<18;2;2Mb';
  const from = { x: 199, y: 2 };
  const expected = [
    'a',
    { kind: 'press', button: 'left', ...from },
    { kind: 'drag', button: 'left', x: 6, y: 3, from },
    { kind: 'release', button: 'left', x: 6, y: 3, from },
    { kind: 'wheel', by: 1, x: 0, y: 0, shift: true },
    { kind: 'press', button: 'right', x: 1, y: 1, control: true },
    'b',
  ];
  for (let cut = 0; cut < bytes.length; cut++) expect(decode(bytes.slice(0, cut), bytes.slice(cut))).toEqual(expected);
  expect(decode(...bytes)).toEqual(expected);
});

it('never takes an old-style report for typing', () => {
  expect(decode(...'\x1b[M y!\x1b[M#y!\x1b[M \xe9!q')).toMatchObject([
    { kind: 'press', x: 88, y: 0 },
    { kind: 'release' },
    'q',
  ]);
});

it('is on only where it is useful, and off again on leaving', async () => {
  const driver = await openConsole();
  const mode = () => driver.emulated.emulator.modes.mouseTrackingMode;
  expect(driver.output).not.toContain('?1002');
  await driver.press('F2');
  expect(mode()).toBe('drag');
  await driver.click({ text: 'AUTOFILL', region: 'INFO' });
  expect(mode()).toBe('none');
  await driver.press('F4');
  await driver.command('quit');
  expect(mode()).toBe('none');
  await driver.login('crew');
  await driver.press('F4');
  driver.terminal.close();
  await driver.emulated.write('');
  expect(mode()).toBe('none');
});

it('is never mentioned to a VT100', async () => {
  const driver = await openConsole({ term: 'vt100' });
  await driver.press('F2');
  await expect(driver.click('LOG')).rejects.toThrow('not switched on');
  driver.terminal.close();
  expect(driver.output).not.toContain('?100');
});

it('clicks tabs, menu words and buttons, and scrolls with the wheel', () =>
  keys(`
    size 80x16
    login
    press F2
    click "SPY" in INFO
    expect "[SPY]" in INFO
    click "SOrt" in COMMAND
    expect "crew> SORT"
    press Ctrl-X F2
    click "Help" in COMMAND
    expect / 1-\\d+ of/
    wheel down 2 at 5,4
    expect / 7-\\d+ of/
    wheel up at 5,4
    expect / 4-\\d+ of/
    command avoid a
    click 5,4
    drag "Yes" to "No ]"
    expect "Confirm"
    click "Yes"
    expect "1-5: avoided"
  `));

it('gives the boxes their own coordinates', async () => {
  const directory = mkdtempSync(join(tmpdir(), 'egam-mouse-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const driver = await openConsole({ site: 'none', directory });
  for (const line of ['create spectrum first 64', 'create spectrum second 64', 'open first second'])
    await driver.command(line);
  // Only a box's heading row takes a double click to mean MAXIMISE.
  await driver.click({ text: 'first', region: 'DISPLAY' }, { double: true });
  expect(driver.emulated.text('DISPLAY')).toContain('first');
  expect(driver.emulated.text('DISPLAY')).not.toContain('second');
});

it.each(['click', 'click twice 1,1', 'drag 1,1', 'wheel sideways at 1,1', 'click "x" in NOWHERE'])(
  'refuses the line %s',
  (line) => expect(keys(line)).rejects.toThrow(/^script:1: (Write|".+" is none of)/),
);
