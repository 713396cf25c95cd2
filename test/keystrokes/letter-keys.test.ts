import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { lineForKey, namesCommand } from '../../src/commands/core/lookup.js';
import { COMMANDS } from '../../src/commands/table.js';
import { databaseOf } from '../../src/workspace/database/open.js';
import { openConsole } from '../support/console.js';
import { ONE_PEAK } from '../support/one-peak.js';
import { scratch } from '../support/scratch.js';

// Starting a thread for each of these small fits would take most of the time.
vi.mock('../../src/workspace/compute.js', () => ({ compute: async (_, { work, input }) => work(...input, () => {}) }));

const BACKSPACE = '\x7f';
const RECORDING = ['JOURNAL ON', 'RECORD START'];
const ON_A_PEAK = ['OPEN s.txt', 'WINDOW ADD 20-40', 'MARKER 30', 'FIT', ...RECORDING];
const IN_A_FIGURE = ['OPEN s.txt', 'FIGURE NEW', 'FIGURE PASTE', 'FIGURE SAVE fig', 'FIGURE MOVE LEFT'];

async function consoleAfter(lines) {
  const directory = scratch(ONE_PEAK);
  const driver = await openConsole({ directory });
  for (const line of lines) await driver.command(line);
  expect(driver.scene.lastError).toBeUndefined();
  return Object.assign(driver, { directory, context: driver.scene.runner.context });
}

async function slowly(driver, text, pauseMs = 0) {
  for (const character of text) {
    await driver.type(character);
    if (pauseMs > 0) await driver.advance(pauseMs);
  }
}

/** All that a key could leave behind. */
function stateOf({ context, directory, engine, emulated }) {
  const { boxes, fits, figureEditor, macroRecorder, log, shown, tab } = context.workspace;
  const files = readdirSync(directory).filter((name) => statSync(join(directory, name)).isFile());
  const untimed = (text) => text.replaceAll(directory, '').replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, '');
  return {
    tab,
    shown: shown.get(tab)?.view,
    display: tab === 'SPECTRA' && emulated.text('DISPLAY'),
    boxes: boxes.all.map(({ name, view, own, fit, window }) => [name, view, own, fit.lines, window.item]),
    fits: [fits.choices, fits.latest?.result],
    figure: [figureEditor.document?.figure.objects.map(({ settings }) => settings), figureEditor.zoom],
    undo: databaseOf(context).undoable(),
    files: files.map((name) => [name, untimed(readFileSync(join(directory, name), 'utf8'))]),
    macro: macroRecorder.lines,
    recent: log.recent.commands.map(({ line, times }) => [line, times]),
    log: ['logbook', 'journal'].map((stream) => engine.logbook.latest(500, stream).map(({ text }) => untimed(text))),
    exceptions: engine.exceptions.rows.map(({ text }) => text),
  };
}

const typedLine = ({ scene }) => scene.inputLine().replace(/^.*?> /, '');

describe.each([
  ['a spectrum', [...ON_A_PEAK, 'COMBINE s.txt s.txt', 'WINDOW ADD 20-40', 'MARKER 30', 'FIT']],
  ['a matrix', ['OPEN m.txt', 'WINDOW ADD 20,20 40,40', 'MARKER 30,30', ...RECORDING]],
  ['the figure editor', [...IN_A_FIGURE, ...RECORDING]],
  ['the exceptions', ['OPEN s.txt', 'TAB LOG', 'EXCEPTION warning "no beam"', 'EXCEPTIONS', ...RECORDING]],
  ['the SPY tab', ['OPEN s.txt', 'TAB SPY']],
  ['the AUTOFILL tab', ['OPEN s.txt', 'TAB AUTOFILL']],
])('on %s', (_, lines) => {
  it('every name and short form, typed a letter at a time, leaves only its text', { timeout: 60_000 }, async () => {
    const driver = await consoleAfter(lines);
    const before = stateOf(driver);
    const words = [...new Set(COMMANDS.flatMap(({ name, shortest }) => [name, shortest]))]
      .flatMap((word) => [word, word.toLowerCase()])
      .filter((word) => namesCommand(word, driver.context) && lineForKey(word[0], driver.context));
    for (const word of words) {
      await slowly(driver, `${word} `);
      expect(typedLine(driver)).toBe(`${word} `);
      await driver.press('Ctrl-X');
      expect(stateOf(driver), word).toEqual(before);
    }
    expect(stateOf(driver)).toEqual(before);
  });
});

it.each([
  ['fit 22-38', 'fit 22-38', 2500],
  ['FIT 22-38', 'FIT 22-38', 0],
  [`fir${BACKSPACE}t 22-38`, 'fit 22-38', 0],
  [`fl${BACKSPACE}i;${BACKSPACE}t`, 'fit', 3000],
  [`fitr${BACKSPACE}`, 'fit', 0],
  [`z${BACKSPACE}undo`, 'undo', 0],
  ['li', 'li', 0],
  ['xscale by=2', 'xscale by=2', 0],
])('%j leaves the same as %j sent at once', async (typed, line, pauseMs) => {
  const [slow, quick] = [await consoleAfter(ON_A_PEAK), await consoleAfter(ON_A_PEAK)];
  await slowly(slow, `${typed}\r`, pauseMs);
  await quick.command(line);
  await quick.advance(pauseMs * (typed.length + 1));
  expect(slow.scene.lastError).toBeUndefined();
  expect(stateOf(slow)).toEqual(stateOf(quick));
});

it.each([
  ['lopen m.txt\r', ['SCALE', 'OPEN m.txt']],
  ['finfo s.txt\r', ['FIT', 'INFO s.txt']],
  ['ffit 22-38\r', ['FIT', 'FIT 22-38']],
  ['l list\r', ['SCALE', 'LIST']],
  ['lsit\r', []],
  ['fi 22-38\r', []],
  ['pre\r', []],
])('%j runs %j', async (typed, lines) => {
  const driver = await consoleAfter(ON_A_PEAK);
  await slowly(driver, typed);
  expect(driver.context.workspace.macroRecorder.lines).toEqual(lines);
});

it('a key acts at once, and reaches the journal when it can no longer begin a word', async () => {
  const driver = await consoleAfter(ON_A_PEAK);
  const journal = () => readFileSync(join(driver.directory, 'journal.txt'), 'utf8');
  await driver.press('i');
  expect(driver.emulated.text('DISPLAY')).toContain('gross');
  expect(journal()).not.toContain('INTEGRATE');
  await driver.advance(30_000);
  expect(journal()).toContain('INTEGRATE');
  await driver.press('f');
  driver.terminal.close();
  expect(journal()).toContain('FIT');
});

it('a fit that has gone behind the prompt is stopped by the rest of the word', async () => {
  const driver = await consoleAfter(ON_A_PEAK);
  const before = stateOf(driver);
  driver.terminal.emit('data', Buffer.from('f'));
  driver.timers.advance(1000);
  await driver.type('ind ');
  expect(typedLine(driver)).toBe('find ');
  await driver.press('Ctrl-X');
  expect(stateOf(driver)).toEqual(before);
});

it('a command that goes behind the prompt without a word says that it is still working', async () => {
  const driver = await consoleAfter(ON_A_PEAK);
  driver.terminal.emit('data', Buffer.from(' PEAKFIND\r'));
  driver.timers.advance(1000);
  expect(driver.scene.notice.text).toBe('PEAKFIND is still working (Ctrl-C stops)');
  await driver.type('');
  expect(driver.emulated.text('COMMAND')).toContain('1 peak');
});

it('u asks before it undoes a change to files, so a typed word never does', async () => {
  const driver = await consoleAfter(['OPEN s.txt', 'COPY s.txt kept']);
  const exists = () => readdirSync(driver.directory).includes('kept.spec1');
  await slowly(driver, 'undo list\r');
  expect(driver.emulated.text('DISPLAY')).toContain('kept');
  await driver.press('Esc', 'u');
  expect(exists()).toBe(true);
  await driver.press('y');
  expect(exists()).toBe(false);
});

it('a figure that a typed word has saved and put back is not taken for changed by another', async () => {
  const driver = await consoleAfter(IN_A_FIGURE);
  await slowly(driver, 'smooth ');
  await driver.press('Ctrl-X', 's');
  expect(driver.emulated.text('COMMAND')).toContain('Saved fig.figure');
});

it('a command whose first letters are past the input limit is offered whole', async () => {
  const driver = await consoleAfter(['OPEN s.txt']);
  await driver.press('l', 'i');
  await driver.advance(31_000);
  await driver.press('s', 't', 'Enter');
  expect(driver.emulated.text('COMMAND')).toMatch(/"li" acted as a key.*crew> list/s);
  await driver.press('Enter');
  expect(driver.emulated.text('DISPLAY')).toMatch(/Name +Type/);
});
