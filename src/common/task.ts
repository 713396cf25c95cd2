import { setImmediate as otherWork } from 'node:timers/promises';
import { parentPort, type ResourceLimits, workerData } from 'node:worker_threads';
import { causeOf, UserError } from './errors.js';
import { pack, type Packed, unpack } from './thread-data.js';
import { startThread } from './thread.js';

export type Progress = (text: string) => void;

export interface TaskControl {
  signal: AbortSignal;
  progress: Progress;
  /** Resolves when so much more memory may be taken, and rejects if there is none. */
  claimMemory?: ((bytes: number) => Promise<void>) | undefined;
}

/** Less memory than this is never worth a wait or a refusal, so it is not claimed. */
export const MIN_COUNTED_BYTES = 2 ** 20;

/** The reason of a signal when the user stops a command. With any other, they have only gone, and work on a cluster goes on. */
export const CTRL_C = new DOMException('This operation was aborted', 'AbortError');

/** For work that nobody watches or stops. */
export const UNWATCHED: TaskControl = { signal: new AbortController().signal, progress: () => undefined };

type Report =
  | { kind: 'progress'; text: string }
  | { kind: 'done'; output: unknown }
  // An error loses its class on the way between threads, so a UserError travels as its message.
  | { kind: 'refused'; message: string };

const PROGRESS_INTERVAL_MS = 100;
const stopped = (): UserError => new UserError('Stopped before it was done');

/** Runs a module that calls `serveTask` on a thread of its own, and settles once that thread has gone. */
export async function runTask<Output>(...job: Parameters<typeof startTask>): Promise<Output> {
  return (await startTask<Output>(...job)).output;
}

/** Resolves as soon as the thread has been started, for a caller that is about to be too busy to start it. */
export async function startTask<Output>(
  file: string,
  input: unknown,
  control: TaskControl,
  resourceLimits?: ResourceLimits,
): Promise<{ output: Promise<Output> }> {
  // Making a large input, packing it and posting it each take a while, so the screens are served in between.
  await otherWork();
  const { data, transferList } = await pack(input, true);
  await otherWork();
  if (control.signal.aborted) throw stopped();
  return { output: outputOf(startThread(file, { workerData: data, transferList, resourceLimits }), control) };
}

async function outputOf<Output>(
  worker: ReturnType<typeof startThread>,
  { signal, progress }: TaskControl,
): Promise<Output> {
  let stop = (): void => undefined;
  try {
    const output = await new Promise((resolve, reject) => {
      stop = () => reject(stopped());
      signal.addEventListener('abort', stop);
      worker.on('message', (report: Report) => {
        if (report.kind === 'done') resolve(report.output);
        else if (report.kind === 'refused') reject(new UserError(report.message));
        else if (!signal.aborted) progress(report.text);
      });
      worker.on('error', (error) => reject(new Error(`The task failed: ${causeOf(error)}`, { cause: error })));
      worker.on('exit', (code) => reject(new Error(`The task ended with code ${code} and no result`)));
    });
    return (await unpack(output)) as Output;
  } finally {
    signal.removeEventListener('abort', stop);
    await worker.terminate();
  }
}

/** The worker's side of `runTask`. The work may report as often as it likes: only a few reports a second are sent. */
export async function serveTask(work: (input: never, progress: Progress) => unknown): Promise<void> {
  const port = parentPort;
  if (!port) throw new Error('A task must be started by runTask');
  const send = (report: Report, handedOver: Packed['transferList'] = []): void => port.postMessage(report, handedOver);
  let quietUntilMs = 0;
  const progress: Progress = (text) => {
    if (performance.now() < quietUntilMs) return;
    quietUntilMs = performance.now() + PROGRESS_INTERVAL_MS;
    send({ kind: 'progress', text });
  };
  try {
    const { data, transferList } = await pack(await work((await unpack(workerData)) as never, progress), false);
    send({ kind: 'done', output: data }, transferList);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    send({ kind: 'refused', message: error.message });
  }
}
