import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { violationText } from '../../src/cli/simulate.js';
import { packageFile } from '../../src/common/package.js';
import { prove } from '../../src/simulation/run.js';
import { variedSetup } from '../../src/simulation/site.js';
import { egam, startEgam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';

const total = (fills) => Object.values(fills).reduce((sum, count) => sum + count);
const withTemporary = (directory) => ({ env: { ...process.env, TMPDIR: directory } });

describe('the egam2 array', () => {
  it.each([2, 3, 4])('keeps every rule through a month of faults from seed %i', async (seed) => {
    const result = await prove({ setup: variedSetup(seed), days: 30, seed, faults: true });
    expect(result.violation).toBeNull();
    // The run proves little unless all kinds of trouble came, and most fills were still made.
    const { commands, faults, powerCuts, clockSteps, diskFullSpells, fills } = result;
    expect(Math.min(commands, faults, powerCuts, clockSteps, diskFullSpells, fills.FILL_ABTD)).toBeGreaterThan(0);
    expect(fills.OK).toBeGreaterThan(0.8 * 30 * 2 * 54);
  });

  it.each(['2027-03-25T12:00Z', '2027-10-28T12:00Z'])(
    'makes exactly its presets, at midnight and in the hour that changes, in the week from %s',
    async (start) => {
      const { array, settings } = variedSetup(1);
      const detectors = array.detectors.map((each) => ({ ...each, presets: [0, 90, 15 * 60] }));
      const setup = { array: { ...array, detectors }, settings: { ...settings, timezone: 'Europe/London' } };
      const { violation, fills } = await prove({ setup, days: 7, seed: 1, faults: false, startMs: Date.parse(start) });
      expect([violation, fills.OK, total(fills)]).toEqual([null, 7 * 3 * 54, 7 * 3 * 54]);
    },
  );
});

describe('egam simulate', () => {
  it('prints the same for the same seed, wherever it runs, and leaves nothing behind', async () => {
    const temporary = scratch();
    const run = (seed, TZ) =>
      egam(['simulate', '--days', '3', '--seed', seed, '--faults'], { env: { ...process.env, TMPDIR: temporary, TZ } });
    const [one, again, other] = [await run('7', 'UTC'), await run('7', 'Asia/Tokyo'), await run('8', 'UTC')];
    expect(one).toMatchObject({ status: 0, stderr: '', stdout: expect.stringMatching(/^violations +0$/m) });
    expect(again).toEqual(one);
    expect(other.stdout).not.toContain(/^digest +(\w{16})$/m.exec(one.stdout)[1]);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('tries a site without touching it, and names a violation with the command that replays it', async () => {
    const [site, source] = ['site.toml', 'egam2.src'].map((name) => readFileSync(packageFile('config', name), 'utf8'));
    const sound = scratch({ 'site.toml': site, 'egam2.src': source, 'egam.db': 'not to be opened' });
    const { stdout } = await egam(['simulate', '--days', '2', '--seed', '1', '--work', sound, '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, result: { fills: { OK: 2 * 2 * 54 }, violations: 0 } });
    expect(readdirSync(sound).sort()).toEqual(['egam.db', 'egam2.src', 'site.toml']);

    // With this threshold, cold gas reads as liquid.
    const work = scratch({ 'site.toml': site, 'egam2.src': source.replace(/(#define LIMITS +)\w+/, '$1-450') });
    const failed = await egam(['simulate', '--days', '9', '--seed', '1', '--work', work]);
    expect(failed.status).toBe(1);
    expect(failed.stderr).toMatch(/^egam: Violation of "no fill is recorded OK without liquid" on day 1, at \S+T08:0/);
    const replay = failed.stderr.split('Replay it with: egam ')[1].trim().split(' ');
    expect((await egam(replay)).stderr).toBe(failed.stderr);
  });

  it('quotes the directory in the command to replay', () => {
    const text = violationText({ rule: 'due', seen: '', atMs: 9e7 }, 0, 'UTC', {
      seed: 3,
      faults: true,
      work: "a b'c",
    });
    expect(text).toMatch(/egam simulate --days 2 --seed 3 --faults --work 'a b'\\''c'$/);
  });

  it.each([
    ['0', '1', '--days'],
    ['1', '4294967296', '--seed'],
  ])('refuses --days %s --seed %s', async (days, seed, flag) => {
    const { status, stdout, stderr } = await egam(['simulate', '--days', days, '--seed', seed]);
    expect([status > 0, stdout, stderr]).toEqual([true, '', expect.stringContaining(flag)]);
  });

  it('removes its directory when it is interrupted', async () => {
    const temporary = scratch();
    const run = startEgam(['simulate', '--days', '3650', '--seed', '1'], withTemporary(temporary));
    await expect.poll(() => readdirSync(temporary)).toHaveLength(1);
    run.child.kill('SIGINT');
    expect([await run.ended, run.stderr]).toEqual([1, 'egam: The simulation was stopped by SIGINT\n']);
    expect(readdirSync(temporary)).toEqual([]);
  });
});
