import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { simulatedArray } from '../../src/sort/generator/array.js';
import { egam, serve, startEgam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { newSite } from '../support/site.js';

const withScript = (text) => ({ cwd: scratch({ 'a.js': text }) });

test('egam run prints lines as text, and fails in one line', async () => {
  const options = withScript('print(args, "a\\tb\\x1b[2J");\nprint();\nprint("x".repeat(200));\negam("INFO nope")');
  expect(await egam(['run', 'a.js', 'one two', 'x=1'], options)).toEqual({
    status: 1,
    stdout: `["one two", "x=1"] a\tb[2J\n\n${'x'.repeat(200)}\n`,
    stderr: 'egam: a.js:4: Cannot read nope: no such file or directory\n',
  });
});

test('a script that prints for ever ends when its reader goes', async () => {
  const run = startEgam(['run', 'a.js'], withScript('for (;;) print("line")'));
  run.child.stdout.once('data', () => run.child.stdout.destroy());
  expect([await run.ended, run.stderr]).toEqual([0, '']);
});

test('with no engine, egam run stays for its timers', async () => {
  const options = withScript('defineCommand({ name: "LATER", run: () => print("due") }); egam("AT +1s LATER")');
  expect(await egam(['run', 'a.js'], options)).toMatchObject({ status: 0, stdout: 'due\n' });
});

test("a script runs in a site's engine, and ends there when its client is interrupted", async () => {
  const work = newSite();
  const engine = await serve(work);
  const run = startEgam(['run', '--work', work, 'a.js'], withScript('print(egam("SHOW 12").position); for (;;);'));
  await expect.poll(() => run.stdout).toBe('12\n');
  expect((await engine.exec('SHOW')).name).toBe('egam2');
  run.child.kill('SIGINT');
  await run.ended;
  const ticks = () => readFileSync(`/proc/${engine.child.pid}/stat`, 'utf8').split(' ')[13];
  const busyTicks = async () => {
    const before = ticks();
    await new Promise((resolve) => setTimeout(resolve, 500));
    return ticks() - before;
  };
  await expect.poll(busyTicks).toBeLessThan(10);
});

test('the shipped script calibrates all 54 detectors of the demo', async () => {
  const cwd = scratch();
  const { stdout, stderr } = await egam(['run', '--demo', 'calibrate', 'live/ge*', 'Eu-152,Co-60', 'kept'], { cwd });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/^54 of 54 calibrated/);
  const rows = readFileSync(join(cwd, 'kept', 'resolutions.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1);
  expect(rows).toHaveLength(54);
  for (const [index, { gainKev, number }] of simulatedArray().entries()) {
    const [, , gain, , , fwhm, , flag] = rows[index].split(',');
    expect(gain / gainKev).toBeCloseTo(1, 2);
    expect([flag, fwhm > 1.5 && fwhm < 3]).toEqual(number === 42 ? ['WIDE', false] : ['', true]);
  }
});
