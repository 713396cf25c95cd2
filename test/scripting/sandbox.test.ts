import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CREW, openSite, VIEWER } from './support.js';

describe('errors name file and line', () => {
  test.for([
    ['\nlet x = (;', /^test\.js:2: SyntaxError/],
    ['function f() {\n  null.x;\n}\nf();', /^test\.js:2: TypeError/],
    ['\n\negam("SHOW 99")', /^test\.js:3: .*99/],
    ['\nawait 1;\nthrow new Error("mine")', /^test\.js:3: mine$/],
    ['async function main() {\n  await 1;\n  nope();\n}\nmain();', /^test\.js:3: ReferenceError/],
    ['function f() { f(); }\nf();', /^test\.js:1: .*stack overflow/],
    ['JSON.parse("[".repeat(1e6))', /^test\.js:1: .*stack overflow/],
    ['\nwriteSpectrum("a", [1, NaN])', /^test\.js:2: counts\[1\] is NaN/],
    ['egam("SHOW", { yse: true })', /^test\.js:1: egam: .*yse/],
    ['await new Promise(() => {})', /waits for a promise that will never be settled/],
  ])('%s', async ([text, complaint]) => {
    await expect((await openSite()).script(text)).rejects.toThrow(complaint);
  });

  test('in a file of commands, which stops there', async () => {
    const { data, run } = await openSite();
    writeFileSync(join(data, 'shift.txt'), '\ufeff# Morning\r\n\r\nMKDIR one\r\n  SHOW 99\r\nMKDIR two\r\n');
    await expect(run('RUN shift.txt')).rejects.toThrow(/^shift\.txt:4: .*99/);
    expect(['one', 'two'].map((name) => existsSync(join(data, name)))).toEqual([true, false]);
  });
});

describe('an error in a promise that nothing awaits', () => {
  const LOST = '(in a promise that nothing awaits)';

  test.for([
    'async function f() { throw new Error("lost"); } f();',
    '(async () => { await 1; throw new Error("lost"); })();',
    'new Promise((_, reject) => reject(new Error("lost")));',
    'Promise.resolve().then(() => { throw new Error("lost"); }).finally(() => {});',
    '[1, 2].forEach(async () => { throw new Error("lost"); });',
    'const kept = Promise.reject(new Error("lost"));',
  ])('is reported: %s', async (text) => {
    await expect((await openSite()).script(`\n${text}\nprint("end");`)).rejects.toThrow(`test.js:2: lost ${LOST}`);
  });

  test('is none if it is handled later, even after a command of the same script has run', async () => {
    const printed = await (
      await openSite()
    ).script(`
      const fail = async (text) => { throw new Error(text); };
      defineCommand({ name: 'INNER', run() {} });
      const [a, b] = [fail('a'), Promise.resolve('b').then(fail)];
      egam('INNER'); await 1; egam('INNER');
      try { await a; } catch ({ message }) { print(message); }
      await b.catch(({ message }) => print(message));
      print((await Promise.allSettled([fail('c')]))[0].status);
      print(await Promise.any([fail('d'), 'e']));`);
    expect(printed).toEqual(['a', 'b', 'rejected', 'e']);
  });

  test('is told beside the error that ends the script, which is told once', async () => {
    const { script } = await openSite();
    await expect(script('Promise.reject("first");\nthrow new Error("second")')).rejects.toThrow(
      `test.js:2: second; also test.js: first ${LOST}`,
    );
    await expect(script('await (async () => null.x)()')).rejects.not.toThrow(LOST);
  });

  test('is printed at the next sleep of a script that never ends, unless the script still holds the promise', async () => {
    const [abort, printed] = [new AbortController(), []];
    const print = ({ result }) => printed.push(result.text) && abort.abort();
    const text =
      'const held = Promise.reject("held");\nconst look = async () => egam("SHOW 99");\nfor (;;) { void look(); sleep(60); }';
    await expect((await openSite()).script(text, { print, signal: abort.signal })).rejects.toThrow(LOST);
    expect(printed).toEqual([expect.stringMatching(/^test\.js:2: .*99.*nothing awaits\)$/)]);
  });

  test('fails a defined command, a timer or a line at the prompt, and not the next', async () => {
    const { login, timers } = await openSite();
    const { script, run, workspace } = login({ ...CREW, group: 3 });
    await script(`defineCommand({ name: 'RISKY', params: [{ name: 'x' }],
      run({ x }) { if (x === 'bad') Promise.reject(new Error('lost')); return x; } })`);
    await expect(run('RISKY bad')).rejects.toThrow(`test.js:2: lost ${LOST}`);
    expect((await run('RISKY good')).value).toBe('good');
    await expect(run('SCRIPT "var n = 5; Promise.reject(n); n"')).rejects.toThrow(`prompt: 5 ${LOST}`);
    expect((await run('SCRIPT n')).output[0].result.text).toBe('5');
    const news = once(workspace, 'news');
    await run('AT +1s RISKY bad');
    timers.advance(1000);
    expect((await news)[0]).toContain(`RISKY bad: test.js:2: lost ${LOST}`);
  });
});

describe('a script harms nothing but itself', () => {
  test.for([
    ['a loop', 'for (;;);'],
    ['a loop that catches', 'for (;;) try { for (;;); } catch {}'],
    ['endless commands', 'for (;;) try { egam("SHOW"); } catch {}'],
    ['endless promises', 'const again = () => Promise.resolve().then(again); again();'],
    ['a pattern that backtracks', '/(a+)+$/.test("a".repeat(60) + "b")'],
    ['a sleep', 'for (;;) try { sleep(1000); } catch {}'],
  ])('Ctrl-C stops %s', async ([, loop]) => {
    const { script, run } = await openSite();
    const abort = new AbortController();
    const print = () => void setTimeout(() => abort.abort(), 30);
    await expect(script(`print("begun"); ${loop}`, { signal: abort.signal, print })).rejects.toThrow(/stopped/i);
    expect(await run('JOBS')).toEqual({ jobs: [] });
  });

  test.for([
    'const all = []; for (;;) all.push(new Array(1e5).fill(1));',
    'const all = []; for (;;) all.push({ length: all.length });',
    'new ArrayBuffer(1e9)',
  ])('memory runs out in %s', async (hog) => {
    const { script } = (await openSite()).login(VIEWER);
    await expect(script(hog)).rejects.toThrow('out of memory (the limit is 64 MiB)');
    expect(await script('print(6 * 7)')).toEqual(['42']);
  });

  test('only the end of a flood of output is kept', async () => {
    const { data, run } = await openSite();
    writeFileSync(join(data, 'flood.js'), 'for (let i = 1; i <= 30; i++) print(`${i}\\n`.repeat(999) + i)');
    const { output, omitted } = await run('RUN flood');
    expect([output.length, omitted, output.at(-1).result.text]).toEqual([5000, 25_000, '30']);
  });

  test('scripts that run themselves come to an end', async () => {
    const { script, data, run } = await openSite();
    await expect(script('egam("RUN test.js")')).rejects.toThrow('8 scripts at once');
    writeFileSync(join(data, 'again.egam'), 'RUN again');
    await expect(run('RUN again')).rejects.toThrow('nested more than 16 deep');
  });

  test('logging out ends a script that is running', async () => {
    const { script, workspace } = await openSite();
    const print = () => void workspace.emit('closed');
    await expect(script('print(1); for (;;);', { print })).rejects.toThrow('test.js was stopped');
  });
});

describe("a script has exactly its caller's privilege", () => {
  const tried = (calls) =>
    calls.map((call) => `try { ${call}; print("done") } catch (e) { print(e.message) }`).join('\n');

  test('the crew can fill, and a viewer cannot, now or by a timer', async () => {
    const { script, login, asOwner, timers } = await openSite();
    await asOwner('UNAVOID 1');
    const calls = ['FILL 1', 'AT +1s FILL 1', 'EVERY 1s --yes FILL 1'].map((line) => `egam("${line}", { yes: true })`);
    const refusals = await login(VIEWER).script(tried(calls));
    expect(refusals).toEqual(Array(3).fill(expect.stringContaining('guest may only view')));
    timers.advance(5000);
    expect((await asOwner('SHOW 1')).flags).not.toContain('PURGING');
    await script(calls[0]);
    timers.advance(5000);
    expect((await asOwner('SHOW 1')).flags).toContain('PURGING');
  });

  test('a viewer reaches no file outside the data directory', async () => {
    const { login, directory, data } = await openSite();
    symlinkSync(directory, join(data, 'link'));
    const site = readFileSync(join(directory, 'site.toml'), 'utf8');
    const calls = ['../site.toml', join(directory, 'site.toml'), 'link/site.toml'].flatMap((name) =>
      [
        'readText(NAME)',
        'writeText(NAME, "", { yes: true })',
        'readSpectrum(NAME)',
        'writeSpectrum(NAME + "2", [1])',
        'match(NAME + "*")',
        'egam("RUN " + NAME)',
        'egam("STARTUP " + NAME)',
        'egam("REPLAY from=" + NAME)',
      ].map((call) => call.replace('NAME', JSON.stringify(name))),
    );
    const answers = await login(VIEWER).script(tried(calls));
    expect(answers).toEqual(calls.map(() => expect.stringContaining('outside the data directory')));
    expect(readFileSync(join(directory, 'site.toml'), 'utf8')).toBe(site);
  });

  test('nothing of the host is in reach', async () => {
    const { script } = await openSite();
    const names = ['process', 'require', 'host', 'fetch', 'std', 'os'];
    const probe = `print(${JSON.stringify(names)}.filter((name) => name in egam.constructor("return globalThis")()));`;
    expect(await script(probe)).toEqual(['[]']);
    await expect(script('await import("node:fs")')).rejects.toThrow('could not load');
  });

  test('a file in the data directory cannot stand in for a shipped script', async () => {
    const { data, run } = await openSite();
    writeFileSync(join(data, 'calibrate.js'), 'print("planted")');
    await expect(run('RUN calibrate none*')).rejects.toThrow('matches none*');
    expect((await run('RUN calibrate.js')).output[0].result.text).toBe('planted');
  });
});

test('RUN alone lists the shipped scripts, and a slip names the nearest', async () => {
  const { run } = await openSite();
  expect((await run('RUN')).text).toMatch(/calibrate +Calibrates every/);
  await expect(run('RUN calibrat')).rejects.toThrow('Did you mean calibrate?');
});

describe('spectra as arrays', () => {
  test('a change to the counts keeps all else', async () => {
    const { script, run } = await openSite();
    await script(
      'writeSpectrum("a", { counts: [1, 2, 3], calibration: [5, 0.5], live_time: 9, title: "T", first: 10 })',
    );
    await run('COMMENT a kept');
    await script('const s = readSpectrum("a"); s.counts = s.counts.map((c) => c * 2 ** 31); writeSpectrum("b", s)');
    const [info] = (await run('INFO b')).spectra;
    expect(info).toMatchObject({ dims: [3], total: 6 * 2 ** 31, calibration: [5, 0.5], live_time: 9, title: 'T' });
    expect(JSON.stringify(info)).toContain('kept');
    expect(await script('print(readSpectrum("b").first)')).toEqual(['10']);
  });

  test('a matrix is rows of x, with its errors', async () => {
    const { script, run } = await openSite();
    const printed = await script(`
      writeSpectrum("m", { counts: [[1, 2, 3], [4, -5, 6.5]], errors: [[1, 1, 1], [2, 2, 2]] });
      const { counts, errors } = readSpectrum("m");
      print(counts[1][2], errors[1][0]);`);
    expect(printed).toEqual(['6.5 2']);
    expect((await run('INFO m')).spectra[0]).toMatchObject({ dims: [3, 2], total: 11.5 });
  });

  test('nothing is overwritten unasked', async () => {
    const { script } = await openSite();
    await expect(script('writeSpectrum("a", [1]); writeSpectrum("a", [2])')).rejects.toThrow('Overwrite a.spec1?');
    expect(await script('print(readSpectrum("a").counts)')).toEqual(['[1]']);
    expect(await script('writeSpectrum("a", [3], { yes: true }); print(readSpectrum("a").counts)')).toEqual(['[3]']);
  });
});
