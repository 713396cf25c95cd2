import { expect, it, vi } from 'vitest';
import { styles } from '../../../screens/text/style.js';
import { ListBox } from '../../../screens/widgets/list-box.js';
import { click, drag, look, press } from './support.js';

function numbered(count, options = {}) {
  const list = new ListBox({ visibleItems: [8, 5], hscrollMode: 'none', ...options });
  list.insert(
    'end',
    Array.from({ length: count }, (_, index) => `item${index}`),
  );
  return list;
}

it('takes every form of index', () => {
  const list = numbered(20);
  list.activate(4);
  list.selectionAnchor('item1?');
  list.yview(6);
  expect([3, 'active', 'anchor', 'end', '@0,2', '@0,99', '*9'].map((index) => list.index(index))).toEqual([
    3, 4, 10, 20, 8, 10, 9,
  ]);
  expect([list.get('end'), list.get(18, 'end'), list.get(20), list.nearest(-5)]).toEqual([
    'item19',
    ['item18', 'item19'],
    undefined,
    6,
  ]);
  expect([list.bbox(7), list.bbox(0)]).toEqual([{ x: 0, y: 1, width: 5, height: 1 }, undefined]);
});

it('keeps the selection and the active item through inserts and deletes', () => {
  const list = numbered(6);
  list.selectionSet(4, 2);
  list.selectionClear(3);
  list.activate(4);
  list.insert(0, 'first');
  list.delete(1, 2);
  expect([list.getCurSelection(), list.curSelection(), list.selectedItemCount(), list.get('active')]).toEqual([
    ['item2', 'item4'],
    [1, 3],
    2,
    'item4',
  ]);
  list.clear();
  expect([list.size(), list.nearest(0), list.yview()]).toEqual([0, -1, [0, 1]]);
});

it.each([
  [['ascending'], 'B2 a10 a9', 'B2 a10 a9'],
  [['descending'], 'B2 a10 a9', 'a9 a10 B2'],
  [['dictionary'], 'x11y bigBoy x9y bigboy bigbang', 'bigbang bigBoy bigboy x9y x11y'],
  [['integer', 'decreasing'], '5 11 -2', '11 5 -2'],
  [['real'], '5 .5 1e-3', '1e-3 .5 5'],
  [[(a, b) => a.length - b.length], 'ccc a bb', 'a bb ccc'],
])('sorts as lsort does: %s', (forms, given, sorted) => {
  const list = new ListBox();
  list.insert(0, given.split(' '));
  list.sort(...forms);
  expect(list.get(0, 'end').join(' ')).toBe(sorted);
});

it.each([
  ['single', [' ', 'down', 'down'], [0], [1]],
  ['browse', [' ', 'down', 'down'], [2], [3]],
  ['multiple', [' ', 'down', 'down', ' ', 'down', ' ', ' '], [0, 2], [0, 1, 2]],
  ['extended', ['down', 'S-down', 'S-down'], [1, 2, 3], [1, 2, 3]],
])('selects in %s mode by keys, and then by a drag', (selectMode, keys, byKeys, byDrag) => {
  const selectionCommand = vi.fn();
  const list = numbered(5, { selectMode, selectionCommand });
  press(list, ...keys);
  expect(list.curSelection()).toEqual(byKeys);
  drag(list, [3, 1], [3, 3]);
  expect(list.curSelection()).toEqual(byDrag);
  expect(selectionCommand).toHaveBeenCalled();
});

it('adds ranges in extended mode with Ctrl and Shift', () => {
  const list = numbered(5, { selectMode: 'extended' });
  click(list, 3, 0);
  click(list, 3, 2, { control: true });
  click(list, 3, 4, { shift: true });
  expect(look(list).map((line) => line.slice(0, 2))).toEqual([' *', '  ', ' *', ' *', '>*']);
});

it('makes any selection in extended mode with the keys of a VT100', () => {
  const list = numbered(6, { selectMode: 'extended' });
  press(list, ' ', '+', 'down', 'down', '+', 'down', '=');
  expect(list.curSelection()).toEqual([0, 2, 3]);
});

it('calls back on a double click and on Enter, and ignores all when disabled', () => {
  const dblClickCommand = vi.fn();
  const list = numbered(5, { dblClickCommand });
  click(list, 2, 1);
  click(list, 2, 1, { double: true });
  press(list, 'enter');
  list.configure({ state: 'disabled' });
  click(list, 2, 3);
  press(list, 'down', 'enter');
  list.selectionSet(4);
  expect([list.curSelection(), dblClickCommand.mock.calls.length]).toEqual([[1], 2]);
});

it('shows its bars always, when needed, or never', () => {
  expect(look(numbered(1, { visibleItems: [6, 3], hscrollMode: 'static', labelText: 'List' }))).toEqual([
    'List',
    '>item0 ^',
    '       #',
    '       v',
    ' <####>',
  ]);
  const dynamic = { width: 6, height: 3, vscrollMode: 'dynamic', hscrollMode: 'dynamic' };
  expect(look(numbered(3, dynamic))).toEqual(['>item0', ' item1', ' item2']);
  expect(look(numbered(4, dynamic))).toEqual(['>ite~^', ' ite~v', ' <#.>']);
  expect(look(numbered(4, { ...dynamic, vscrollMode: 'none' }))).toEqual(['>item0', ' item1', ' item2']);
});

it('scrolls by method, bar, wheel and scan', () => {
  const list = numbered(100, { visibleItems: [4, 10] });
  const top = () => list.nearest(0);
  expect([list.yview('moveto', 0.5), list.yview('scroll', -1, 'pages')]).toEqual([
    [0.5, 0.6],
    [0.42, 0.52],
  ]);
  list.justify('top');
  click(list, 5, 9);
  click(list, 5, 7);
  list.mouse({ kind: 'wheel', x: 1, y: 1, by: -1 });
  expect(top()).toBe(1 + 8 - 3);
  drag(list, [5, 1], [5, 30]);
  expect(top()).toBe(90);
  drag(list, [1, 1], [1, 3], { button: 'middle' });
  expect(top()).toBe(70);
  list.see(5);
  list.justify('right');
  expect([top(), list.xview(), look(list)[0].slice(1, 4)]).toEqual([5, [2 / 6, 1], 'em5']);
});

it('describes only the items in view, and styles one on request', () => {
  const describe = vi.fn((index) => `#${index}`);
  const list = numbered(10_000, { describe });
  press(list, 'end');
  expect([look(list).at(-1), describe.mock.calls.length]).toEqual(['>#9999   v', 5]);
  list.itemConfigure(9995, { style: styles.warning });
  expect(list.draw({ width: 40, height: 12 }).lines[0][0].style).toBe(styles.warning);
});
