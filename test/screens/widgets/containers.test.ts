import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { ButtonBox } from '../../../screens/widgets/button-box.js';
import { CheckBox } from '../../../screens/widgets/check-box.js';
import { Dialog } from '../../../screens/widgets/dialog.js';
import { layOutPanes, moveSash } from '../../../screens/widgets/paned-window.js';
import { Panes } from '../../../screens/widgets/panes.js';
import { TextEntry } from '../../../screens/widgets/text-entry.js';
import { Label } from '../../../screens/widgets/widget.js';
import { click, drag, look, press } from './support.js';

describe('paned window', () => {
  const sizes = (paning) => layOutPanes(paning).panes.map(({ size }) => size);

  it('shares by fractions, holds minimums, and squeezes panes ahead of a sash', () => {
    const paning = { fractions: [50, 30, 20], orient: 'horizontal', length: 102 };
    expect([sizes(paning), layOutPanes(paning).sashes]).toEqual([
      [50, 30, 20],
      [50, 81],
    ]);
    expect(sizes({ ...paning, minimums: [1, 1, 60] })).toEqual([25, 15, 60]);
    expect(moveSash({ ...paning, minimums: 10 }, 0, 75)).toEqual([75, 10, 15]);
    expect(moveSash({ ...paning, minimums: 10 }, 1, -5)).toEqual([10, 10, 80]);
  });

  it('always fills its length, and puts a sash where it is asked if the minimums allow', () => {
    const fractions = fc.array(fc.nat(100), { minLength: 2, maxLength: 6 });
    const holds = (fractions, length, wanted) => {
      const paning = { fractions, minimums: 3, orient: 'vertical', length };
      expect(sizes(paning).reduce((a, b) => a + b) + fractions.length - 1).toBe(length);
      expect(Math.min(...sizes(paning))).toBeGreaterThanOrEqual(3);
      const furthest = length - 4 * (fractions.length - 1);
      const moved = layOutPanes({ ...paning, fractions: moveSash(paning, 0, wanted) });
      expect(moved.sashes[0]).toBe(Math.max(3, Math.min(furthest, wanted)));
    };
    fc.assert(fc.property(fractions, fc.integer({ min: 24, max: 200 }), fc.nat(200), holds), { seed: 6 });
  });

  it('moves a sash by keys and by the mouse, as far as the minimums let it', () => {
    const panes = new Panes({ orient: 'vertical' });
    const room = { width: 22, height: 2 };
    for (const text of ['a', 'b', 'c']) panes.add(new Label(text), text === 'a' ? 4 : 1);
    panes.fraction(50, 30, 20);
    expect(look(panes, room)).toEqual(['a         +b     +c', '          |      |']);
    press(panes, 'left', 'left', 'tab', 'right');
    expect(panes.fraction()).toEqual([40, 45, 15]);
    drag(panes, [8, 1], [0, 1], {}, room);
    expect(panes.fraction()).toEqual([20, 65, 15]);
    panes.reset();
    expect(new Set(panes.fraction()).size).toBe(1);
    panes.configure({ orient: 'horizontal' });
    expect(look(panes, { width: 3, height: 8 }).join(' ')).toBe('a    -+- b -+- c');
  });
});

describe('text entry', () => {
  it('commits on every Enter, and on losing the focus only what Enter has not seen', () => {
    const seen = [];
    const entry = new TextEntry({
      labelText: 'Run',
      labelWidth: 6,
      width: 5,
      value: '1',
      command: (text) => seen.push(text),
    });
    entry.blur();
    press(entry, '2', 'enter', 'enter');
    entry.blur();
    press(entry, '3');
    entry.blur();
    press(entry, '4', 'escape');
    entry.blur();
    expect([seen, look(entry)]).toEqual([['12', '12', '123'], ['Run   [123  ]']]);
  });

  it('slides with its shifters, and cannot be changed when read-only', () => {
    const entry = new TextEntry({ width: 4, value: 'abcdefgh', shifters: true, readOnly: true });
    press(entry, 'x', 'backspace', 'home');
    expect(look(entry)).toEqual(['<abcd>']);
    click(entry, 5, 0);
    expect(look(entry)).toEqual(['<cdef>']);
    entry.configure({ readOnly: false });
    click(entry, 2, 0);
    press(entry, '-');
    expect(entry.get()).toBe('abc-defgh');
  });
});

describe('dialog', () => {
  function example() {
    const [commit, ok, onCancel] = [vi.fn(), vi.fn(), vi.fn()];
    const [entry, check, buttons] = [new TextEntry({ width: 3, command: commit }), new CheckBox(), new ButtonBox()];
    check.set([{ text: 'log', selected: false }]);
    buttons.add('OK', { command: ok });
    buttons.default('OK');
    const rows = [[new Label('Title')], [entry, new TextEntry({ width: 1, state: 'disabled' })], [check], [buttons]];
    return { dialog: new Dialog({ rows, onCancel }), entry, check, commit, ok, onCancel };
  }

  it('moves the focus round, which commits an entry, and presses the default on Enter', () => {
    const { dialog, entry, check, commit, ok, onCancel } = example();
    press(dialog, 'a', 'tab', ' ', 'enter', 'down', 'tab', 'b', 'escape', 'escape');
    expect([commit.mock.calls, check.get(0), ok.mock.calls.length, onCancel.mock.calls.length]).toEqual([
      [['a']],
      true,
      1,
      1,
    ]);
    expect([dialog.focused, look(dialog)]).toEqual([entry, ['Title', '[a  ]  ( )', '[x] log', '[[ OK ]]']]);
  });

  it('gives the focus to what is clicked, and keeps it in view', () => {
    const { dialog, check, commit } = example();
    press(dialog, 'a');
    click(dialog, 1, 2);
    expect([commit.mock.calls, dialog.focused]).toEqual([[['a']], check]);
    expect(look(dialog, { height: 2 })).toEqual(['[a  ]  ( )', '[x] log']);
  });
});
