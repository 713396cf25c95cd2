import { describe, expect, it } from 'vitest';
import { POINTS_PER_MM } from '../../../../src/figures/drawing.js';
import { editing } from './support.js';

const PAGE = 'FIGURE NEW width=150 height=100';
/** Channel 1000 (500 keV) is at 70.025 mm, and 100 counts are 5 mm. */
const PANEL = 'DRAW PANEL ge name=a at=20,10 size=100,50 x=0-1999 y=0-1000';
const TRIANGLE = 'DRAW POLYGON name=p points=10,10;30,10;20,25';
const near = (...values) => values.map((value) => expect.closeTo(value, 1));
const cornersOf = ({ pieces: [piece] }) =>
  Array.from({ length: piece.length / 2 }, (_, n) => [piece[2 * n] / POINTS_PER_MM, piece[2 * n + 1] / POINTS_PER_MM]);

describe('shapes', () => {
  it('an ellipse keeps within 0.01 mm of its equation, between its corners too', async () => {
    const { run, marks, object } = await editing();
    await run(PAGE, 'DRAW ELLIPSE name=e at=110,60 to=10,20 fill=pale');
    const corners = cornersOf(marks()[0]);
    const middles = corners.map(([x, y], index) => [
      (x + corners.at(index - 1)[0]) / 2,
      (y + corners.at(index - 1)[1]) / 2,
    ]);
    for (const [x, y] of [...corners, ...middles])
      expect(Math.abs(Math.hypot((x - 60) / 50, (y - 40) / 20) - 1)).toBeLessThan(0.01 / 50);
    await run('FIGURE RESIZE 5,5 handle=SW');
    expect(await object('e')).toMatchObject({ kind: 'ellipse', at: [15, 25], size: [95, 35] });
  });

  it.each(['on', 'off'])('a curve with closed=%s passes through its points and has no corner', async (closed) => {
    const { run, marks } = await editing();
    await run(PAGE, `DRAW CURVE points=10,10;40,15;45,50;15,40 closed=${closed}`);
    const corners = cornersOf(marks()[0]);
    for (const point of [near(10, 10), near(40, 15), near(45, 50), near(15, 40)]) expect(corners).toContainEqual(point);
    const all = closed === 'on' ? [...corners, ...corners.slice(0, 2)] : corners;
    const headings = all.slice(1).map(([x, y], index) => Math.atan2(y - all[index][1], x - all[index][0]));
    for (const [index, heading] of headings.slice(1).entries())
      expect(Math.cos(heading - headings[index])).toBeGreaterThan(Math.cos(0.15));
  });

  it('a closed curve through the ends of two axes is within 3% of their ellipse', async () => {
    const { run, marks } = await editing();
    await run(PAGE, 'DRAW CURVE points=90,50;50,60;10,50;50,40 closed=on');
    // Half way between two points, the periodic cubic spline is at 11/16 on both axes.
    const radii = cornersOf(marks()[0]).map(([x, y]) => Math.hypot((x - 50) / 40, (y - 50) / 10));
    expect([Math.min(...radii), Math.max(...radii)]).toEqual([
      expect.closeTo((11 / 16) * Math.SQRT2, 6),
      expect.closeTo(1, 6),
    ]);
  });

  it('the heads of an open line point along its ends', async () => {
    const { run, marks } = await editing();
    await run(PAGE, `${TRIANGLE} closed=off heads=both`, 'FIGURE POINT 3 at=30,40');
    const [[endTip, ...endBase], [startTip, ...startBase]] = marks().slice(1).map(cornersOf);
    expect([endTip, startTip]).toEqual([near(30, 40), near(10, 10)]);
    expect(endBase[0][1]).toBeCloseTo(endBase[1][1]);
    expect(startBase[0][0]).toBeCloseTo(startBase[1][0]);
  });

  it.each([
    [['MOVE 1,2'], '11,12;31,12;21,27'],
    [['RESIZE 20,-5'], '10,10;50,10;30,20'],
    [['RESIZE 10,0 handle=SW'], '20,10;30,10;25,25'],
    [['RESIZE -99,0', 'RESIZE 19,0'], '10,10;30,10;20,25'],
    [['POINT 2', 'MOVE 1,2'], '10,10;31,12;20,25'],
    [['POINT 2', 'MOVE 1,2 of=p'], '11,12;31,12;21,27'],
    [['POINT PREVIOUS', 'POINT NEXT', 'MOVE UP'], '10,11;30,11;20,26'],
    [['POINT 1', 'POINT ADD', 'MOVE DOWN'], '10,10;20,9;30,10;20,25'],
    [['POINT ADD'], '10,10;30,10;20,25;15,17.5'],
    [['POINT ADD at=5,20', 'POINT 2', 'POINT DELETE'], '10,10;20,25;5,20'],
    [['SET closed=off', 'POINT 3', 'POINT DELETE', 'POINT ADD'], '10,10;30,10;35,10'],
  ])('FIGURE %s', async (actions, points) => {
    const { run } = await editing();
    const { text } = await run(PAGE, TRIANGLE, ...actions.map((action) => `FIGURE ${action}`), 'FIGURE LIST');
    expect(/points=(\S+)/.exec(text)[1]).toBe(points);
  });

  it('a curve is resized by the bounds of its line, which bulges beyond its points', async () => {
    const { run, object } = await editing();
    await run(PAGE, 'DRAW CURVE name=c points=20,20;40,25;25,45 closed=on');
    const { at, size } = await object('c');
    expect(at[1]).toBeLessThan(19.5);
    await run('FIGURE RESIZE 30,-5');
    expect(await object('c')).toMatchObject({ at: near(...at), size: near(size[0] + 30, size[1] - 5) });
  });

  it('points that are tied to a panel follow its data', async () => {
    const { run, object } = await editing();
    await run(PAGE, PANEL, 'DRAW POLYGON name=p points=70.02,15;95.02,15;70.02,35', 'FIGURE SET in=a');
    expect((await run('FIGURE LIST')).text).toContain('points=500keV,100;750keV,100;500keV,500');
    await run('FIGURE SET of=a y=0-500');
    expect((await object('p')).points).toEqual([near(70, 20), near(95, 20), near(70, 60)]);
    expect((await run('FIGURE SET of=a y=0-400')).warnings).toEqual(['p is tied to a place that a does not show']);
  });

  it.each([
    ['DRAW POLYGON points=1,1;2,2', 'at least 3 points'],
    ['DRAW CURVE points=1,1', 'not two places or more'],
    ['DRAW CURVE points=1,1;x', '"x" is not a place'],
    ['DRAW CURVE points=1,1;5keV', 'name its panel with in='],
    [`DRAW CURVE points=${'1,1;'.repeat(101)}`, 'at most 100 points'],
    ['FIGURE SET heads=end', 'no end for an arrowhead'],
    ['FIGURE SET points=', 'needs a value'],
    ['FIGURE POINT 4', 'only 3 points'],
    ['FIGURE POINT DELETE', 'Pick the point first'],
    ['FIGURE POINT 1 of=b', 'has no points'],
  ])('refuses %s', async (line, reason) => {
    const { run } = await editing();
    const before = await run(PAGE, 'DRAW BOX name=b', TRIANGLE);
    await expect(run(line)).rejects.toThrow(reason);
    expect(await run('FIGURE')).toEqual(before);
  });
});

describe('groups', () => {
  const GROUPED = [
    PAGE,
    'DRAW BOX name=b at=40,30 to=50,50',
    'DRAW LINE name=other at=100,80 to=120,90',
    TRIANGLE,
    'FIGURE GROUP of=b,p name=g',
  ];

  it.each([
    ['MOVE 1,2', [11, 12, 20, 15], [41, 32, 10, 20]],
    ['RESIZE 40,-20', [10, 10, 40, 7.5], [70, 20, 20, 10]],
    ['RESIZE 20,0 handle=NW', [30, 10, 10, 15], [45, 30, 5, 20]],
    ['ALIGN RIGHT of=other,g', [80, 10, 20, 15], [110, 30, 10, 20]],
    ['ALIGN WIDTH of=other,g', [10, 10, 10, 15], [25, 30, 5, 20]],
    ['ALIGN CENTRE', [55, 10, 20, 15], [85, 30, 10, 20]],
    ['MOVE 1,2 of=b', [10, 10, 20, 15], [41, 32, 10, 20]],
  ])('FIGURE %s', async (action, ...wanted) => {
    const { run, object } = await editing();
    await run(...GROUPED, `FIGURE ${action}`);
    expect([await object('p'), await object('b')].map(({ at, size }) => [...at, ...size])).toEqual(wanted);
  });

  it('are selected, ordered, nested, copied, renamed, parted and deleted as one', async () => {
    const { run, names } = await editing();
    const groups = async (...lines) => (await run(...lines)).objects.map(({ group = '' }) => group);
    expect((await run(...GROUPED, 'FIGURE SELECT NEXT')).selected).toEqual(['other']);
    expect((await run('FIGURE SELECT NEXT')).selected).toEqual(['b', 'p']);
    await run('FIGURE ORDER FRONT');
    expect(await names()).toEqual(['other', 'b', 'p']);
    expect(await groups('FIGURE GROUP of=g,other')).toEqual(['group1', 'group1/g', 'group1/g']);
    expect((await groups('FIGURE COPY', 'FIGURE SET name=copy')).slice(3)).toEqual([
      'copy',
      'copy/group3',
      'copy/group3',
    ]);
    expect(await groups('FIGURE UNGROUP', 'FIGURE DELETE of=group1')).toEqual(['', 'group3', 'group3']);
    expect(await groups('FIGURE COPY of=box1')).toEqual(['', 'group3', 'group3', '']);
  });

  it('stretch a panel and leave what marks its data on the data, and text at its size', async () => {
    const { run, object } = await editing();
    await run(PAGE, `${PANEL} group=g`, 'DRAW LINE name=l in=a at=500keV,100 to=@10,40 group=g');
    await run('DRAW TEXT words name=t at=20,30 group=g');
    const { size } = await object('t');
    await run('FIGURE RESIZE -50,0 of=g');
    expect(await object('a')).toMatchObject({ at: [20, 10], size: [50, 50] });
    expect((await run('FIGURE LIST')).text).toContain('at=500keV,100 to=@5,40');
    expect(await object('t')).toMatchObject({ at: [20, expect.any(Number)], size });
  });

  it.each([
    ['FIGURE GROUP', 'g is a group already'],
    ['FIGURE GROUP of=other', 'two objects or more'],
    ['FIGURE GROUP of=g,other name=b', 'an object "b" already'],
    ['FIGURE UNGROUP of=b', 'No whole group'],
    ['FIGURE SET at=5,5', 'all of g in one place'],
    ['DRAW BOX name=g', 'a group "g" already'],
    ['DRAW BOX group=other', 'cannot both be named "other"'],
    ['DRAW BOX group=h/g', 'both group=g and group=h/g'],
  ])('refuse %s', async (line, reason) => {
    const { run } = await editing();
    await expect(run(...GROUPED, line)).rejects.toThrow(reason);
  });

  it('are saved and read back with every shape', async () => {
    const { run, marks, marksOf } = await editing();
    await run(...GROUPED, PANEL, 'DRAW ELLIPSE in=a at=500keV@-3,-3 to=500keV@3,3 fill=red pen=0');
    await run('DRAW CURVE in=a points="@5,40 400keV,900 500keV@0,1" heads=end dash=dotted');
    await run('FIGURE GROUP of=g,curve1', 'FIGURE RESIZE 3,1');
    const [drawn, { objects }] = [marks(), await run('FIGURE')];
    await run('FIGURE SAVE f', 'FIGURE CLOSE');
    expect(await marksOf('f.figure')).toEqual(drawn);
    expect((await run('FIGURE OPEN f')).objects).toEqual(objects);
  });
});

describe('REDO', () => {
  it('makes each step again in order, until there is a new change', async () => {
    const { run, object, names } = await editing();
    const last = await run(PAGE, TRIANGLE, 'FIGURE MOVE UP', 'FIGURE MOVE UP', 'FIGURE COPY');
    await run('UNDO', 'UNDO', 'UNDO', 'UNDO', 'REDO', 'FIGURE REDO');
    expect(await run('REDO')).toMatchObject({ redone: 'Moved p' });
    expect((await object('p')).at).toEqual([10, 12]);
    expect(await run('REDO', 'FIGURE')).toEqual(last);
    await expect(run('REDO')).rejects.toThrow('nothing to redo');
    await expect(run('UNDO', 'DRAW BOX', 'REDO')).rejects.toThrow('nothing to redo');
    expect(await names()).toEqual(['p', 'box1']);
  });

  it('outlasts a SAVE and a PLOT, and leaves the figure to be saved again', async () => {
    const { run, read, unconfirmed } = await editing();
    await run(PAGE, TRIANGLE, 'UNDO', 'FIGURE SAVE f', 'FIGURE PLOT out=f.svg', 'REDO');
    await expect(unconfirmed('FIGURE CLOSE')).rejects.toThrow('not saved');
    await run('FIGURE SAVE');
    expect(read('f.figure')).toContain('DRAW POLYGON');
    await run('FIGURE CLOSE', 'UNDO', 'UNDO');
    await expect(unconfirmed('REDO')).rejects.toThrow('not saved');
  });

  it('follows the UNDO of a change to a level scheme, unless its file has changed since', async () => {
    const { run, read, write } = await editing();
    await run('CONVERT co60.scheme mine.scheme', 'SCHEME LEVEL 3000 file=mine band=1');
    const first = read('mine.scheme');
    await run('SCHEME LEVEL 3100 file=mine band=1');
    const second = read('mine.scheme');
    await run('UNDO', 'UNDO', 'REDO');
    expect(read('mine.scheme')).toBe(first);
    await run('REDO');
    expect(read('mine.scheme')).toBe(second);
    await run('UNDO');
    write('mine.scheme', `${first}# A colleague's remark\n`);
    await expect(run('REDO')).rejects.toThrow('has changed since UNDO');
    expect(read('mine.scheme')).toContain('colleague');
  });
});
