import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hashPassword } from '../../src/access/users.js';
import { packageFile } from '../../src/common/package.js';
import { openConsole } from '../support/console.js';
import { scratch } from '../support/scratch.js';

async function openWith(files = {}, options = {}) {
  const directory = scratch(files);
  const driver = await openConsole({ directory, ...options });
  const sees = (text) => expect(driver.emulated.text()).toMatch(text);
  const does = async (...lines) => {
    for (const line of lines) await driver.command(` ${line}`);
  };
  return { driver, directory, sees, does, read: (name) => readFileSync(join(directory, name), 'utf8') };
}

const SPECTRA = `for (const n of [1, 2, 3]) writeSpectrum("ge" + n, Array(100).fill(n));`;

describe('a command that a script defines', () => {
  const [, example] = /```js\n(defineCommand[^`]*?(?:`[^`\n]*`[^`]*?)*)```/.exec(
    readFileSync(packageFile('docs', 'scripts.md'), 'utf8'),
  );

  test('is in the menu, completes, has help and checks its arguments', async () => {
    const { driver, sees, does } = await openWith({ 'own.js': SPECTRA + example });
    await does('TAB SPECTRA', 'RUN own');
    sees('TOTal');
    await driver.type(' tot\t');
    sees(/crew> +TOTAL/);
    await driver.press('Ctrl-X');
    await does('HELP TOTAL');
    sees(/Syntax: TOTAL spectrum \[above\] \[per=channel\|spectrum\][^]*Adds the counts/);
    await does('TOTAL ge2 -1');
    sees('Give above as a whole number from 0, not "-1"');
    await does('TOT ge2 90 per=spectrum');
    sees('20 counts');
  });

  test('prompts for an argument with its default, which a script takes unasked', async () => {
    const { driver, sees, does } = await openWith({
      'own.js': SPECTRA + example,
      'use.js': 'print(egam("TOTAL ge3").value)',
    });
    await does('RUN own', 'TOTAL ge2');
    sees(/From which channel\?\s+crew> TOTAL ge2 0/);
    await driver.press('Enter');
    sees('200 counts');
    await does('RUN use');
    sees('300 counts');
  });

  test('cannot replace a built-in one, and goes with its script', async () => {
    const { sees, does } = await openWith({
      'bad.js': 'defineCommand({ name: "fill", run() {} })',
      'own.js': 'defineCommand({ name: "HI", run: () => "hello" })',
    });
    await does('RUN bad');
    sees('bad.js:1: FILL is a built-in command');
    await does('RUN own', 'RUN own', 'JOBS');
    sees(/^ +3 {2}own\.js\s+crew: HI\n\n/m);
    await does('KILL 3', 'HI');
    sees('"HI" is not');
  });
});

test('a question in a script goes to the user', async () => {
  const { driver, sees, does, read } = await openWith({
    'a.txt': 'old',
    'w.js': 'writeText("a.txt", "new"); print("after")',
  });
  await does('RUN w');
  sees('Overwrite a.txt?');
  await driver.press('n');
  sees('w.js:1: Overwrite a.txt? Not done');
  expect(read('a.txt')).toBe('old');
  await does('RUN w');
  await driver.press('y');
  sees('after');
  expect(read('a.txt')).toBe('new');
});

test('a script that sleeps leaves the prompt free, and Ctrl-C ends it', async () => {
  const { driver, sees, does } = await openWith({
    'slow.js': 'for (let n = 1; ; n++) {\n print("tick", n);\n sleep(10);\n}',
  });
  await does('RUN slow');
  await driver.advance(10_000);
  sees(/tick 1\s+tick 2/);
  await does('JOBS');
  sees(/slow\.js\s+crew: running/);
  await driver.press('Ctrl-C');
  await driver.advance(0);
  await expect.poll(() => driver.emulated.text()).toMatch('slow.js:3: stopped');
});

describe('macros', () => {
  async function recorded() {
    const opened = await openWith({ 'make.js': SPECTRA });
    await opened.does('RUN make', 'TAB SPECTRA');
    await opened.driver.press('Ctrl-R');
    opened.sees('crew (recording)>');
    await opened.does('op ge1', 'nonsense');
    await opened.driver.press('l');
    await opened.driver.click({ x: 40, y: 8 });
    await opened.does('COPY ge1 "ge1 copy"');
    await opened.driver.press('Ctrl-R');
    return opened;
  }
  const copies = (directory) => [1, 2, 3].map((n) => existsSync(join(directory, `ge${n} copy.spec1`)));

  test('hold what was typed, pressed and clicked, and no mistakes', async () => {
    const { does, read } = await recorded();
    await does('MACRO mine');
    expect(read('mine.egam')).toMatch(/^USEBOXES\nOPEN ge1\nSCALE\nMARKER \d+\nCOPY ge1 "ge1 copy"\n$/);
  });

  test('replay over a pattern, and carry on past a failure', async () => {
    const { driver, does, sees, directory } = await recorded();
    await does('REPLAY ge?');
    await driver.press('n');
    sees('It failed on 1 of 3 spectra');
    expect(copies(directory)).toEqual([true, true, true]);
    await does('TAB SPECTRA', 'BOX 2');
    sees(/1 box/);
  });

  test.for(['RUN mine.js ge2 ge3', 'REPLAY ge2 ge3 from=mine.egam'])('run from a file: %s', async (line) => {
    const { does, directory } = await recorded();
    await does('MACRO mine.js', 'MACRO mine', line);
    expect(copies(directory)).toEqual([true, true, true]);
  });

  test('keep typed text as text in JavaScript', async () => {
    const { driver, does, sees } = await openWith({ 'make.js': SPECTRA });
    const title = '`${print(1)}\\';
    await does('RUN make', 'RECORD', `TITLE ge1 ${title}`, 'RECORD', 'MACRO m.js', 'RUN m.js ge2', 'INFO ge2');
    sees(title);
    expect(driver.emulated.text()).toContain('ge2.spec1');
  });
});

test('a start-up script binds keys for its own user alone', async () => {
  const { driver, does, sees } = await openWith({ 'keys.txt': 'BIND F5 SH 12\n' });
  await does('BIND x SHOW');
  sees('"x" cannot be bound');
  await does('STARTUP keys.txt', 'QUIT');
  await driver.login('guest');
  await does('BIND');
  sees('No key is bound');
  await does('QUIT');
  await driver.login('crew');
  sees('F5 now runs SHOW 12');
  await driver.press('F5');
  sees('Position 12');
});

test.for(['xterm', 'dumb'])('group 3 logs in to the script prompt on %s', async (term) => {
  const { driver, sees } = await openWith({}, { user: null, term });
  driver.engine.users.put([{ name: 'root', group: 3, hash: hashPassword('root', 4), keys: [] }]);
  await driver.login('root');
  for (const line of ['const twice = (x) => {', 'return x > 0 ? 2 * x : "("', '}', 'twice(21)'])
    await driver.command(line);
  sees(/js> twice\(21\)\s+42/);
  await driver.command('egam("SHOW 12").position + 1');
  sees(/^13/m);
  await driver.command('show 30');
  sees('Position 30');
  await driver.command('SCRIPT');
  sees('root>');
});

test('the script prompt is for group 3 only', async () => {
  const { does, sees } = await openWith();
  await does('SCRIPT "1"');
  sees('for users of group 3');
});
