import { describe, expect, it, vi } from 'vitest';
import { ButtonBox } from '../../../screens/widgets/button-box.js';
import { CheckBox } from '../../../screens/widgets/check-box.js';
import { OptionMenu } from '../../../screens/widgets/option-menu.js';
import { TabSet } from '../../../screens/widgets/tab-set.js';
import { click, drag, look, press } from './support.js';

describe('button box', () => {
  function example() {
    const [box, said] = [new ButtonBox(), []];
    for (const tag of ['Yes', 'No', 'Maybe']) box.add(tag, { command: () => said.push(tag) });
    box.default('Yes');
    return { box, said };
  }

  it('shows what is the default, hidden or disabled, in a row or a column', () => {
    const { box, said } = example();
    box.buttonConfigure(1, { text: 'Later' });
    box.buttonConfigure(2, { state: 'disabled' });
    expect(look(box)).toEqual(['[[ Yes ]] [ Later ] ( Maybe )']);
    box.buttonConfigure(0, { hidden: true });
    box.configure({ orient: 'vertical', padX: 1 });
    box.invoke();
    expect([look(box), box.cget('orient'), said]).toEqual([[' [ Later ]', ' ( Maybe )'], 'vertical', []]);
  });

  it('starts on the default, and the arrows pass over a disabled button', () => {
    const { box, said } = example();
    box.buttonConfigure(1, { state: 'disabled' });
    press(box, 'enter', 'right', ' ');
    box.invoke();
    expect(said).toEqual(['Yes', 'Maybe', 'Yes']);
  });

  it('acts on a click, but not when the mouse slides off', () => {
    const { box, said } = example();
    click(box, 11, 0);
    drag(box, [1, 0], [11, 0]);
    expect(said).toEqual(['No']);
  });
});

it('a check box takes keys and clicks and calls back on each, except when it is disabled', () => {
  const command = vi.fn();
  const box = new CheckBox({ labelText: 'Styles', command });
  box.set(['Bold', 'Italic', 'Underline'].map((text) => ({ text, selected: text === 'Underline' })));
  press(box, ' ', 'down', 'down', 'down', ' ');
  expect(look(box)).toEqual(['Styles', '[x] Bold', '[ ] Italic', '[ ] Underline']);
  click(box, 5, 2);
  box.configure({ state: 'disabled' });
  click(box, 5, 1);
  press(box, ' ');
  expect([look(box).slice(1), command.mock.calls.length]).toEqual([['(x) Bold', '(x) Italic', '( ) Underline'], 3]);
});

describe('option menu', () => {
  const SYSTEMS = ['DOS', 'Linux', 'OS/2', 'Unix', 'VMS', 'Windows NT'];
  function example() {
    const command = vi.fn();
    const menu = new OptionMenu({ labelText: 'OS', command });
    menu.set(SYSTEMS, 'Linux');
    return { menu, command };
  }

  it('suits its longest entry unless it has a width', () => {
    const { menu } = example();
    expect(look(menu)).toEqual(['OS [Linux      v]']);
    menu.configure({ width: 4 });
    expect(look(menu)).toEqual(['OS [Lin~ v]']);
  });

  it('posts, passes over disabled entries, and calls back only on a change', () => {
    const { menu, command } = example();
    menu.set(SYSTEMS, 'Linux', ['OS/2']);
    press(menu, ' ', 'down');
    expect(look(menu, { height: 4 })).toEqual(['OS [Linux      v]', '    Linux', '   (OS/2)', '   >Unix']);
    press(menu, 'escape', ' ', 'enter');
    expect(command).not.toHaveBeenCalled();
    press(menu, ' ', 'd', 'enter', 'left');
    expect([menu.get(), command.mock.calls.length]).toEqual(['Windows NT', 2]);
    menu.set(SYSTEMS, menu.get());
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
    menu.configure({ state: 'disabled' });
    click(menu, 4, 0, { button: 'right' });
    press(menu, 'right');
    expect(look(menu)).toEqual(['OS (VMS        v)']);
  });
});

it('a tab set wraps at both ends, and gives the command the number', () => {
  const chosen = [];
  const tabs = new TabSet({ labels: ['One', 'Two', 'Three'], command: (index) => chosen.push(index) });
  press(tabs, 'left', 'right');
  expect(look(tabs)).toEqual(['[One] Two  Three']);
  click(tabs, 12, 0);
  tabs.configure({ state: 'disabled' });
  press(tabs, 'right');
  click(tabs, 1, 0);
  expect([chosen, look(tabs)]).toEqual([[2, 0, 2], ['(One)(Two)[Three]']]);
});
