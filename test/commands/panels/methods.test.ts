import { expect, it } from 'vitest';
import { framed, openPanel } from './support.js';

/** A panel with one widget, `w`. `call` runs script text in which `w(method, ...args)` calls it, and gives the result. */
async function withWidget(widget, handlers = '') {
  const panel = await openPanel(`${framed(`{ name: 'w', ${widget} }, { type: 'text', name: 'code' }`)}
    const w = (...args) => callWidget('w', ...args);
    function clickCode(code) { try { print('=' + JSON.stringify(eval(code) ?? null)); } catch (e) { print('=' + JSON.stringify(e.message.slice(0, 60))); } }
    ${handlers}`);
  async function call(code) {
    await panel.driver.press('C-e');
    await panel.driver.command(`CLICK t code "${code}"`);

    return JSON.parse(/^\s*=(.*)$/m.exec(panel.said())[1]);
  }
  return { ...panel, call };
}

it('a button box takes every form of index, hides and shows, and presses what can be pressed', async () => {
  const { call, display } = await withWidget(
    `type: 'buttons', buttons: ['Yes', 'No', { name: 'Maybe', state: 'disabled' }], default: 'Yes'`,
    'function clickDefault() { return WIDGET; }',
  );
  expect(await call(`w('hide', 'No'), [1, '1', 'end', 'default', 'M*', 'N?'].map((i) => w('index', i))`)).toEqual([
    1, 1, 2, 0, 2, 1,
  ]);
  expect(display()).toContain('[[ Yes ]] ( Maybe )');
  expect(await call(`w('index', 3)`)).toContain('out of range');
  expect(await call(`w('index', 'constructor')`)).toContain('Nothing matches');
  expect(await call(`[w('invoke'), w('invoke', 'Maybe'), w('invoke', 1)]`)).toEqual(['Yes', null, 'No']);
  await call(`w('show', 1), w('default', 'No')`);
  expect(display()).toContain('[ Yes ] [[ No ]] ( Maybe )');
  expect(await call(`w('constructor')`)).toContain('has no method');
});

it('check buttons are inserted, selected and deleted', async () => {
  const { call, display } = await withWidget(`type: 'checks', items: ['Bold', 'Italic', 'Underline']`);
  await call(`w('select', 'end'), w('insert', 'I*', 'big'), w('select', 1)`);
  expect(await call(`[getValue('w'), w('selectionIncludes', 'Bold')]`)).toEqual([['big', 'Underline'], false]);
  await call(`w('deselect', 'big'), w('delete', 'Bold')`);
  expect(display().match(/\[[ x]\] \w+/g)).toEqual(['[ ] big', '[ ] Italic', '[x] Underline']);
});

it('a menu has its indexes, ranges and orders', async () => {
  const { call, driver } = await withWidget(`type: 'menu', items: []`);
  expect(await call(`['end', 'select'].map((i) => w('index', i))`)).toEqual([-1, -1]);
  await call(
    `w('insert', 'end', 'Unix', 'VMS', 'Linux', ['OS/2', 'Windows NT', 'DOS']), w('sort'), w('select', 'Linux')`,
  );
  expect(await call(`[w('index', 'select'), w('get', 'W*'), w('get', 0, 'O*')]`)).toEqual([
    1,
    'Windows NT',
    ['DOS', 'Linux', 'OS/2'],
  ]);
  await call(`w('sort', 'decreasing'), w('insert', 1, 'BSD'), w('delete', 'VMS', 'OS/2')`);
  expect(await call(`[w('get', 0, 'end'), w('index', 'select')]`)).toEqual([['Windows NT', 'BSD', 'Linux', 'DOS'], 2]);
  expect(await call(`w('delete', 'select'), getValue('w')`)).toBe('Windows NT');
  await call(`w('disable', 1, 'end'), w('enable', 'DOS')`);
  await driver.press('Right');
  expect(await call(`getValue('w')`)).toBe('DOS');
});

it('a list keeps its selection through inserts and deletes, and brings an item into view', async () => {
  const { call, display } = await withWidget(
    `type: 'list', h: 3, selectMode: 'multiple', items: [0, 1, 2, 3, 4, 5].map((n) => 'item' + n)`,
  );
  await call(`w('select', 2, 4), w('deselect', 3), w('insert', 0, 'first'), w('delete', 1, 2)`);
  expect(await call(`[getValue('w'), w('curSelection'), w('size')]`)).toEqual([['item2', 'item4'], [1, 3], 5]);
  await call(`w('insert', 5, 'last'), w('see', 'end')`);
  expect(display().match(/(item\d|last)(?= )/g)).toEqual(['item4', 'item5', 'last']);
  expect(await call(`w('sort', 'integer')`)).toContain('cannot be sorted as a number');
  expect(await call(`setWidget('w', { selectMode: 'single' }), w('select', 0, 1)`)).toContain('only one item');
  expect(await call(`w('clear'), w('delete', 0, 'end'), [w('size'), w('get', 0, 'end'), getValue('w')]`)).toEqual([
    0,
    [],
    [],
  ]);
});

it('tabs turn and wrap at both ends', async () => {
  const { call } = await withWidget(
    `type: 'tabs', pages: ['One', 'Two', 'Three'].map((label) => ({ label, rows: [] }))`,
  );
  expect(
    await call(`[['select', 'Th*'], ['next'], ['prev'], ['prev']].map((m) => (w(...m), w('index', 'select')))`),
  ).toEqual([2, 0, 2, 1]);
});

it('panes have fractions that must fit them', async () => {
  const { call } = await withWidget(`type: 'panes', h: 5, panes: [{ rows: [] }, { rows: [] }]`);
  expect(await call(`w('fraction', 70, 30), w('fraction')`)).toEqual([70, 30]);
  expect(await call(`w('fraction', 50, 60)`)).toContain('add up to 100');
  expect(await call(`w('fraction', 50, 30, 20)`)).toContain('2 percentages');
  expect(await call(`w('reset'), w('fraction')`)).toEqual([50, 50]);
});
