import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { overlaps } from '../../src/figures/drawing.js';
import { schemeDrawing } from '../../src/figures/scheme/index.js';
import { boundsOf } from '../../src/figures/text.js';
import { readAgs } from '../../src/nuclides/scheme/ags/read.js';
import { nextPart } from '../../src/workspace/schemes/stepping.js';
import { drawBoxes } from '../../screens/boxes/index.js';
import { plainText } from '../../screens/text/line.js';
import { editing } from '../commands/figures/editor/support.js';
import { keys } from '../support/console.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

const TWO = `band a
level 0 0+
level 100 2+  # seen twice
level 400 4+
gamma 100 50 from 100 to 0
gamma 300 40 from 400 to 100
`;

it('builds a band from the keyboard of a VT100, and undoes it', async () => {
  const directory = scratch({ 's.scheme': TWO });
  await keys(
    `terminal vt100
    site none
    command OPEN s.scheme
    press Up Up Up Up
    expect "gamma 300 40 from 400 4+ to 100 2+"
    expect "300 40" inverse in DISPLAY
    press a
    command 500 30 E2 spin=6+
    expect /6\\+ +-+\\+-+ +900/
    press e
    expect "SCHEME CHANGE energy=900 spin=6+"
    type " life=3ns"
    press Enter
    expect "level 900 6+ 3 ns"
    press k
    expect "Delete the level at 900 and 1 transition?"
    press y
    expect not /- +900/
    command UNDO
    expect /- +900/
    press c
    expect "0 faults in 3 transitions"`,
    { directory },
  );
  expect(readFileSync(join(directory, 's.scheme'), 'utf8')).toContain(
    'level 100 2+  # seen twice\nlevel 400 4+\nlevel 900 6+ 3 ns\ngamma 100 50 from 100 to 0',
  );
});

it('changes a file with no box, and leaves an .ags as it was', async () => {
  const { run, read, directory } = await editing({ directory: scratch({ 's.scheme': TWO }) });
  await run('SCHEME BAND b 700 3- file=s', 'SCHEME GAMMA 600 5 file=s', 'SCHEME BELOW 50 file=s level=3- band=c');
  await run('SCHEME CHANGE file=s band=b name=odd place=1', 'SCHEME DELETE file=s band=c', 'CONVERT s.scheme r.ags');
  expect(read('s.scheme')).toContain('band odd\nlevel 700 3-\ngamma 600 5 from 700 to 100\n\nband a');
  const ags = read('r.ags');
  await run('SCHEME CHANGE file=r.ags gamma=300 intensity=60(2)');
  expect([read('r.ags'), (await run('SCHEME CHECK r')).faults]).toEqual([ags, 1]);
  await expect(run('SCHEME DELETE file=r.ags gamma=100')).rejects.toThrow('r.scheme exists already');
  await run('UNDO');
  expect(existsSync(join(directory, 'r.scheme'))).toBe(false);
});

it.each([
  ['SCHEME ABOVE 300 level=2+', 'SCHEME GAMMA 300 from=400 to=100 joins them'],
  ['SCHEME BELOW 150 level=2+', '50 keV below 0'],
  ['SCHEME GAMMA 300', 'already'],
  ['SCHEME GAMMA 400 from=0 to=400', 'would go upward'],
  ['SCHEME LEVEL 100', 'has a level at 100 already'],
  ['SCHEME CHANGE level=100 alpha=2', 'alpha= does not apply to a level'],
  ['SCHEME DELETE', 'Nothing is selected'],
  ['SCHEME DELETE band=a', 'at least one level'],
])('refuses %s', async (line, reason) => {
  const { run, read } = await editing({ directory: scratch({ 's.scheme': TWO }) });
  await expect(run(`${line} file=s`)).rejects.toThrow(reason);
  expect(read('s.scheme')).toBe(TWO);
});

it('keeps what an editor has written since the box was opened', async () => {
  const { run, read, directory } = await editing({ directory: scratch({ 's.scheme': TWO }) });
  await run('OPEN s.scheme', 'SCHEME SELECT 300');
  writeFileSync(join(directory, 's.scheme'), TWO.replace('gamma 100', 'level 950\ngamma 100'));
  await run('SCHEME DELETE');
  expect(read('s.scheme')).toMatch(/level 950\ngamma 100 50 from 100 to 0\n$/);
});

describeWithShared("RadWare's example", () => {
  const text = () => readFileSync(sharedFile('spectra', 'radware-ags', 'demo.ags'), 'utf8');

  it('shows the label of whatever is selected in a small box, and the arrows reach everything', async () => {
    const { run, context } = await editing({ directory: scratch({ 'demo.ags': text() }) });
    await run('OPEN demo.ags');
    const { boxes } = context.workspace;
    const [box, { scheme }] = [boxes.current, boxes.current];
    const reached = new Set([scheme.levels[0]]);
    for (const part of reached) {
      for (const axis of ['x', 'y']) for (const way of [-1, 1]) reached.add(nextPart(scheme, part, axis, way));
      box.select(part);
      const [, ...rows] = drawBoxes(boxes, { width: 80, height: 16, unicode: false, colour: false }).map(plainText);
      expect(rows.join('\n')).toMatch(new RegExp(`(?<!\\d)${part.energy.kev.toFixed(0)}(?!\\d)`));
    }
    expect(reached.size).toBe(165 + 180);
  });

  it('goes on A4 with every label clear of the others, and none below 5 pt', () => {
    const { pages, remarks, width, height } = schemeDrawing(readAgs(text(), 'demo').scheme, { isOnSheets: true });
    const texts = pages.map((marks) => marks.filter(({ kind }) => kind === 'text'));
    expect([Math.round(width), Math.round(height), remarks]).toEqual([595, 842, []]);
    expect(texts.flat()).toHaveLength(2 * 165 + 180 + 18 + pages.length);
    expect(Math.min(...texts.flat().map(({ size }) => size))).toBeGreaterThan(5);
    for (const rects of texts.map((page) => page.map(boundsOf)))
      expect(rects.filter((a) => rects.some((b) => a !== b && overlaps(a, b)))).toEqual([]);
  });
});
