import { expect, it } from 'vitest';
import { openConsole } from '../support/console.js';
import { ONE_PEAK } from '../support/one-peak.js';
import { scratch } from '../support/scratch.js';

const ANALYSIS = ['SLice', 'COMBine', 'LEVels', 'FIT', 'INTegrate', 'PEAKfind', 'CALibrate'];

async function consoleAfter(lines, files = {}) {
  const driver = await openConsole({ site: 'none', directory: scratch({ ...ONE_PEAK, ...files }) });
  for (const line of lines) await driver.command(line);
  expect(driver.scene.lastError).toBeUndefined();
  return driver;
}

it.each([
  ['no box', [], []],
  ['a spectrum', ['OPEN s.txt'], ['FIT', 'INTegrate', 'PEAKfind', 'CALibrate']],
  ['a matrix', ['OPEN m.txt'], ['SLice', 'LEVels', 'INTegrate']],
  ['a slice beside its matrix', ['OPEN m.txt', 'SLICE'], ANALYSIS.filter((name) => name !== 'LEVels')],
  ['a graph', ['OPEN g.txt'], []],
])('with %s, the menu has only the analysis that works there', async (_, lines, wanted) => {
  const driver = await consoleAfter(lines, { 'g.txt': '0.5 1.5\n0.7 2.5\n4.1 -3.25\n' });
  const words = driver.emulated.text('COMMAND').split(/\s+/);
  expect(ANALYSIS.filter((name) => words.includes(name))).toEqual(wanted);
});

it('a command that is off the menu still works on a named item, in its short form', async () => {
  const driver = await consoleAfter(['int s.txt 22-38']);
  expect(driver.emulated.text('DISPLAY')).toContain('gross');
});

it('a table that is too wide says so, and the arrows bring the rest', async () => {
  const driver = await consoleAfter(['COPY s.txt a', `TITLE a "${'long '.repeat(16)}ending"`, 'LIST']);
  expect(driver.emulated.text('COMMAND')).toContain('Right for more columns');
  expect(driver.emulated.text('DISPLAY')).not.toContain('ending');
  await driver.press('Right', 'Right', 'Right');
  expect(driver.emulated.text('DISPLAY')).toContain('ending');
  expect(driver.emulated.text('COMMAND')).toMatch(/ Left for more columns/);
  await driver.press('Left', 'Left', 'Left');
  expect(driver.emulated.text('DISPLAY')).toMatch(/Name +Type/);
});

it('a table under a plot says how many rows it has no room for', async () => {
  const driver = await consoleAfter(['OPEN s.txt', 'INTEGRATE 10-12,14-16,18-20,22-24,26-28,30-32,34-36,38-40']);
  const text = driver.emulated.text('DISPLAY');
  const [shown, hidden] = [text.match(/^ \d\d-\d\d /gm).length, /JOURNAL LAST shows (\d+) more rows/.exec(text)[1]];
  expect(shown + Number(hidden)).toBe(8);
  await driver.command('JOURNAL LAST');
  expect(driver.emulated.text('DISPLAY')).toContain('38-40');
});
