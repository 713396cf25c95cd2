import { describe, expect, it } from 'vitest';
import { ECHO, framed, openPanel } from './support.js';

describe("a script's widgets", () => {
  it('all work by key on a VT100, and give their values to the script', async () => {
    const { driver, said, display } = await openPanel(
      framed(`
        [{ type: 'check', name: 'grid' }, { type: 'menu', name: 'mode', items: ['a', 'b', 'c d'], disabledItems: ['b'] }],
        { type: 'gauge', name: 'knob', value: 0.2, max: 1, step: 0.1 },
        [{ type: 'checks', name: 'opts', items: ['x', 'y'] },
         { type: 'list', name: 'runs', items: [1, 2, 3], selectMode: 'multiple', h: 3 }],
        { type: 'tabs', name: 'book', pages: [
          { label: 'One', rows: [{ type: 'label', value: 'first page' }] },
          { label: 'Two', rows: [{ type: 'panes', name: 'split', orient: 'vertical', w: 21, h: 2, panes: [
            { rows: [{ type: 'label', value: 'west' }] }, { rows: [{ type: 'button', name: 'East' }] }] }] }] }`) +
        ECHO,
      { term: 'vt100' },
    );
    for (const [keys, heard] of [
      ['Space', '<grid true>'],
      ['Tab Right', '<mode "c d">'],
      ['Tab Right', '<knob 0.3>'],
      ['Tab Down Space', '<opts ["y"]>'],
      ['Tab Space Down Down Space', '<runs ["1","3"]>'],
      ['Enter', '<runs:choose ["1","3"]>'],
      ['Tab Right', '<book "Two">'],
      ['Tab Right', '<split [55,45]>'],
      ['Tab Enter', '<East undefined>'],
    ]) {
      await driver.press(...keys.split(' '));
      expect(said()).toContain(heard);
    }
    expect(display()).toMatch(/west {7}\+\[ East \]/);
    expect(display()).not.toContain('first page');
  });

  it('follow CLICK, which refuses what a user could not do', async () => {
    const { driver, said, display } = await openPanel(
      framed(`{ type: 'menu', name: 'mode', items: ['a', 'b'] }, { type: 'text', name: 'fixed', deaf: 'T' },
        { type: 'buttons', state: 'disabled', buttons: ['Go'] }, { type: 'gauge', name: 'level' }`) + ECHO,
    );
    for (const [words, answer] of [
      ['MODE B', '<mode "b">'],
      ['mode z', 'mode has no "z"'],
      ['fixed 1', 'read-only'],
      ['go', 'go is disabled'],
      ['level 3', 'only shows'],
      ['nothing', 'no widget "nothing"'],
    ]) {
      await driver.command(`CLICK t ${words}`);
      expect(said()).toContain(answer);
    }
    expect(display()).toContain('mode [b v]');
  });

  it('draw a gauge and bars in proportion, and a diagram whose parts the mouse picks', async () => {
    const { driver, said, display } = await openPanel(
      framed(`{ type: 'gauge', name: 'g', label: '', w: 29, value: 25 },
        { type: 'bars', name: 'b', w: 11, h: 7, bars: [{ name: 'p', value: 4 }, { name: 'q', value: 2, mark: '!' }] },
        { type: 'diagram', name: 'd', parts: [{ x: 0, y: 0, text: 'pump', name: 'p' }, { x: 4, y: 0, text: '─┬─' },
          { x: 7, y: 0, text: 'tank', name: 't' }] }`) + ECHO,
      { abilities: { unicode: false } },
    );
    expect(display()).toContain('[#####...............]     25');
    expect(display()).toMatch(/ 4\|# {3}.*\n.* \|# {3}.*\n.* \|# # .*\n.* \|# # .*\n.* 0\+--!-/);
    expect(display()).toContain('pump-+-tank');
    await driver.click('tank');
    expect(said()).toContain('<d "t">');
    await driver.press('Left', 'Enter');
    expect(said()).toContain('<d:choose "p">');
  });

  it.each([
    [`{ type: 'label', x: 1, y: 1 }, { type: 'label' }`, 'cannot be mixed'],
    [`{ type: 'text', name: 'A' }, { type: 'check', name: 'a' }`, 'Two widgets are named a'],
    [`{ type: 'dial', name: 'a' }`, 'give one of label'],
    [`{ type: 'text', name: 'a', widht: 3 }`, 'widht'],
    [`...Array(4).fill(Array(50).fill({ type: 'label' }))`, '150 widgets'],
  ])('are refused, with the line, for %s', async (rows, why) => {
    const { said, display } = await openPanel(framed(rows));
    expect(said().replace(/\n/g, '')).toContain(why);
    expect(said()).toContain('t.js:1:');
    expect(display()).not.toContain('[x]');
  });

  it('cannot act on the terminal', async () => {
    const { driver, display } = await openPanel(
      framed(`{ type: 'label', value: 'a\\x1b]0;b\\x07c' }`, `title: '\\x1b[5m',`),
    );
    expect(display()).toContain('a ]0;b c');
    expect(driver.output).not.toContain('\x1b]0;');
  });
});

describe('the text widget', () => {
  it('is placed, labelled and aligned as it is told', async () => {
    const { driver } = await openPanel(
      framed(`{ type: 'text', name: 'TXT', x: 3, y: 1, w: 4, valuex: '8c', value: 'ab', size: 'L' },
        { type: 'text', name: 'b', label: 'Long', x: 3, y: 2, w: 4, valuex: 8, shifters: 'T' }`),
    );
    expect(driver.emulated.find('TXT     [ab  ]')).toEqual({ x: 2 + 3, y: 3 + 1 });
    expect(driver.emulated.find('Long    <    >')).toEqual({ x: 2 + 3, y: 3 + 2 });
  });

  it('reports on Enter and on being left after an edit, to its command rather than to click', async () => {
    const { driver, said } = await openPanel(
      framed(`{ type: 'text', name: 'a' }, { type: 'text', name: 'b', command: (text) => print('own ' + text) }`) +
        ECHO,
    );
    await driver.type('x=1 "q"?\r');
    expect(said()).toContain('<a "x=1 \\"q\\"?">');
    await driver.type('\tzz');
    expect(said()).toContain('<a ');
    await driver.press('Tab');
    expect(said()).toContain('own zz');
    await driver.type('!');
    await driver.press('C-e');
    expect(said()).toContain('?!">');
  });

  it('gives up the keys to the command line on Ctrl-E', async () => {
    const { driver, display } = await openPanel(framed(`{ type: 'text', name: 'a' }`));
    await driver.press('C-e');
    await driver.command('CLICK t a typed');
    expect(display()).toContain('a [typed');
  });
});
