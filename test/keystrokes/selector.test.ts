import { existsSync, mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { message } from '../../src/syntax/outcome.js';
import { required, rest, selectable, text } from '../../src/syntax/params.js';
import { addCommand } from '../screens/widgets/probes.js';
import { openConsole } from '../support/console.js';

const SPE = '$SPEC_ID:\nFrom elsewhere\n$DATA:\n0 3\n1\n9\n2\n1\n';

async function openSelector(line, options = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'egam-selector-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  mkdirSync(join(directory, 'runs'));
  for (const name of ['old one.Spe', 'runs/r1.Spe', 'README.md']) writeFileSync(join(directory, name), SPE);
  const item = selectable(text('item'), () => ['spectrum1d']);
  addCommand('ONE', { params: { name: required(item) }, run: ({ name }) => message(`got <${name}>`) });
  addCommand('SOME', { params: { names: rest(item) }, run: ({ names }) => message(`got <${names.join('|')}>`) });
  addCommand('PAIR', { params: { name: required(item), to: required(text('target')) }, run: () => message('') });
  const driver = await openConsole({ site: 'none', directory, ...options });
  for (const made of ['ge2 64 title=Second', 'ge10 128', 'gg 8x8']) await driver.command(`create spectrum ${made}`);
  await driver.command(line);
  return {
    driver,
    directory,
    display: () => driver.emulated.text('DISPLAY'),
    said: () => driver.emulated.text('COMMAND'),
  };
}

it('offers what suits, with sizes and titles, and filters as you type', async () => {
  const { driver, display, said } = await openSelector('one', { term: 'vt100' });
  expect(display()).toMatch(/runs\/.*ge2\.spec1 +64 +Second.*ge10\.spec1 +128.*old one\.Spe +4 +From elsewh/s);
  expect(display()).not.toMatch(/gg\.spec2|README/);
  expect(driver.emulated.text('STATUS')).toContain('No site is open');
  await driver.type('OLD');
  expect(display()).toMatch(/From elsewh.*1-D spectrum, 4/s);
  expect(display()).not.toContain('ge2');
  await driver.press('Esc');
  await driver.type('g*0\r');
  expect(said()).toContain('got <ge10.spec1>');
});

it('shows everything on request, but still refuses what does not suit', async () => {
  const { driver, display, said } = await openSelector('one');
  await driver.press('Ctrl-T');
  await driver.type('gg\r');
  expect(display()).toMatch(/\(gg\.spec2\) +8x8/);
  expect(said()).toContain('does not suit');
});

it('finishes OPEN, with a picture of the item, and refuses a file that proves to hold nothing', async () => {
  const { driver, directory, display, said } = await openSelector('cd');
  writeFileSync(join(directory, 'words.txt'), 'Not a spectrum\n');
  await driver.type('OPEN\rwords');
  await driver.press('Enter');
  expect(display()).toContain('(words.txt)');
  expect(said()).toContain('does not suit');
  await driver.type('\x18old');
  expect(display()).toMatch(/[\u2801-\u28ff]/);
  await driver.press('Enter');
  expect(display()).toMatch(/^ 1 old one/);
});

it('stays a plain error on a printing terminal', async () => {
  const { driver } = await openSelector('one', { term: 'dumb' });
  expect(driver.output).toContain('Missing item');
});

it('chooses several, across directories and filters', async () => {
  const { driver, display, said } = await openSelector('some');
  await driver.type('old ');
  await driver.press('Ctrl-X', 'Right', 'Space', 'Left');
  expect(display()).toMatch(/> runs\/.*\*old one/s);
  await driver.type('ge');
  await driver.press('Ctrl-A', 'Enter');
  expect(said()).toContain('got <old one.Spe|runs/r1.Spe|ge2.spec1|ge10.spec1>');
});

it('remembers places, whatever CD has done since', async () => {
  const { driver, said } = await openSelector('one');
  await driver.type('runs/');
  await driver.press('Esc');
  await driver.command('mkdir other');
  await driver.command('cd other');
  await driver.command('one');
  await driver.press('Ctrl-P', 'r', 'Enter', 'Enter');
  expect(said()).toContain('got <../runs/r1.Spe>');
});

it('copies, renames, deletes and undoes through the commands, with their questions', async () => {
  const { driver, directory, display, said } = await openSelector('one');
  const has = (name) => existsSync(join(directory, `${name}.spec1`));
  await driver.type('ge2\x0bge20\r');
  expect(display()).toContain('ge20.spec1');
  await driver.type('0\x12ge10\r');
  expect(said()).toContain('Overwrite ge10.spec1?');
  await driver.press('Enter');
  await driver.type('\x12never');
  await driver.press('Esc', 'Ctrl-D');
  expect([has('ge20'), has('never')]).toEqual([true, false]);
  await driver.press('y');
  expect([has('ge20'), display().includes('ge20.spec1')]).toEqual([false, false]);
  await driver.press('Ctrl-U');
  expect(display()).toContain('ge20.spec1');
});

it('waits on its tab, and leaves a line that needs more on the prompt', async () => {
  const { driver, display, said } = await openSelector('pair');
  await driver.type('ge2');
  await driver.press('F3');
  expect(display()).not.toContain('Filter');
  await driver.press('F2', 'Enter');
  expect(said()).toMatch(/Missing target.*> pair ge2\.spec1/s);
});

it('takes the mouse, and its sash moves', async () => {
  const { driver, said } = await openSelector('one');
  const sash = () => driver.emulated.find('│', 'DISPLAY');
  await driver.drag(sash(), { x: 30, y: 8 });
  await driver.press('>');
  expect(sash().x).toBe(34);
  await driver.click('>runs/', { double: true });
  await driver.click('Choose ]');
  expect(said()).toContain('got <runs/r1.Spe>');
});

it('does not read a huge file, and says what is wrong with a damaged one', async () => {
  const { driver, directory, display } = await openSelector('cd');
  for (const name of ['huge.Spe', 'bad.spec1']) writeFileSync(join(directory, name), 'x');
  truncateSync(join(directory, 'huge.Spe'), 2 ** 30);
  await driver.type('one\rhuge');
  expect(display()).toContain('Too large to preview');
  await driver.type('\x18bad');
  expect(display()).toContain('damaged');
});

it('goes above the starting directory, and into live/', async () => {
  const { driver, display } = await openSelector('one');
  await driver.press('Left');
  expect(display()).toMatch(/In \[\.\. /);
  const site = await openConsole();
  await site.command('create spectrum live/hot 16');
  await site.type('one\rlive/');
  await site.press('Enter');
  expect(site.emulated.text('COMMAND')).toContain('got <live/hot.spec1>');
});
