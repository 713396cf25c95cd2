// The costs of a sort on a cluster, which need no Slurm to measure: a task as a whole process, and SORTS COLLECT of its parts.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageVersion, workerFile } from '../../dist/src/common/package.js';
import { Random } from '../../dist/src/common/random.js';
import { planSort } from '../../dist/src/sort/files/plan.js';
import { newReading } from '../../dist/src/sort/files/reading.js';
import { allocateCounts } from '../../dist/src/sort/files/sort-pieces.js';
import { EventGenerator } from '../../dist/src/sort/generator/index.js';
import { readProgram } from '../../dist/src/sort/index.js';
import { storeJob, taskFile } from '../../dist/src/sort/slurm/folder.js';
import { stampsOf } from '../../dist/src/sort/slurm/inputs.js';
import { writePart } from '../../dist/src/sort/slurm/part.js';
import { Sorter } from '../../dist/src/sort/sorter.js';
import { wrapPayload } from '../../dist/src/spy/block.js';
import { EGAM, report, SCALE, scratch } from './harness.js';

const [BLOCK_BYTES, SIDE, FEW_PARTS, MANY_PARTS] = [32768, 4096, 5, 5 + 20 * SCALE];
const folder = (process.env.EGAM_SLURM_DIR = scratch());
const [run, programFile, usage] = ['run', 'matrix.toml', 'usage.cjs'].map((name) => join(folder, name));

const generator = new EventGenerator(1);
const blockOf = (_, sequence) =>
  wrapPayload(generator.nextPayload(BLOCK_BYTES - 24), { sequence, stream: 1, payloadOrder: 'big' }, BLOCK_BYTES);
const distinct = Buffer.concat(Array.from({ length: 512 }, blockOf));
while ((statSync(run, { throwIfNoEntry: false })?.size ?? 0) < 1e9) appendFileSync(run, distinct);
writeFileSync(
  programFile,
  `version = 1
  parameters.ge = { group = "1-54", item = 0 }
  spectra.ge = { type = "singles", of = "ge", channels = ${SIDE} }
  spectra.gg = { type = "symmetric", of = "ge", channels = ${SIDE} }`,
);
writeFileSync(usage, "process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));");
const plan = await planSort([{ name: 'run', path: run }], await readProgram(programFile, { name: 'matrix' }), 'AUTO');

function jobOf(tasks, bytes) {
  const pieces = [{ run: 0, from: 0, to: bytes }];
  const about = { version: packageVersion(), user: 'bench', date: '', resources: { cpus: 1 } };
  return storeJob({ ...about, plan, tasks: Array(tasks).fill(pieces), stamps: stampsOf(plan, pieces) });
}

function costOf(...args) {
  const { status, stderr } = spawnSync(process.execPath, ['-r', usage, ...args], { encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, peakMb: maxRSS / 1024 };
}

const [idle, busy] = [BLOCK_BYTES, statSync(run).size].map((bytes) => {
  const job = jobOf(1, bytes);
  return { bytes, ...costOf(workerFile('sort/slurm/task'), job.folder, job.digest, '0') };
});
const rows = [
  { measure: 'a task of one block, processor', unit: 's', ours: idle.seconds },
  { measure: 'each further GB, processor', unit: 's', ours: ((busy.seconds - idle.seconds) * 1e9) / busy.bytes },
  { measure: 'a task, peak memory', unit: 'MB', ours: busy.peakMb },
];

for (const meanCount of [0.01, 1, 300]) {
  const { items, shared } = allocateCounts(plan);
  const [{ counts }, random] = [shared[1][0], new Random(1)];
  // A symmetric matrix is counted in one half. The counts fall off exponentially about their mean.
  for (let y = 0; y < SIDE; y++)
    for (let x = y; x < SIDE; x++) counts[y * SIDE + x] = Math.log(1 - random.next()) / -Math.log(1 + 1 / meanCount);
  const counted = { sorter: new Sorter(plan.program, items, { shared }), reading: { ...newReading(), blocks: 1 } };
  const [few, many] = [FEW_PARTS, MANY_PARTS].map((parts) => {
    const job = jobOf(parts, BLOCK_BYTES);
    for (let task = 0; task < parts; task++) writePart(job, task, counted);
    const { size } = statSync(taskFile(job.folder, 0, 'counts'));
    return { size, ...costOf(EGAM, 'exec', `SORTS COLLECT ${job.job.id}`) };
  });
  const name = `${meanCount} counts a channel`;
  rows.push(
    { measure: `${name}, a part`, unit: 'MB', ours: few.size / 1e6 },
    {
      measure: `${name}, adding a part`,
      unit: 'ms',
      ours: (1000 * (many.seconds - few.seconds)) / (MANY_PARTS - FEW_PARTS),
    },
    { measure: `${name}, collecting ${FEW_PARTS} parts`, unit: 's', ours: few.seconds },
    { measure: `${name}, peak memory for ${FEW_PARTS} parts`, unit: 'MB', ours: few.peakMb },
    { measure: `${name}, peak memory for ${MANY_PARTS} parts`, unit: 'MB', ours: many.peakMb },
  );
}
report('', rows);
