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

  it('draws shapes, edits their points, groups them and redoes by key', async () =>
    keys(
      `command FIGURE NEW
       press m n n Right
       expect "polygon1: point 2 of 3 at 56,36 mm"
       expect "@" in DISPLAY
       press i
       expect "point 3 of 4 at 51.5,42 mm"
       press x n n
       expect "polygon of 3 points at 39,36 size 17x12 mm"
       press e w + g
       expect "group1: group at 39,36 size 21x12 mm: curve1, polygon1"
       press ] u
       expect "size 21x12"
       press r
       expect "size 22x12"
       press u u
       command redo
       expect "group at 39,36 size 21x12"
       press G
       expect "2 objects"
       command FIGURE SAVE f`,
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

it('drags a point, and takes a group by any filled part of it', async () => {
  const driver = await openConsole({ site: 'none', directory: await sampleDirectory(), columns: 120, rows: 44 });
  const shown = () => driver.emulated.text('DISPLAY');
  await driver.command('FIGURE NEW');
  await driver.command('DRAW POLYGON points=10,10;50,10;30,50 fill=black');
  const apex = driver.emulated.find('+');
  const inside = { x: apex.x, y: apex.y + 10 };
  expect(driver.emulated.lines()[inside.y][inside.x]).toBe('⣿');
  await driver.drag(apex, { x: apex.x + 4, y: apex.y });
  expect(driver.emulated.find('@')).toEqual({ x: apex.x + 4, y: apex.y });
  expect(shown()).toMatch(/point 3 of 3 at 3[34][.\d]*,50 mm/);

  for (const line of ['DRAW ELLIPSE at=60,10 to=80,30', 'FIGURE GROUP of=polygon1,ellipse1', 'FIGURE SELECT NONE'])
    await driver.command(line);
  await driver.click({ x: apex.x - 15, y: apex.y + 1 });
  expect(shown()).toContain('Nothing is selected');
  await driver.click(inside);
  expect(shown()).toContain('group1: group at 10,10 size 70x40 mm');
  await driver.command('FIGURE SAVE f');
});
