import { expect, it, vi } from 'vitest';

import { ListBox } from '../../../screens/widgets/list-box.js';
import { click, drag, look, press } from './support.js';

function numbered(count, options = {}) {
  const list = new ListBox({ visibleItems: [8, 5], hscrollMode: 'none', ...options });
  list.setItems(Array.from({ length: count }, (_, index) => `item${index}`));
  return list;
}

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

it('scrolls by key, bar, wheel and scan', () => {
  const list = numbered(100, { visibleItems: [4, 10] });
  const top = () => list.nearest(0);
  click(list, 5, 9);
  click(list, 5, 7);
  list.mouse({ kind: 'wheel', x: 1, y: 1, by: -1 });
  expect(top()).toBe(1 + 8 - 3);
  drag(list, [5, 1], [5, 30]);
  expect(top()).toBe(90);
  drag(list, [1, 1], [1, 3], { button: 'middle' });
  expect(top()).toBe(70);
  list.see(5);
  press(list, 'right', 'right', 'right');
  expect([look(list)[0].slice(1, 4), top()]).toEqual(['em5', 5]);
});

it('describes only the items in view', () => {
  const describe = vi.fn((index) => `#${index}`);
  const list = numbered(10_000, { describe });
  press(list, 'end');
  expect([look(list).at(-1), describe.mock.calls.length]).toEqual(['>#9999   v', 5]);
});
