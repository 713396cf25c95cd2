import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, expect, test, vi } from 'vitest';
import { Group } from '../../../src/access/caller.js';
import { confinedFiles } from '../../../src/access/files.js';
import { gate } from '../../../src/commands/analysis/gate/gate.js';
import { slurmParams } from '../../../src/commands/sort/slurm-options.js';
import { sort } from '../../../src/commands/sort/sort.js';
import { sorts } from '../../../src/commands/sort/sorts.js';
import { CTRL_C } from '../../../src/common/task.js';
import { PATIENCE } from '../../../src/sort/slurm/watch.js';
import { databaseOf } from '../../../src/workspace/database/open.js';
import { block, event } from '../../spy/blocks.js';
import { sortsIn, withoutPlace } from '../../support/cluster-sorts.js';
import { scratch } from '../../support/scratch.js';
import { standInSlurm } from '../../support/stand-in-slurm.js';
import { onFiles } from '../on-files.js';

const FILES = { R1: block(event(1, 7)), R2: block([...event(1, 9), ...event(2, 5)]) };
const withModule = (code: string) => ({ 'own.toml': 'version = 1\nmodule = "own.mjs"', 'own.mjs': code });
const NO_CONTROLLER = 'slurm_load_jobs error: Unable to contact slurm controller (connect failure)';

beforeEach(() => void Object.assign(PATIENCE, { leastPollMs: 10, arrivalMs: 60_000, silenceMs: 60_000 }));

function start(more = {}) {
  const slurm = standInSlurm();
  const { run, context } = onFiles([sort, sorts, gate], { ...FILES, ...more });
  context.caller.group = Group.privileged;
  context.notices = new Set();
  /** Stops a command once its tasks wait in the queue, and gives its error. */
  async function stopped(line: string, reason?: unknown) {
    const abort = new AbortController();
    slurm.set('wait');
    Object.assign(context, {
      signal: abort.signal,
      progress: (text) => text.includes('waiting') && abort.abort(reason),
    });
    const error = await run(line).catch(({ message }) => message);
    Object.assign(context, { signal: new AbortController().signal, progress: () => {} });
    slurm.unset('wait');
    return error;
  }
  return { slurm, run, context, stopped, left: () => sortsIn(slurm.jobs) };
}

test('a part that is damaged, or is that of another task, is sorted again and counted once', async () => {
  const { slurm, run, left } = start({ 'R3.gz': gzipSync(FILES.R2) });
  slurm.set('after', 'case $array$task in 11) cp "$4/0.counts" "$4/1.counts";; 12) echo >>"$4/2.counts";; esac');
  const result = await run('SORT R1 R2 R3.gz on=slurm');
  expect(result).toMatchObject({ events: 5, slurm: { tasks: 3, retries: 2 } });
  expect(withoutPlace(result)).toEqual(await run('SORT R1 R2 R3.gz'));
  expect(left()).toEqual([]);
});

test("the last error quotes the task's own message, and what was finished can still be collected", async () => {
  const code =
    'export function sortin(event) { if (event.value(2) && !process.env.MENDED) throw new Error("no gain"); }';
  const { slurm, run, context } = start(withModule(code));
  await expect(run('SORT R1 R2 program=own on=slurm out=a')).rejects.toThrow(
    /^Task \d failed 3 times. own.mjs:1: sortin failed: no gain. The finished tasks are kept: SORTS COLLECT/,
  );
  expect(slurm.calls('sbatch')).toHaveLength(3);
  await expect(run('SORTS COLLECT out=x.svg')).rejects.toThrow('cannot end in .svg');
  vi.stubEnv('MENDED', 'yes');
  expect(await run('SORTS COLLECT')).toMatchObject({ events: 3, out: 'a' });
  expect([...context.notices]).toEqual([
    'The module ran afresh in each of 2 tasks, and each task called its init and finish functions.',
  ]);
});

test('a module that stops a task is refused, since the others have not stopped', async () => {
  const { run, left } = start(withModule('export const sortin = (event) => event.value(1) === 7;'));
  await expect(run('SORT R1 R2 program=own on=slurm')).rejects.toThrow('The module stopped one task');
  expect(left()).toEqual([]);
});

test.each([
  ['set -- "$1" /none "$3" "$4" "$5"', 'The node n7 cannot see Node at'],
  ['set -- "$1" "$2" /none "$4" "$5"', 'The node n7 cannot see egam at'],
  ['set -- "$1" "$2" "$3" /none "$5"', 'The node n7 cannot see or write to'],
  ['state=PREEMPTED', 'It was pre-empted'],
  ['state=OUT_OF_MEMORY', 'It ran out of memory'],
  ['state=PENDING reason="launch failed requeued held"', 'Slurm could not start it'],
  ['state=COMPLETED', 'It ended, but its counts did not arrive'],
])('a task that meets `%s` fails in the end', async (before, error) => {
  const { slurm, run, left } = start();
  PATIENCE.arrivalMs = 0;
  slurm.set('before', before);
  await expect(run('SORT R1 on=slurm')).rejects.toThrow(`Task 0 failed 3 times. ${error}`);
  expect(left()).toEqual([]);
});

test('a run that the node cannot see is named', async () => {
  const { slurm, run, context } = start();
  const path = context.files.resolve('R1');
  slurm.set('before', `mv ${path} ${path}.away`);
  slurm.set('after', `mv ${path}.away ${path}`);
  await expect(run('SORT R1 on=slurm')).rejects.toThrow(`cannot see ${path} (no such file or directory)`);
});

test('a run that has changed since the planning spoils the sort', async () => {
  const { slurm, run, context, left } = start();
  slurm.set('before', `echo >>${context.files.resolve('R1')}`);
  await expect(run('SORT R1 on=slurm')).rejects.toThrow(/R1 has changed since the sort was planned$/);
  expect([slurm.calls('sbatch').length, left()]).toEqual([1, []]);
});

test("a limit of time is doubled if it was egam's own", async () => {
  const { slurm, run } = start();
  slurm.set('before', 'state=TIMEOUT');
  await expect(run('SORT R1 on=slurm')).rejects.toThrow('its limit of 40 min');
  await expect(run('SORT R1 on=slurm time=7')).rejects.toThrow('its limit of 7 min');
  expect(slurm.calls('sbatch').map((call) => Number(/--time=(\d+)/.exec(call)[1]))).toEqual([10, 20, 40, 7, 7, 7]);
});

test('a request for memory that is refused is left out, unless the user made it', async () => {
  const { slurm, run } = start();
  slurm.set('sbatch.fails', 'sbatch: error: Memory specification can not be satisfied');
  for (const line of ['SORT R1 on=slurm', 'SORT R1 on=slurm memory=1G'])
    await expect(run(line)).rejects.toThrow('Memory');
  expect(slurm.calls('sbatch').map((call) => call.includes('--mem='))).toEqual([true, false, true]);
});

test('a squeue that fails is not taken for the end of the tasks', async () => {
  const { slurm, run } = start();
  PATIENCE.silenceMs = 50;
  slurm.set('wait');
  slurm.set('squeue.fails', NO_CONTROLLER);
  await expect(run('SORT R1 R2 on=slurm')).rejects.toThrow(/^Slurm does not answer: .*Unable to contact.*left alone/);
  expect([slurm.calls('sbatch').length, slurm.calls('scancel').length]).toEqual([1, 0]);
  const [{ id, state }] = (await run('SORTS')).sorts;
  expect(state).toBe('unknown');
  slurm.set('scancel.fails', NO_CONTROLLER);
  await expect(run(`SORTS CANCEL ${id}`)).rejects.toThrow('could not be cancelled');
  slurm.unset('scancel.fails');
  await run(`SORTS CANCEL ${id}`);
  expect((await run('SORTS')).sorts).toEqual([]);
});

test('only Ctrl-C cancels the tasks', async () => {
  const { slurm, stopped, left } = start();
  expect(await stopped('SORT R1 on=slurm', CTRL_C)).toContain('its tasks were cancelled');
  expect(left()).toEqual([]);
  expect(await stopped('SORT R1 on=slurm')).toContain('The tasks go on');
  expect([slurm.calls('scancel').length, left().length]).toEqual([1, 1]);
});

test('what cannot be submitted is refused', async () => {
  const { slurm, run, left } = start();
  await expect(run('SORT R1 on=slurm filter=x')).rejects.toThrow('cannot go with on=slurm');
  await expect(run('SORT R1 partition=main')).rejects.toThrow('give on=slurm too');
  for (const option of ['partition=--wrap=x', 'account=a;b', 'time=0', 'time=2x', 'memory=-1', 'memory=0'])
    await expect(run(`SORT R1 on=slurm ${option}`)).rejects.toThrow(/^Give \w+= as/);
  slurm.set('sbatch.fails', 'sbatch: error: Invalid account');
  await expect(run('SORT R1 on=slurm')).rejects.toThrow('The sort was not submitted: sbatch failed: Invalid account');
  vi.stubEnv('PATH', scratch());
  await expect(run('SORT R1 on=slurm')).rejects.toThrow("Slurm's sbatch is not on the PATH");
  expect(left()).toEqual([]);
});

test('times and sizes are read as sbatch reads them', () => {
  const read = (name: string, typed: string) => typed.split(' ').map((each) => slurmParams[name].read([each]));
  expect(read('time', '90 2:30 1:30:00 1-2 1-0:10 1.5h 2d 5min')).toEqual([90, 3, 90, 1560, 1450, 90, 2880, 5]);
  expect(read('memory', '500 500M 4G 1.5gb 1T')).toEqual([500, 500, 4096, 1536, 2 ** 20]);
});

test("viewers only list, operators keep to their own sorts, and a confined login to its directory's", async () => {
  const { slurm, run, context, stopped, left } = start();
  await stopped(`SORT R1 on=slurm out=${scratch()}/elsewhere`);
  const [id] = left();
  context.caller.group = Group.view;
  expect((await run('SORTS')).sorts).toMatchObject([{ id, state: 'waiting' }]);
  for (const line of ['SORT R1 on=slurm', 'SORTS COLLECT', `SORTS CANCEL ${id}`])
    await expect(run(line)).rejects.toThrow('crew may only view');
  Object.assign(context.caller, { group: Group.operator, user: 'night' });
  await expect(run(`SORTS CANCEL ${id}`)).rejects.toThrow('belongs to crew');
  context.caller.group = Group.privileged;
  context.files = confinedFiles(context.files.resolve('.'));
  await expect(run('SORTS COLLECT')).rejects.toThrow('outside the data directory');
  context.files = confinedFiles(scratch());
  await expect(run(`SORTS COLLECT ${id}`)).rejects.toThrow(`There is no sort ${id}`);
  context.files = confinedFiles(slurm.jobs);
  await expect(run('SORTS')).rejects.toThrow('never kept in the data directory');
  expect([slurm.calls('sbatch').length, slurm.calls('scancel').length]).toEqual([1, 0]);
});

test('no command reaches the folder of a sort, and one that others could change is not used', async () => {
  const { slurm, run, context, stopped, left } = start();
  await stopped('SORT R1 on=slurm');
  const folder = join(slurm.jobs, '.egam-slurm', left()[0]);
  expect(() => databaseOf(context).resolve(join(folder, 'job'))).toThrow('is a working file of egam');
  chmodSync(folder, 0o777);
  await expect(run('SORTS COLLECT')).rejects.toThrow('No sort');
  expect([...context.notices].join()).toContain('could be changed by other users');
});

test('a task runs only the job that was submitted', async () => {
  const { slurm, run } = start();
  slurm.set('before', 'echo >>"$4/job"');
  await expect(run('SORT R1 on=slurm')).rejects.toThrow('job has changed since the sort was submitted');
});

test('a cube gathers its events from every task', async () => {
  const cubes =
    'version = 1\nparameters.ge = { group = "1-3" }\nspectra.ggg = { type = "cube", of = "ge", channels = 64 }';
  const triple = (third: number) => block(event(1, 10, 2, 20, 3, third));
  const { run, context } = start({ 'cube.toml': cubes, T1: triple(30), T2: triple(40) });
  expect(await run('SORT T1 T2 program=cube on=slurm out=far')).toMatchObject({ slurm: { tasks: 2 } });
  await run('GATE 10-10,20-20 far/ggg background=NONE');
  const { counts } = context.workspace.boxes.current.current.item;
  expect([...counts].flatMap((count, channel) => (count === 0 ? [] : [[channel, count]]))).toEqual([
    [30, 1],
    [40, 1],
  ]);
});
