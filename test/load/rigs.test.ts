// The rigs at their smallest. How long anything takes is for a full run to judge.
import { describe, expect, it, onTestFinished } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { launch } from '../support/egam.js';
import { flatnessRows } from './shift/footprint.js';

/** The figures of a rig's report, by measure. */
async function rig(name: string, args: string) {
  const run = launch(process.execPath, [packageFile('test', 'load', name), ...args.split(' ')]);
  // A rig that is asked to end takes its engine with it.
  onTestFinished(async () => {
    run.child.kill();
    await run.ended;
  });
  const status = await run.ended;
  expect(run.stderr).toBe('');
  const rows = [...run.stdout.matchAll(/^ (\S.*?) {2,}(-?[\d.]+) /gm)];
  return {
    status,
    stdout: run.stdout,
    figures: Object.fromEntries(rows.map(([, name, ours]) => [name, Number(ours)])),
  };
}

describe('an engine that is killed', () => {
  it('has lost nothing that it acknowledged', async () => {
    const { status, stdout, figures } = await rig('kills.js', '--kills 3');
    expect(status, stdout).toBe(0);
    expect(figures.kills).toBe(3);
  });

  it('is found out if it has', async () => {
    const faults = '--fault lost-writes --fault torn-spectrum --fault partial-files';
    const { status, figures } = await rig('kills.js', `--kills 1 ${faults}`);
    expect(status).toBe(1);
    const losses = ['logbook entries lost', 'settings lost', 'fill records lost', 'spectra lost or damaged'];
    for (const measure of [...losses, 'partial files left']) expect(figures[measure], measure).toBeGreaterThan(0);
  });

  it('is found out if it has lost data', async () => {
    const { figures } = await rig('kills.js', '--kills 1 --fault mixed-set --fault lost-run --fault lost-live');
    for (const measure of ['recordings lost or ended', 'sets lost or mixed', 'live spectra lost']) {
      expect(figures[measure], measure).toBeGreaterThan(0);
    }
  });
});

describe('a login beside heavy commands', () => {
  it('has its keys timed during each of them', async () => {
    const { stdout, figures } = await rig('stalls.js', '--scale 0.01');
    expect(figures['commands that failed'], stdout).toBe(0);
    expect(figures['keys timed']).toBeGreaterThan(20);
  });
});

describe('a night shift', () => {
  it('runs every load at once, and notices the one that is made to die', async () => {
    const { status, stdout, figures } = await rig('shift.js', '--seconds 1 --viewers 3 --rate 1 --fault dead-stream');
    expect(stdout.match(/^The load .* died/gm), stdout).toEqual(['The load "sort" died']);
    expect(status).toBe(1);
    expect(figures).toMatchObject({ 'loads that died': 1, 'valves shut too early': 0, 'failures at the stop': 0 });
    for (const measure of ['liquid to valve shut, count', 'events sorted', 'key to echo, count']) {
      expect(figures[measure], measure).toBeGreaterThan(0);
    }
  });

  it.each([
    ['a rise while warming up', (second) => Math.min(second, 400), 0],
    ['large things held for a while', (second) => (second > 800 && second % 2 ? 900 : 400), 0],
    ['a step of a tenth', (second) => (second < 800 ? 400 : 440), 10],
    // The lower quartiles are at seconds 499 and 899.
    ['a steady leak', (second) => 301 + second, 50],
  ])('measures the growth of memory with %s', (_, residentMb, percent) => {
    const samples = Array.from({ length: 1200 }, (_, at) => ({
      residentMb: residentMb(at),
      threads: 9,
      descriptors: 9,
    }));
    expect(flatnessRows(samples).find(({ unit }) => unit === '%').ours).toBeCloseTo(percent);
  });
});
