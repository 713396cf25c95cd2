import { describe, expect, it } from 'vitest';
import { UserError } from '../../src/common/errors.js';
import { message, withForm } from '../../src/syntax/outcome.js';
import { anyOf, required, text } from '../../src/syntax/params.js';
import { addCommand } from '../screens/widgets/probes.js';
import { keys, openConsole } from '../support/console.js';

describe('a question', () => {
  it('has buttons, of which the default is No', () =>
    keys(`
      terminal vt100
      login
      command avoid a
      expect "[ Yes ] [[ No ]]" in COMMAND
      expect "[[ No ]]" inverse
      press Enter
      expect "Not done"
      command avoid a
      press Left
      expect "[ Yes ]" inverse
      press Enter
      expect "1-5: avoided"
    `));

  it('waits on its tab while another is used, but not beyond its time', () =>
    keys(`
      login
      command avoid a
      press F4
      expect "[LOG]" in INFO
      expect not "Confirm"
      command who
      press F1
      expect "Confirm"
      press F4
      advance 30s
      press F1 y
      expect "crew> y"
    `));
});

describe('an option panel', () => {
  async function openPanel(options = {}) {
    const state = { grid: ['OFF'], style: ['steps'], factor: ['2'], show: ['a b'] };
    addCommand('PUT', {
      params: { name: required(text('name')), words: anyOf(text('word')) },
      run({ name, words }) {
        if (words[0] === '2x') throw new UserError('Not a factor');
        state[name] = words;
        return message('');
      },
    });
    const form = () =>
      state.gone
        ? undefined
        : {
            title: 'Looks',
            fields: [
              { kind: 'check', label: 'Grid', value: state.grid[0] === 'ON', command: 'PUT grid {}' },
              {
                kind: 'menu',
                label: 'Style',
                value: state.style[0],
                choices: ['steps', 'dots'],
                command: 'PUT style {}',
              },
              { kind: 'text', label: 'Factor', value: state.factor[0], command: 'PUT factor {}' },
              {
                kind: 'list',
                label: 'Show',
                value: state.show,
                choices: ['a b', 'c'],
                several: true,
                command: 'PUT show {}',
              },
            ],
          };
    addCommand('LOOKS', { run: () => withForm(message(''), form) });
    const driver = await openConsole(options);
    await driver.press('F4');
    await driver.command('looks');
    return { driver, state };
  }

  it('runs a command for each change, from the keys of a VT100', async () => {
    const { driver, state } = await openPanel({ term: 'vt100' });
    await driver.press('Space', 'Down', 'Right', 'Down', '5', 'Tab', 'Down', 'Space');
    expect(state).toEqual({ grid: ['ON'], style: ['dots'], factor: ['25'], show: ['a b', 'c'] });
    expect(driver.emulated.text('DISPLAY')).toMatch(/\| \[x\] Grid\n.*\| Style +\[dots +v\]/);
    await driver.press('Esc');
    expect(driver.emulated.text()).not.toContain('Looks');
  });

  it('follows typed commands, takes back a refused value, waits on its tab and goes with its subject', async () => {
    const { driver } = await openPanel();
    await driver.command('put grid ON');
    await driver.press('Down', 'Down', 'x', 'Enter');
    expect(driver.emulated.text()).toMatch(/\[x\] Grid.*Factor \[2 +\].*Not a factor/s);
    await driver.press('F1');
    expect(driver.emulated.text()).not.toContain('Looks');
    await driver.press('F4', 'Up');
    expect(driver.emulated.text()).toContain('Looks');
    await driver.command('put gone yes');
    expect(driver.emulated.text()).not.toContain('Looks');
  });

  it('takes the mouse', async () => {
    const { driver, state } = await openPanel();
    for (const word of ['Grid', 'steps', 'dots', 'a b', '[[ Close']) await driver.click(word);
    expect(state).toMatchObject({ grid: ['ON'], style: ['dots'], show: [] });
    expect(driver.emulated.text()).not.toContain('Looks');
  });
});

describe('the line of keys', () => {
  it('gives one key to different commands in different states', async () => {
    let on = false;
    for (const [name, wanted] of [
      ['LIGHT', false],
      ['DOUSE', true],
    ]) {
      const run = () => ((on = !wanted), message(`did ${name}`));
      addCommand(name, { keys: [{ key: '%', args: '', hint: `% ${name}`, when: () => on === wanted }], run });
    }
    await keys(`
      login
      press F4 %
      expect "did LIGHT"
      expect "% DOUSE"
      expect not "% LIGHT"
      press %
      expect "did DOUSE"
    `);
  });

  it.each([
    [12, 1],
    [40, 3],
  ])('lists %i keys at 80x24 on %i page(s)', async (count, pages) => {
    const hints = Array.from({ length: count }, (_, index) => `key ${index + 10}.`);
    addCommand('MANY', {
      menus: ['SPY'],
      keys: hints.map((hint) => ({ key: hint, args: '', hint })),
      run: () => message(''),
    });
    const driver = await openConsole();
    await driver.press('F3');
    let seen = '';
    for (let page = 0; page < pages; page++) {
      seen += driver.emulated.text('COMMAND');
      await driver.press('Ctrl-V');
    }
    expect(hints.filter((hint) => !seen.includes(hint))).toEqual([]);
    expect(seen.includes('^V more')).toBe(pages > 1);
  });
});
