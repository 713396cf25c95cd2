import { expect, test } from 'vitest';
import { TIME_LIMIT_S } from '../../../src/commands/calc/run.js';
import { openConsole } from '../../support/console.js';
import { egam } from '../../support/egam.js';
import { scratch } from '../../support/scratch.js';
import { openEngine } from '../../support/site.js';

test('egam exec gives text and value, and keeps variables between its commands', async () => {
  const cwd = scratch({ 'pair.tsv': 'detector theta phi gain offset\n1 90 0 1 0\n2 90 90 1 0\n' });
  const lines = ['CALC "v := [1, 2]"', 'CALC v/2', 'CALC ANGLE(1,2)/deg array=pair.tsv', 'CALC (1+-1)^2', 'CALC "1 +"'];
  const { stdout, status } = await egam(['exec', '--json', ...lines], { cwd });
  expect(stdout.trim().split('\n').map(JSON.parse).slice(1)).toMatchObject([
    { ok: true, result: { text: '[1/2, 1]', value: [0.5, 1] } },
    { ok: true, result: { text: '90', value: 90 } },
    { ok: true, result: { value: [1, 2], measured: true, notices: [expect.stringContaining('rough guide')] } },
    { ok: false, error: expect.stringContaining('column 4') },
  ]);
  expect(status).toBe(1);
});

test('a matrix is shown in aligned rows, and variables end with the login', async () => {
  const driver = await openConsole();
  await driver.command('CALC "m := [1, -200; x^2, 4]"');
  expect(driver.emulated.lines('DISPLAY').slice(0, 2)).toEqual([' [   1  -200 ]', ' [ x^2     4 ]']);
  await driver.command('CALC');
  expect(driver.emulated.text()).toContain('m := [1, -200; x^2, 4]');
  await driver.command('QUIT');
  await driver.login('crew');
  await driver.command('CALC m');
  expect(driver.emulated.lines('COMMAND')).toContain(' m');
});

test('a calculation that goes on is stopped at the time limit, and loses nothing', async () => {
  const { run, timers } = await openEngine();
  await run('CALC "kept := 7"');
  const endless = run('CALC "kept := 8; f(x) := g(x) + g(x); g(x) := DIF(TAN(TAN(TAN(x)))^9, x, 100); f(x)"');
  const ticking = setInterval(() => timers.advance((1000 * TIME_LIMIT_S) / 10), 20);
  await expect(endless.finally(() => clearInterval(ticking))).rejects.toThrow('No answer within 20 s');
  expect((await run('CALC kept')).value).toBe(7);
});
