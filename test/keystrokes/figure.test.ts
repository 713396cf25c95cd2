import { describe, expect, it } from 'vitest';
import { sampleDirectory } from '../commands/spectra/samples.js';
import { keys, openConsole } from '../support/console.js';

describe.each(['xterm', 'vt100'])('the figure editor on a %s', (term) => {
  it('pastes, letters, moves, resizes, restyles, deletes, undoes and saves by key', async () =>
    keys(
      `command OPEN ge
       command FIGURE
       expect "Empty"
       press v
       expect /panel1: panel at .* mm: ge/
       expect "Energy (keV)"
       press t
       command "Ge line" at=40,40
       press Right Right . Up
       expect "text1: text at 42,45 mm: Ge line"
       press u
       expect "at 40,40"
       press x
       expect not "Ge line"
       press u b ]
       expect "box1: box at 39,36 to 59,46"
       press Tab Tab Enter
       expect /Text +.Ge line/
       type s
       press Enter Esc
       expect "mm: Ge lines"
       command FIGURE CLOSE
       expect "changes that are not saved"
       press n s
       command f
       expect "Saved f.figure, with its data in f.data/"
       expect not "not saved"
       press Esc +
       expect "ge"
       expect not "f.figure" in DISPLAY
       command FIGURE
       expect "text1: text"`,
      { term, site: 'none', directory: await sampleDirectory() },
    ));
});

it('selects, moves and resizes with the mouse', async () => {
  const driver = await openConsole({ site: 'none', directory: await sampleDirectory(), columns: 120, rows: 44 });
  const lines = ['FIGURE NEW', 'DRAW TEXT label at=10,50', 'DRAW BOX at=30,10 to=60,30', 'FIGURE SELECT NONE'];
  for (const line of lines) await driver.command(line);
  const shown = () => driver.emulated.text('DISPLAY');
  const numbers = (pattern) => pattern.exec(shown()).slice(1).map(Number);

  const start = driver.emulated.find('label');
  await driver.drag(start, { x: start.x + 12, y: start.y + 3 });
  expect(driver.emulated.find('label')).toEqual({ x: start.x + 12, y: start.y + 3 });

  await driver.press('Tab');
  const top = driver.emulated.lines().findIndex((line) => /o[\u2800-\u28ff]+o/.test(line));
  const corner = { x: driver.emulated.lines()[top].indexOf('o'), y: top };
  await driver.drag(corner, { x: corner.x - 10, y: corner.y - 2 });
  const [left, bottom, right, upper] = numbers(/box at ([\d.]+),([\d.]+) to ([\d.]+),([\d.]+)/);
  expect([bottom, right]).toEqual([10, 60]);
  // A cell is twice as high as it is wide, so ten columns are five rows.
  expect((30 - left) / (upper - 30)).toBeCloseTo(2.5, 0);

  await driver.click('label', { right: true });
  expect(shown()).toMatch(/2 objects .*: box1, text1/);
  await driver.click({ x: 2, y: 4 });
  expect(shown()).toContain('Nothing is selected');
  await driver.drag({ x: 2, y: 4 }, { x: 110, y: 34 });
  expect(shown()).toMatch(/2 objects .*: text1, box1/);
  await driver.command('FIGURE SAVE f');
});
