// The process that runs one outside program. It is a process of its own so that the program is born with the lowest
// priority, long spectra are written and read away from the screens, and the program cannot outlive an egam that is killed.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { constants, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { causeOf, orUndefined, UserError } from '../../common/errors.js';
import { SECOND_MS } from '../../common/units.js';
import { printable, shortened } from '../../common/words.js';
import { endGroup, type FromSupervisor, type ProgramOrder, type ProgramResult } from './protocol.js';
import { readSpectra } from './read-spectra.js';
import { spectrumText } from './spectrum-text.js';

const MIB = 2 ** 20;
const MAX_OUTPUT_MIB = { text: 4, spectra: 256 };
const KEPT_STDERR_BYTES = 64 * 1024;
const MAX_COMPLAINT_LENGTH = 300;
/** A process that has left the group may keep the pipes open. The wait is in steps, as this process may be starved. */
const DRAIN = { steps: 100, stepMs: 10 };

let group: number | undefined;
let scratch: string | undefined;
const send = (message: FromSupervisor): unknown => process.send?.(message, () => undefined);

function clearUp(): void {
  endGroup(group);
  group = undefined;
  orUndefined(() => scratch && rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
}

/** The input is a file, so that a program can also open it as /dev/stdin, or read it twice. */
async function inputFile(path: string, { input }: ProgramOrder): Promise<number> {
  writeFileSync(path, typeof input === 'string' ? input : '');
  for (const spectrum of typeof input === 'string' ? [] : input) {
    for (const piece of spectrumText(spectrum)) {
      appendFileSync(path, piece);
      await nextTurn();
    }
  }
  return openSync(path, 'r');
}

async function start(order: ProgramOrder): Promise<ChildProcessByStdio<null, Readable, Readable>> {
  const [program = '', ...args] = order.command;
  scratch = mkdtempSync(join(tmpdir(), 'egam-program-'));
  const temporary = join(scratch, 'tmp');
  mkdirSync(temporary);
  const child = spawn(program, args, {
    cwd: order.directory ?? temporary,
    env: { ...order.environment, TMPDIR: temporary },
    detached: true,
    stdio: [await inputFile(join(scratch, 'input'), order), 'pipe', 'pipe'],
  }) as ChildProcessByStdio<null, Readable, Readable>;
  group = child.pid;
  await once(child, 'spawn');
  send({ group });
  lowerSession(String(group));
  return child;
}

/** Linux may share the processors equally among sessions, whatever the priorities within them. */
function lowerSession(pid: string): void {
  orUndefined(() => writeFileSync(`/proc/${pid}/autogroup`, String(constants.priority.PRIORITY_LOW)));
}

async function run(order: ProgramOrder): Promise<ProgramResult> {
  const child = await start(order).catch((error: unknown) => {
    throw new UserError(`could not be started: ${causeOf(error)}`);
  });
  const pieces: Buffer[] = [];
  let [bytes, stderr] = [0, Buffer.alloc(0)];
  let broken: string | undefined;
  const end = (why: string): void => {
    broken ??= why;
    endGroup(group);
  };
  const limitMib = MAX_OUTPUT_MIB[order.output];
  child.stdout.on('data', (piece: Buffer) => {
    if ((bytes += piece.length) <= limitMib * MIB) pieces.push(piece);
    else end(`was stopped, as it wrote more than ${limitMib} MiB`);
  });
  child.stderr.on('data', (piece: Buffer) => (stderr = Buffer.concat([stderr, piece]).subarray(-KEPT_STDERR_BYTES)));
  const limit = setTimeout(end, order.timeoutS * SECOND_MS, `was stopped at its time limit of ${order.timeoutS} s`);
  const [status, signal] = (await once(child, 'exit')) as [number | null, string | null];
  clearTimeout(limit);
  clearUp();
  send({ group });
  for (let step = 0; step < DRAIN.steps && !(child.stdout.closed && child.stderr.closed); step++)
    await pause(DRAIN.stepMs);
  if (!child.stdout.closed) broken ??= 'left a process behind that is still writing its output';

  const lastLine = stderr.toString().trimEnd().split('\n').at(-1) ?? '';
  const complaint = lastLine && `: ${shortened(printable(lastLine).trim(), MAX_COMPLAINT_LENGTH)}`;
  if (broken !== undefined) throw new UserError(broken);
  if (status === null) throw new UserError(`was ended by ${signal ?? 'a signal'}${complaint}`);
  if (status !== 0 && order.check) throw new UserError(`failed with status ${status}${complaint}`);
  const output = Buffer.concat(pieces.splice(0));
  const result = { status, stdout: '', stderr: stderr.toString(), spectra: [] };
  if (order.output === 'text') return { ...result, stdout: output.toString() };
  if (status !== 0) return result;
  return { ...result, spectra: readSpectra(output, typeof order.input === 'string' ? [] : order.input) };
}

process.on('exit', clearUp);
for (const event of ['disconnect', 'SIGTERM', 'SIGINT', 'SIGHUP']) process.on(event, () => process.exit());
setPriority(constants.priority.PRIORITY_LOW);
// When memory runs out, the program should be the first to go. It would otherwise have a service's own protection.
orUndefined(() => writeFileSync('/proc/self/oom_score_adj', '1000'));
process.once('message', (order: ProgramOrder) => {
  // egam may have let go while this process was still loading.
  if (!process.connected) process.exit();
  run(order).then(
    (result) => send({ result }),
    (error: unknown) => {
      clearUp();
      send({ failure: error instanceof UserError ? error.message : `failed: ${causeOf(error)}` });
    },
  );
});
