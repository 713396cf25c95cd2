import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  eurogamRun,
  NET_PROGRAM,
  savedIn,
  saveWindow,
  sortsIn,
  timedParts,
  withoutPlace,
} from '../support/cluster-sorts.js';
import { egam, egamOnPty, startEgam } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { startSlurm } from '../support/slurm.js';

let slurm: Awaited<ReturnType<typeof startSlurm>>;
beforeAll(async () => void (slurm = await startSlurm()));
afterAll(() => slurm?.stop());

const AWKWARD = "-a %j\\n $(id) `id`;'b";
const RUNS = { R1: eurogamRun(1, 2), R2: eurogamRun(2, 3) };
/** Its tasks note their environment, and wait while there is a file `hold`. */
const HELD = {
  'held.toml': `module = "held.mjs"\n${NET_PROGRAM}`,
  'held.mjs': `import { existsSync, writeFileSync } from 'node:fs';
    const beside = (name) => new URL(name, import.meta.url);
    export function init() {
      const { SLURM_ARRAY_JOB_ID: array, SLURM_ARRAY_TASK_ID: task } = process.env;
      if (!array) return;
      writeFileSync(beside('began-' + array + '_' + task), JSON.stringify({ ...process.env, pid: process.pid }));
      while (existsSync(beside('hold'))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
    export function sortin() {}`,
  hold: '',
};

async function room(files: Record<string, string | Uint8Array>) {
  const [cwd, jobs] = [scratch(files), join(scratch(), AWKWARD)];
  await saveWindow(cwd);
  const options = { cwd, env: { ...slurm.env, EGAM_SLURM_DIR: jobs, MAIL_PASSWORD: 'not for the nodes' } };
  const start = (line: string, more = {}) => startEgam(['exec', '--json', line], { ...options, ...more });
  async function exec(line: string, more = {}) {
    const { ok, result, error } = JSON.parse((await egam(['exec', '--json', line], { ...options, ...more })).stdout);
    if (!ok) throw new Error(error);
    return result;
  }
  const began = () => readdirSync(cwd).flatMap((name) => /^began-(.*)/.exec(name)?.[1] ?? []);
  return {
    ...{ cwd, jobs, options, start, exec, began },
    untilBegun: (count: number) => expect.poll(() => began().length).toBe(count),
    environmentOf: (task: string) => JSON.parse(readFileSync(join(cwd, `began-${task}`), 'utf8')),
    release: () => rmSync(join(cwd, 'hold')),
    async expectAsLocal(result: object, line: string) {
      const local = await exec(`${line} out=local`);
      expect(withoutPlace({ ...result, notices: undefined })).toEqual(withoutPlace(local));
      expect(await savedIn(join(cwd, 'far'))).toEqual(await savedIn(join(cwd, 'local')));
      expect(sortsIn(jobs)).toEqual([]);
    },
  };
}
const untilQueueIsEmpty = () => expect.poll(() => slurm.run('squeue', '--noheader'), { interval: 200 }).toBe('');

test('files that are cut among the tasks, with damage and awkward names, give what a local sort gives', async () => {
  const long = eurogamRun(3, 400).fill(7, 2 ** 23 - 100, 2 ** 23 + 100);
  const { exec, expectAsLocal } = await room({ ...RUNS, [AWKWARD]: long, 'net.toml': NET_PROGRAM });
  const line = `SORT R1 "${AWKWARD}" R2 program=net`;
  const result = await exec(
    `${line} on=slurm out=far tasks=50 partition=short account=physics time=3min memory=1G threads=2`,
  );
  expect(result).toMatchObject({ blocks: 404, bad_blocks: 1, slurm: { tasks: 5, retries: 0 } });
  const asked = slurm.run(
    'squeue',
    '--noheader',
    '--states=all',
    `--name=egam-sort-${result.slurm.id}`,
    '--format=%P %a %l %m %c',
  );
  expect(new Set(asked.split('\n'))).toEqual(new Set(['short physics 3:00 1G 2']));
  await expectAsLocal(result, line);
});

test('an event that spans two parts of a run is built once', async () => {
  const { exec, expectAsLocal } = await room({ ...timedParts('R7', 1), ...timedParts('R8', 2) });
  const result = await exec('SORT R7_* R8_* on=slurm out=far');
  expect(result).toMatchObject({ hits: 2000, events: 1000, slurm: { tasks: 2 } });
  await expectAsLocal(result, 'SORT R7_* R8_*');
});

test('tasks that are killed, cancelled or requeued are tried again, also after the controller has been silent', async () => {
  const here = await room({ ...RUNS, R3: eurogamRun(3, 1), ...HELD });
  const sorting = here.exec('SORT R? program=held on=slurm out=far');
  await here.untilBegun(3);
  const [killed, cancelled, requeued] = here.began();
  expect(here.environmentOf(killed)).not.toHaveProperty('MAIL_PASSWORD');
  slurm.controller.kill('SIGSTOP');
  await pause(6500).finally(() => slurm.controller.kill('SIGCONT'));
  process.kill(here.environmentOf(killed).pid, 'SIGKILL');
  slurm.run('scancel', cancelled);
  slurm.run('scontrol', 'requeue', requeued);
  await here.untilBegun(5);
  // Slurm would make it wait for two minutes.
  await expect.poll(() => slurm.run('squeue', '--noheader', `--jobs=${requeued}`, '--format=%T')).toBe('PENDING');
  slurm.run('scontrol', 'update', `JobId=${requeued}`, 'StartTime=now');
  here.release();
  const result = await sorting;
  expect(result.slurm).toMatchObject({ tasks: 3, retries: 2 });
  await here.expectAsLocal(result, 'SORT R? program=held');
});

test('Ctrl-C cancels the tasks', async () => {
  const { options, cwd, jobs, untilBegun } = await room({ ...RUNS, ...HELD });
  const line = 'SORT R? program=held on=slurm';
  const terminal = egamOnPty(['exec', `CD ${cwd}`, line], { env: options.env });
  await untilBegun(2);
  await terminal.sees(/0 of 2 tasks done, 2 running/);
  terminal.child.write('\x03');
  await terminal.ended;
  expect(terminal.output).toContain('its tasks were cancelled');
  await untilQueueIsEmpty();
  expect(sortsIn(jobs)).toEqual([]);
});

test('in the console, Ctrl-C cancels the tasks and QUIT leaves them running', async () => {
  const { options, cwd, jobs, untilBegun, exec } = await room({ ...RUNS, ...HELD, 's.txt': '1\n5\n2\n' });
  const terminal = egamOnPty(['view', join(cwd, 's.txt')], { env: options.env });
  await terminal.sees(/No site is open/);
  terminal.child.write(`CD ${cwd}\rSORT R1 program=held on=slurm\r`);
  await untilBegun(1);
  terminal.child.write('\x03');
  await terminal.sees(/its tasks were cancelled/);
  terminal.child.write('SORT R2 program=held on=slurm\r');
  await untilBegun(2);
  terminal.child.write('QUIT\r');
  await terminal.ended;
  const { sorts } = await exec('SORTS');
  expect(sorts).toMatchObject([{ state: 'running', files: ['R2'] }]);
  await exec(`SORTS CANCEL ${sorts[0].id}`);
  await untilQueueIsEmpty();
  expect(sortsIn(jobs)).toEqual([]);
});

test('a sort outlasts its terminal, and is collected from another directory with a lost task submitted again', async () => {
  const here = await room({ ...RUNS, ...HELD });
  const first = here.start('SORT R1 R2 program=held on=slurm out=far');
  await here.untilBegun(2);
  first.child.kill('SIGHUP');
  expect(await first.ended).toBe('SIGHUP');
  expect((await here.exec('SORTS')).sorts).toMatchObject([{ state: 'running', queued: 2, done: 0, out: 'far' }]);
  slurm.run('scancel', '--signal=KILL', '--batch', here.began()[0]);
  await expect.poll(() => slurm.run('squeue', '--noheader').split('\n'), { interval: 200 }).toHaveLength(1);
  here.release();
  await untilQueueIsEmpty();
  expect((await here.exec('SORTS')).sorts).toMatchObject([{ state: 'incomplete', done: 1 }]);
  await here.expectAsLocal(await here.exec('SORTS COLLECT', { cwd: scratch() }), 'SORT R1 R2 program=held');
});

test('what Slurm refuses, or would never start, is an error', async () => {
  const { exec, jobs } = await room(RUNS);
  await expect(exec('SORT R1 on=slurm partition=none')).rejects.toThrow(/not submitted.*invalid partition/);
  await expect(exec('SORT R1 on=slurm partition=short time=1h')).rejects.toThrow(/never start its tasks \(Partition/);
  await untilQueueIsEmpty();
  expect(sortsIn(jobs)).toEqual([]);
});

test('a folder that the node cannot see is named', async () => {
  // This path leads to the folder only for a process that has it as its current directory.
  const { exec, options, cwd } = await room(RUNS);
  const env = { ...options.env, EGAM_SLURM_DIR: `/proc/self/cwd/${basename(cwd)}` };
  await expect(exec('SORT R1 on=slurm', { env })).rejects.toThrow(
    /failed 3 times. The node n1 cannot see .*EGAM_SLURM_DIR/,
  );
});
