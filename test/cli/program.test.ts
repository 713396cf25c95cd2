import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { EGAM, egam, egamOnPty, onPty, serve } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

describe('egam demo on a real pty', () => {
  it('logs in, fills, follows a resize and gives the terminal back', async () => {
    // In this zone it is about noon, so no scheduled fill has just topped the detector up.
    const hoursWest = new Date().getUTCHours() - 12;
    const demo = egamOnPty(['demo'], { env: { TZ: `Etc/GMT${hoursWest < 0 ? '' : '+'}${hoursWest}` } });
    await demo.sees('login:');
    demo.child.write('crew\rcrew\rfill 27\rsim speed 200\rft 27\r');
    await demo.sees(/manual +OK/);
    demo.emulated.emulator.resize(120, 40);
    demo.child.resize(120, 40);
    await expect.poll(() => demo.emulated.text('STATUS')).toMatch(/working F\/27/);
    demo.child.write('quit\r');
    await demo.sees('login:');
    demo.child.write('\x03');
    expect(await demo.ended).toBe(0);
    await expect.poll(() => demo.emulated.emulator.buffer.active.type).toBe('normal');
  });
});

describe('egam keys', () => {
  const run = (script) => egam(['keys', join(scratch({ 'a.keys': script }), 'a.keys')]);

  it('exits 0 and prints what it is told to dump', async () => {
    expect(await run('site quiet\nlogin\nexpect "crew>"\ndump\n')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('1 OK'),
    });
  });

  it.each(['"DOWN"', '"OK" blink', 'not "crew>"', '"crew>" in DISPLAY', 'bell'])(
    'prints the screen and exits 1 when it cannot expect %s',
    async (text) => {
      const { status, stdout, stderr } = await run(`site quiet\nlogin\nexpect ${text}\n`);
      expect([status, stdout]).toEqual([1, expect.stringContaining('crew>')]);
      expect(stderr).toContain(`a.keys:3: expected ${text}`);
    },
  );

  it('names the line of a slip before it runs anything', async () => {
    expect(await run('dump\npress Hyper\n')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/a.keys:2: .*"Hyper"/),
    });
  });
});

describe('the command line', () => {
  it('loads no heavy library for INFO', async () => {
    const cwd = scratch({
      'a.txt': '1\n2\n3\n',
      'loaded.cjs': 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));',
    });
    const env = { ...process.env, NODE_OPTIONS: '--require ./loaded.cjs' };
    const { status, stderr } = await egam(['exec', 'INFO a.txt'], { cwd, env });
    const libraries = new Set(stderr.match(/(?<=node_modules\/)[^/]+/g));
    expect([status, [...libraries].sort()]).toEqual([0, ['asciichart']]);
  });

  it('says how to begin when there is no site', async () => {
    expect(await egam([], { cwd: scratch() })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/egam demo.*egam init/),
    });
  });

  it('runs commands in an engine, as JSON or text, and stops at the first failure', async () => {
    const work = join(scratch(), 'deep'.repeat(30));
    await egam(['init', work]);
    const engine = await serve(work);
    expect(await engine.exec('SHOW 12')).toMatchObject({
      position: 12,
      flags: ['AVOIDED', 'PRESENT'],
      next_fill: null,
    });
    const { status, stdout } = await egam(['exec', '--work', work, '--json', 'UNAVOID 12', 'UNAVOID ALL', 'FILL 12']);
    expect([
      status,
      ...stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).ok),
    ]).toEqual([1, true, false]);
    expect(await engine.exec('SHOW')).toMatchObject({ name: 'egam2' });
    expect((await egam(['--work', work, 'exec', 'SHOW C'])).stdout).toMatch(/^ Manifold C[ -~\n]*$/);
    engine.child.kill('SIGTERM');
    expect(await engine.ended).toBe(0);
  });
});

describeWithShared('egam view', () => {
  it('goes straight to the spectrum, and QUIT ends it', async () => {
    const view = egamOnPty(['view', sharedFile('spectra/ortec-spe/eu_calib_7cm.Spe')]);
    await view.sees(/\[SPECTRA\].*eu_calib_7cm.*[\u2801-\u28ff]/s);
    view.child.write('quit\r');
    expect(await view.ended).toBe(0);
  });
});

it('resumes the last view, with a fit that a hang-up left unsaved, and opens a layout from another directory', async () => {
  const counts = Array.from({ length: 128 }, (_, x) => Math.round(9 + 300 * Math.exp(-((x - 46) ** 2) / 5.8)));
  const home = scratch({ 'a.txt': counts.join('\n') });
  const env = { XDG_STATE_HOME: home };
  const first = egamOnPty(['view', join(home, 'a.txt')], { env });
  await first.sees('[SPECTRA]');
  first.child.write(' fit 30-60\r');
  await first.sees('Fit 1 of 1 is not saved');
  first.child.kill('SIGHUP');
  await first.ended;
  expect(readdirSync(join(home, 'egam'))).toEqual(['last.layout', expect.stringMatching(/^unsaved-/)]);

  const second = egamOnPty(['view'], { env });
  await second.sees(/1 +46\.00\(\d\)/);
  second.child.write(' quit\r');
  await second.sees('1 fit of a is not saved');

  const layout = readFileSync(join(home, 'egam/last.layout'), 'utf8').replace(`${home}/`, '');
  writeFileSync(join(home, 'day1.layout'), layout);
  await egamOnPty(['view', join(home, 'day1.layout')], { env }).sees(/1 +46\.00\(\d\)/);

  rmSync(join(home, 'a.txt'));
  const { stderr } = await egam(['view'], { env: { ...process.env, ...env } });
  expect(stderr).toMatch(/cannot be resumed, so name a file.*a\.txt: no such file/);
});

it.each(['TSTP', 'STOP'])('takes the terminal over again after SIG%s and fg', async (signal) => {
  const home = scratch({ 'a.txt': '1\n2\n3\n' });
  const shell = onPty('bash', ['--norc', '--noprofile', '-i'], { env: { PS1: 'shell$ ', HISTFILE: '/dev/null' } });
  const { emulator } = shell.emulated;
  // An interactive shell ignores SIGTERM.
  onTestFinished(() => shell.child.kill('SIGHUP'));
  shell.child.write(`cd ${home}; sh -c 'echo $$ >pid; exec ${process.execPath} ${EGAM} view a.txt'\r`);
  await shell.sees('[SPECTRA]');
  process.kill(Number(readFileSync(join(home, 'pid'), 'utf8')), `SIG${signal}`);
  await shell.sees('Stopped');
  // SIGSTOP cannot be caught, so only the other can give the terminal back.
  if (signal === 'TSTP')
    expect([emulator.buffer.active.type, emulator.modes.mouseTrackingMode]).toEqual(['normal', 'none']);
  shell.child.write('clear; fg\r');
  await shell.sees(/\[SPECTRA\][^]*1 a /);
  expect(emulator.buffer.active.type).toBe('alternate');
  await expect.poll(() => emulator.modes.mouseTrackingMode).not.toBe('none');
  shell.child.write(' qui');
  await shell.sees(/> {2}qui/);
  shell.child.write('t\r');
  await shell.sees(/shell\$$/m);
  shell.child.write('exit\r');
  expect(await shell.ended).toBe(0);
});

it('leaves the Linux console empty, without counting on an alternate screen', async () => {
  const view = egamOnPty(['view', join(scratch({ 'a.txt': '1\n2\n3\n' }), 'a.txt')], { term: 'linux' });
  await view.sees('[SPECTRA]');
  view.child.write('quit\r');
  expect(await view.ended).toBe(0);
  await expect.poll(() => view.emulated.text().trim()).toBe('');
  expect(view.output).not.toContain('?1049');
});
