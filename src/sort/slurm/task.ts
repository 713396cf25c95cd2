// The program that each task of the array runs on its node.
import { writeSync } from 'node:fs';
import { at } from '../../common/collections.js';
import { describeError, orUndefined, UserError } from '../../common/errors.js';
import { writeFileSync } from '../../common/file-system.js';
import type { Progress } from '../../common/task.js';
import { cubesOf, moveCube, stageCube } from '../cube/staging.js';
import { sortPieces } from '../files/sort-pieces.js';
import { cubeFile, readJob, taskFile } from './folder.js';
import { checkInputs } from './inputs.js';
import { checkVersion } from './job.js';
import { writePart } from './part.js';
import { FAULT_MARK } from './script.js';

/** Slurm itself starts a task again after pre-emption or the failure of its node. */
const MAX_RESTARTS = 5;
const PROGRESS_EVERY_MS = 5000;
const STANDARD_ERROR = 2;

async function sortTask(folder: string, digest: string, task: number): Promise<void> {
  if (Number(process.env.SLURM_RESTART_COUNT) > MAX_RESTARTS)
    throw new UserError(`Slurm interrupted it more than ${MAX_RESTARTS} times`);
  const stored = readJob(folder, digest);
  const { plan, tasks, stamps, resources } = stored.job;
  const pieces = at(tasks, task);
  checkVersion(stored.job);
  checkInputs(plan, pieces, stamps);
  const cubes = new Map(cubesOf(plan.program).map((name) => [name, stageCube(cubeFile(folder, task, name))]));
  const counted = await sortPieces(
    plan,
    pieces,
    { threads: resources.cpus, cubes },
    progressTo(taskFile(folder, task, 'progress')),
  );
  checkInputs(plan, pieces, stamps);
  for (const [name, cube] of cubes) await moveCube(cube, cubeFile(folder, task, name));
  writePart(stored, task, counted);
}

function progressTo(path: string): Progress {
  let dueMs = PROGRESS_EVERY_MS;
  return (text) => {
    if (performance.now() < dueMs) return;
    dueMs = performance.now() + PROGRESS_EVERY_MS;
    orUndefined(() => writeFileSync(path, text));
  };
}

let fault: string | undefined = 'The module ended the process before the sort was done';
process.on('exit', () => {
  if (fault === undefined) return;
  process.exitCode = 1;
  writeSync(STANDARD_ERROR, `\n${FAULT_MARK}${fault}\n`);
});
const [folder = '', digest = '', task] = process.argv.slice(2);
fault = await sortTask(folder, digest, Number(task)).then(() => undefined, describeError);
// A module may have left a timer running.
process.exit();
