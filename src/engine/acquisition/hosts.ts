// Where the spy, the sorter and the recorder run.
import { causeOf } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { startThread } from '../../common/thread.js';
import { realTimers, type Timers, VirtualTimers } from '../../common/timers.js';
import { SECOND_MS } from '../../common/units.js';
import { type Call, serve, type ServiceMessage, type ServiceName } from './services/serve.js';

export interface Link {
  send: (call: Call) => void;
  /** Ends the service wherever it is, and waits for nothing. */
  kill: () => void;
}

export interface Host {
  timers: Timers;
  launch: (name: ServiceName, hear: (message: ServiceMessage) => void) => Link;
}

/** A module that leaks then loses its own thread, long before the machine is short of memory. */
const HEAP_LIMITS = { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 4 };
const STEP_MS = 250;
const MAX_AT_ONCE_MS = 10 * SECOND_MS;

const failure = (cause: string): ServiceMessage => ({ kind: 'failed', cause, status: undefined });

/** As it runs in earnest: each part on a thread of its own. */
export function onThreads(timers = realTimers): Host {
  return {
    timers,
    launch(name, hear) {
      const options = { workerData: name, resourceLimits: HEAP_LIMITS, stdout: true, stderr: true };
      const worker = startThread(workerFile('engine/acquisition/services/worker'), options);
      // What a site's module prints would land in the middle of the screen.
      for (const stream of [worker.stdout, worker.stderr]) stream.resume();
      worker.on('message', hear);
      worker.on('error', (error) => hear(failure(causeOf(error))));
      worker.on('exit', () => hear(failure('its thread ended')));
      return { send: (call) => worker.postMessage(call), kill: () => void worker.terminate() };
    },
  };
}

/** On the caller's thread, for a virtual clock. Of each advance of that clock, only the first 10 s are lived through. */
export function onClock(clock: Timers): Host {
  const timers = cappedPerAdvance(clock);
  return {
    timers,
    launch(name, hear) {
      let alive = true;
      const after: Timers['after'] = (delayMs, action) => timers.after(delayMs, () => alive && action());
      let receive: ((call: Call) => Promise<void>) | undefined;
      const served = serve(name, { timers: { nowMs: timers.nowMs, after }, pollMs: STEP_MS }, hear);
      served.then((ready) => (receive = ready)).catch((error: unknown) => hear(failure(causeOf(error))));
      // Promises do not settle while the clock advances, so a call goes straight through when it can.
      const send = (call: Call): void => void (receive?.(call) ?? served.then((ready) => ready(call), ignore));
      const kill = (): void => {
        alive = false;
        send({ id: 0, method: 'close', args: [] });
      };
      return { send, kill };
    },
  };
}

function ignore(): void {
  // The failure has been reported already.
}

function cappedPerAdvance(clock: Timers): Timers {
  const own = new VirtualTimers();
  let spentMs = 0;
  const step = (): void => {
    // A microtask runs only when the advance is over.
    if (spentMs === 0) queueMicrotask(renew);
    spentMs += STEP_MS;
    if (spentMs < MAX_AT_ONCE_MS) clock.after(STEP_MS, step);
    own.advance(STEP_MS);
  };
  const renew = (): void => {
    if (spentMs >= MAX_AT_ONCE_MS) clock.after(STEP_MS, step);
    spentMs = 0;
  };
  clock.after(STEP_MS, step);
  return own;
}
