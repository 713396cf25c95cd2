import { describe, expect, it, vi } from 'vitest';
import { BLINK } from '../../../screens/text/style.js';
import { ButtonBox } from '../../../screens/widgets/button-box.js';
import { CheckBox } from '../../../screens/widgets/check-box.js';
import { stringMatch } from '../../../screens/widgets/indexes.js';
import { OptionMenu } from '../../../screens/widgets/option-menu.js';
import { TabSet } from '../../../screens/widgets/tab-set.js';
import { click, drag, look, press } from './support.js';

it.each([
  ['a*c', 'abbc', true],
  ['a*c', 'abcd', false],
  ['*', '', true],
  ['a?', 'a', false],
  ['[a-c]x', 'bx', true],
  ['[c-a]x', 'bx', true],
  ['[ac]x', 'bx', false],
  ['a\\*', 'a*', true],
  ['a\\*', 'ab', false],
  ['yes', 'Yes', false],
  [`${'*a'.repeat(30)}b`, 'a'.repeat(200), false],
])('a pattern follows Tcl: %s against %s', (pattern, text, matches) =>
  expect(stringMatch(pattern, text)).toBe(matches),
);

describe('button box', () => {
  function example(options = {}) {
    const [box, said] = [new ButtonBox(options), []];
    for (const tag of ['Yes', 'No', 'Maybe']) box.add(tag, { command: () => (said.push(tag), tag) });
    box.default('Yes');
    return { box, said };
  }

  it('takes every form of index, whether or not the button is hidden', () => {
    const { box } = example();
    box.hide('No');
    expect([1, '1', 'end', 'default', 'M*', 'N?'].map((index) => box.index(index))).toEqual([1, 1, 2, 0, 2, 1]);
    expect(() => box.index(3)).toThrow('out of range');
    expect(() => box.index('constructor')).toThrow('Nothing matches');
    expect(() => box.add('No')).toThrow('in use');
  });

  it('inserts, hides, shows, configures and deletes', () => {
    const { box } = example();
    box.insert('end', 'x', { text: 'Later' });
    box.hide(1);
    expect(box.buttonConfigure('Maybe', { state: 'disabled' })).toMatchObject({ state: 'disabled' });
    expect(look(box)).toEqual(['[[ Yes ]] [ Later ] ( Maybe )']);
    box.show(1);
    box.delete('default');
    box.configure({ orient: 'vertical', padX: 1, padY: 1 });
    expect(look(box)).toEqual(['', ' [ No ]', ' [ Later ]', ' ( Maybe )', '']);
    expect([box.cget('orient'), box.invoke(), box.invoke('Maybe'), box.invoke(0)]).toEqual([
      'vertical',
      undefined,
      undefined,
      'No',
    ]);
  });

  it('starts on the default, and the arrows pass over a disabled button', () => {
    const { box, said } = example();
    box.buttonConfigure('No', { state: 'disabled' });
    press(box, 'enter', 'right', ' ');
    expect([said, box.invoke()]).toEqual([['Yes', 'Maybe', 'Yes'], 'Yes']);
  });

  it('acts on a click, but not when the mouse slides off', () => {
    const { box, said } = example();
    click(box, 11, 0);
    drag(box, [1, 0], [11, 0]);
    expect(said).toEqual(['No']);
  });
});

describe('check box', () => {
  function example() {
    const command = vi.fn();
    const box = new CheckBox({ labelText: 'Styles', command });
    for (const text of ['Bold', 'Italic', 'Underline']) box.add(text.toLowerCase(), { text });
    box.select('underline');
    return { box, command };
  }

  it('selects and reports by tag and by index, and calls back on each change', () => {
    const { box, command } = example();
    box.select('end');
    expect(box.insert('i*', 'big')).toBe('big');
    box.select(1);
    expect([box.get(), box.get('bold'), box.get('end'), command.mock.calls.length]).toEqual([
      ['big', 'underline'],
      false,
      true,
      2,
    ]);
    box.deselect('big');
    box.delete('bold');
    expect(look(box)).toEqual(['Styles', '[ ] big', '[ ] Italic', '[x] Underline']);
  });

  it('takes keys and clicks, except on a disabled button', () => {
    const { box } = example();
    box.buttonConfigure('italic', { state: 'disabled' });
    press(box, ' ', 'down', ' ');
    click(box, 5, 2);
    expect(look(box).slice(1)).toEqual(['[x] Bold', '( ) Italic', '[ ] Underline']);
    click(box, 5, 1);
    expect(box.get()).toEqual([]);
  });

  it('flashes without changing', () => {
    const { box } = example();
    box.flash(0);
    expect(box.draw({}).lines[1][2].style & BLINK).toBe(BLINK);
    expect(box.get()).toEqual(['underline']);
  });
});

describe('option menu', () => {
  function example() {
    const menu = new OptionMenu({ labelText: 'OS' });
    menu.insert('end', 'Unix', 'VMS', 'Linux', 'OS/2', 'Windows NT', 'DOS');
    menu.sort('ascending');
    menu.select('Linux');
    const command = vi.fn();
    menu.configure({ command });
    return { menu, command };
  }

  it('has its indexes, ranges and orders', () => {
    const { menu } = example();
    expect(['end', 'select'].map((index) => new OptionMenu().index(index))).toEqual([-1, -1]);
    expect([menu.get(), menu.index('select'), menu.get('W*'), menu.get(0, 'O*')]).toEqual([
      'Linux',
      1,
      'Windows NT',
      ['DOS', 'Linux', 'OS/2'],
    ]);
    menu.sort('decreasing');
    menu.insert(1, 'BSD');
    menu.delete('VMS', 'OS/2');
    expect([menu.get(0, 'end'), menu.index('select')]).toEqual([['Windows NT', 'BSD', 'Linux', 'DOS'], 2]);
    menu.delete('select');
    expect(menu.get()).toBe('Windows NT');
  });

  it('suits its longest entry unless it has a width', () => {
    const { menu } = example();
    expect(look(menu)).toEqual(['OS [Linux      v]']);
    menu.configure({ width: 4 });
    expect(look(menu)).toEqual(['OS [Lin~ v]']);
  });

  it('posts, passes over disabled entries, and calls back only on a change', () => {
    const { menu, command } = example();
    menu.disable('OS/2');
    press(menu, ' ', 'down');
    expect(look(menu, { height: 4 })).toEqual(['OS [Linux      v]', '    Linux', '   (OS/2)', '   >Unix']);
    press(menu, 'escape', ' ', 'enter');
    expect(command).not.toHaveBeenCalled();
    press(menu, ' ', 'd', 'enter', 'left');
    expect([menu.get(), command.mock.calls.length]).toEqual(['Windows NT', 2]);
    menu.enable('OS/2');
    press(menu, ' ', 'o', 'enter');
    expect(menu.get()).toBe('OS/2');
  });

  it('takes two clicks, a drag, or the right button, and nothing when disabled', () => {
    const { menu } = example();
    click(menu, 4, 0);
    click(menu, 4, 1);
    expect(menu.get()).toBe('DOS');
    drag(menu, [4, 0], [4, 4]);
    click(menu, 4, 0, { button: 'right' });
    expect(menu.get()).toBe('VMS');
    menu.configure({ cyclicOn: false });
    click(menu, 4, 0, { button: 'right' });
    menu.configure({ state: 'disabled' });
    menu.select(0);
    press(menu, 'right');
    expect(look(menu)).toEqual(['OS (VMS        v)']);
  });
});

describe('tab set', () => {
  function example(options = {}) {
    const chosen = [];
    const tabs = new TabSet({ command: (index) => chosen.push(index), ...options });
    for (const label of ['One', 'Two', 'Three']) tabs.add({ label });
    return { tabs, chosen };
  }

  it('wraps at both ends, passes over disabled tabs, and gives the command the number', () => {
    const { tabs, chosen } = example();
    expect([tabs.index('select'), new TabSet().index('end')]).toEqual([-1, -1]);
    tabs.select('Th*');
    tabs.next();
    tabs.prev();
    tabs.tabConfigure('Two', { state: 'disabled' });
    press(tabs, 'left');
    click(tabs, 6, 0);
    expect(look(tabs)).toEqual(['[One](Two) Three']);
    click(tabs, 12, 0);
    tabs.configure({ state: 'disabled' });
    tabs.next();
    expect(chosen).toEqual([2, 0, 2, 0, 2]);
  });

  it('keeps its selection through inserts, and loses it with the tab', () => {
    const { tabs } = example();
    tabs.select(1);
    tabs.insert(0, { label: 'Nought' });
    expect(tabs.index('select')).toBe(2);
    tabs.delete('One', 'select');
    expect([tabs.index('select'), tabs.index('end')]).toEqual([-1, 1]);
  });

  it('stands in a row or a column', () => {
    const { tabs } = example({ equalTabs: true, gap: 1, start: 2 });
    tabs.select(0);
    expect(look(tabs)).toEqual(['  [One  ]  Two     Three']);
    tabs.configure({ tabPos: 'w', gap: 0, start: 0, margin: 1 });
    press(tabs, 'down');
    expect(look(tabs)).toEqual(['  One', ' [Two  ]', '  Three']);
  });
});
