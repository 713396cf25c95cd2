import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ownerOnConsole } from '../../src/access/caller.js';
import { errorsOf } from '../../src/cli/check.js';
import { packageFile } from '../../src/common/package.js';
import { readSpectra } from '../../src/scripting/programs/read-spectra.js';
import { spectrumText } from '../../src/scripting/programs/spectrum-text.js';
import { passedForm, SpectraRead } from '../../src/scripting/spectrum-exchange.js';
import { newSpectrum } from '../../src/spectra/spectrum.js';
import { startEgam } from '../support/egam.js';
import { edit, newSite } from '../support/site.js';
import { CREW, openSite, VIEWER } from './support.js';

const OWNER = ownerOnConsole('test');
const manual = readFileSync(packageFile('docs', 'scripts.md'), 'utf8');
const example = (start) => manual.split(/```\w*\n/).find((block) => block.startsWith(start));
const tried = (...calls) =>
  calls.map((call) => `try { print(runProgram(${call}).stdout.trim()) } catch (e) { print(e.message) }`).join('\n');

/** A process that nobody has waited for is dead too. */
function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test("the manual's examples run, and give what arithmetic says", async () => {
  const directory = newSite(example('[programs.subtract]'));
  mkdirSync(join(directory, 'scripts'));
  writeFileSync(join(directory, 'scripts', 'subtract.py'), example('# scripts/subtract.py'));
  const { data, login, run, script } = await openSite(directory);
  for (const name of ['half', 'net']) writeFileSync(join(data, `${name}.js`), example(`// ${name}.js`));
  const facts = { title: 'Co-60', first: 10, calibration: [5, 0.5], live_time: 300, real_time: 310 };
  await script(`writeSpectrum('ge1', { counts: [4, 9, 16], ...${JSON.stringify(facts)} })`);
  await login(OWNER).run('RUN half ge1');
  await run('RUN net ge1');
  const printed = await login(OWNER).script(`
    for (const name of ['half', 'net']) print(JSON.stringify(readSpectrum(name)));
    print(runProgram('cat', ['/dev/stdin'], { spectra: ['ge1'] }).stdout);
    const matrix = { counts: [[1, 2], [3, 4]], errors: [[5, 6], [7, 8]] };
    print(runProgram('cat', [], { spectra: [matrix, [9]], output: 'spectra' }).spectra.map((s) => [s.counts, s.errors]));`);
  expect(printed.slice(0, 2).map((text) => JSON.parse(text))).toMatchObject([
    { ...facts, counts: [2, 4.5, 8], errors: [1, 1.5, 2] },
    { ...facts, counts: [1, 6, 13], errors: [2, 3, 4] },
  ]);
  expect(printed.slice(2, -1).join('\n')).toBe(example('# spectrum: ge1'));
  expect(printed.at(-1)).toBe('[[[[1, 2], [3, 4]], [[5, 6], [7, 8]]], [[9], "counting"]]');
});

describe('who may run what', () => {
  const LISTED = `
    [programs.say]
    command = ["echo", "said"]
    arguments = ["word", "number", ["-v", "a b"]]
    [programs.env]
    command = ["env"]
    any_port = true
    environment = { OWN = "1" }
  `;

  test('the owner may run anything, the crew what is listed, and a viewer nothing', async () => {
    const { login, engine } = await openSite(newSite(LISTED));
    const calls = tried(`'echo', ['$HOME; *', '\`id\`']`, `'say', ['a', -1.5, '-v']`);
    const by = (caller) => login(caller).script(calls);
    expect(await by(OWNER)).toEqual(['$HOME; * `id`', 'said a -1.5 -v']);
    const unlisted = 'Cannot run echo: site.toml lists only say and env';
    expect(await by({ ...CREW, group: 2 })).toEqual([unlisted, 'said a -1.5 -v']);
    expect(await by({ ...CREW, group: 3, console: false })).toEqual([
      unlisted,
      expect.stringContaining('not a console'),
    ]);
    expect(await by(VIEWER)).toEqual(['echo', 'say'].map((name) => `Cannot run ${name}: guest may only view`));
    expect(engine.logbook.latest(9).filter(({ text }) => text.startsWith('Program say a -1.5 -v'))).toHaveLength(4);
  });

  test('a listed program gets only the arguments that are allowed, and none of the secrets', async () => {
    const { login, script } = await openSite(newSite(LISTED));
    const wrong = [
      ...['--help', '../users', 'a=b', '@file', '', 'a\n'].map((word) => [word, 1, '-v']),
      ['a', '-x', '-v'],
      ['a', 1, '-V'],
      ['a', 1],
    ];
    const answers = await script(tried(...wrong.map((args) => `'say', ${JSON.stringify(args)}`), `'constructor'`));
    expect(answers.filter((text) => text.startsWith('Cannot run '))).toHaveLength(wrong.length + 1);
    vi.stubEnv('MAIL_TOKEN', 'secret');
    onTestFinished(() => void vi.unstubAllEnvs());
    const variables = await login({ ...CREW, console: false }).script(tried(`'env'`));
    expect(variables).toContain('OWN=1');
    const others = variables.filter((line) => !/^(PATH|HOME|USER|LOGNAME|LANG|TZ|LC_NUMERIC|TMPDIR|OWN)=/.test(line));
    expect(others).toEqual([]);
  });

  test('a command that a script has defined loses the right with its user', async () => {
    const caller = { ...CREW };
    const { script, run } = (await openSite(newSite(LISTED))).login(caller);
    await script(`defineCommand({ name: 'LATER', run: () => runProgram('env').status })`);
    caller.group = 0;
    await expect(run('LATER')).rejects.toThrow('crew may only view');
  });

  test("the owner does not run a viewer's file", async () => {
    const { login, data } = await openSite();
    await login(VIEWER).script(`writeText('tool.awk', 'BEGIN { print 1 }')`);
    chmodSync(join(data, 'tool.awk'), 0o1755);
    const answers = await login(OWNER).script(
      tried(`'awk', ['-f', 'tool.awk']`, `'awk', ['--file=tool.awk']`, `'./tool.awk'`),
    );
    expect(answers).toEqual(Array(3).fill(expect.stringContaining('A viewer or an operator changed')));
  });

  test('RELOAD changes the list, and egam check finds what cannot run', async () => {
    const { directory, data, script, asOwner } = await openSite(newSite(LISTED));
    writeFileSync(join(data, 'x.awk'), '');
    const commands = { say: '"echo hi"', b: '"awk", "-f", "data/x.awk"', c: '"awk", "-f", "scripts/x.awk"' };
    const tables = Object.entries(commands).map(([name, words]) => `[programs.${name}]\ncommand = [${words}]\n`);
    edit(directory, 'site.toml', /\[programs\.say\][^]*/, tables.join(''));
    expect((await asOwner('RELOAD')).applied).toContain('programs.env');
    const causes = ['there is no shell', 'is in the data directory', 'scripts/x.awk'].map((text) =>
      expect.stringContaining(text),
    );
    expect(await errorsOf(directory)).toEqual(causes);
    expect(await script(tried(`'say'`, `'b'`, `'c'`, `'env'`))).toEqual([
      ...causes,
      expect.stringContaining('lists only'),
    ]);
  });
});

describe('a program is kept in bounds', () => {
  /** It notes its temporary directory and a child that ignores SIGTERM, and then does what follows. */
  const withChild = (then) =>
    `'sh', ['-c', 'trap "" TERM; sleep 60 & echo $! $TMPDIR > noting; mv noting noted; ${then}']`;
  async function expectClearedUp(directory) {
    const [pid, temporary] = readFileSync(join(directory, 'noted'), 'utf8').trim().split(' ');
    await expect.poll(() => [isAlive(pid), existsSync(dirname(temporary))]).toEqual([false, false]);
  }

  test.for([
    ['its end', withChild('nice'), /^19$/],
    ['a failure', withChild('echo why >&2; exit 3'), /^sh failed with status 3: why$/],
    ['a signal', withChild('kill -9 $$'), /^sh was ended by SIGKILL$/],
    ['a flood', withChild('yes'), /^sh was stopped, as it wrote more than 4 MiB$/],
  ])('nothing is left after %s', async ([, call, said]) => {
    const { login, data } = await openSite();
    expect(await login(OWNER).script(tried(call))).toEqual([expect.stringMatching(said)]);
    await expectClearedUp(data);
  });

  test("a script cannot lengthen the site's time limit", async () => {
    const { script } = await openSite(newSite('[programs.nap]\ncommand = ["sleep", "600"]\ntimeout_s = 0.1'));
    await expect(script(`runProgram('nap', [], { timeout: 900 })`)).rejects.toThrow('at its time limit of 0.1 s');
  });

  test('nothing is left after Ctrl-C', async () => {
    const [{ login, data }, abort] = [await openSite(), new AbortController()];
    const running = login(OWNER).script(`runProgram(${withChild('wait')})`, { signal: abort.signal });
    await expect.poll(() => existsSync(join(data, 'noted'))).toBe(true);
    abort.abort();
    await expect(running).rejects.toThrow(/stopped/i);
    await expectClearedUp(data);
  });

  test('nothing is left when egam is killed, and a listed name needs no engine', async () => {
    const work = newSite('[programs.say]\ncommand = ["echo", "said"]');
    const cwd = join(work, 'elsewhere');
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'wait.js'), tried(`'say'`, withChild('wait')));
    const run = startEgam(['run', '--work', work, 'wait.js'], { cwd });
    await expect.poll(() => existsSync(join(cwd, 'noted'))).toBe(true);
    run.child.kill('SIGKILL');
    await expectClearedUp(cwd);
    expect(run.stdout).toBe('said\n');
  });
});

describe('spectra as text', () => {
  const scale = {
    form: 'polynomial',
    coefficients: [1 / 3, 0.1],
    unit: 'keV',
    covariance: [
      [1, 0],
      [0, 1],
    ],
  };
  const made = (counts, rest = {}, calibration = scale) =>
    newSpectrum(counts, [counts.length], {
      axes: [{ first: 5, length: counts.length, calibration, efficiency: null }],
      ...{ title: 'two\nlines', comments: ['kept'], liveTimeS: 0.1, realTimeS: 1e21, ...rest },
    });
  const plain = made(Uint32Array.of(0, 2, 4e9));
  const rooted = made(Uint32Array.of(1, 2), {}, { ...scale, form: 'square-root', coefficients: [0, 2] });

  /** What writeSpectrum would save of a program's output. */
  function through(spectrum, program) {
    const [read, given] = [new SpectraRead(), passedForm('in', spectrum)];
    read.remember('in', spectrum);
    const [{ facts, arrays }] = readSpectra(Buffer.from(program([...spectrumText(given)].join(''))), [given]);
    return read.rebuild(facts, arrays);
  }

  test.for([
    ['counts', plain],
    ['stored errors', made(Float64Array.of(-1e-300, Math.PI), { errors: Float64Array.of(0, 1 / 7) })],
    ['no errors', made(Uint32Array.of(1, 2), { errors: null })],
    ['shared counts', made(Float64Array.of(0.5, 1.5), { errors: 'counting' })],
    ['another kind of calibration', rooted],
    ['a narrow matrix', newSpectrum(Uint32Array.of(0, 7, 1, 8, 2, 9), [2, 3])],
  ])('%s come back whole, with or without the headings', ([, spectrum]) => {
    expect(through(spectrum, (text) => `\ufeff${text.replaceAll('\n', ' \r\n\r\n')}`)).toEqual(spectrum);
    expect(through(spectrum, (text) => text.replace(/^#.*\n/gm, ''))).toEqual(spectrum);
  });

  test('nothing is taken over that may no longer hold', () => {
    expect(through(plain, () => '1\n2')).toMatchObject({ liveTimeS: 0.1, axes: [{ first: 0, calibration: null }] });
    expect(through(plain, () => '0 1\n1 1\n2 1').axes[0].calibration).toBeNull();
    expect(through(plain, () => '5 0.5\n6 1D0\n7 1').errors).toBeNull();
    expect([...spectrumText(passedForm('in', rooted))].join('')).toContain('other\n# unit: keV\n# centres: 100 144\n');
    expect(through(rooted, (text) => `${text}# calibration: 0 2`).axes[0].calibration.form).toBe('polynomial');
    const [sum] = readSpectra(Buffer.from('1\n2\n3'), [passedForm('a', plain), passedForm('b', plain)]);
    expect(sum.facts).toMatchObject({ live_time: null, calibration: null });
  });

  test.for([
    ['', 'there are no rows'],
    ['5 1\n6 nan', 'on line 2, "nan" is not a number'],
    ['5 1,5', 'use decimal points'],
    ['5 1 1\n6 1', 'on line 2, the row has 2 numbers, and the first had 3'],
    ['0.5 1\n1.5 1', 'the first column must be channels'],
    ['# dims: 3\n5 1\n6 1', 'does not fit "# dims: 3"'],
    ['# first: 5\n0 1', 'its rows begin at 0'],
    ['# livetime: 3\n1', '"livetime" is none of the headings'],
    ['# live_time: -3\n1', 'live_time cannot be -3'],
    ['5 1 -1', 'an error is negative'],
    ['1 2 3 4', 'a matrix needs the heading "# dims: 4 1"'],
  ])('%j is refused', ([text, why]) => {
    expect(() => through(plain, () => text)).toThrow(why);
  });
});
