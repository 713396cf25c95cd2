import { Worker } from 'node:worker_threads';
import { type FromService, type ServiceOptions, startService, type ToService } from '../autofill/service.js';
import { causeOf } from '../common/errors.js';
import { workerFile } from '../common/package.js';
import type { Timers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';

export interface ControllerLink {
  send: (message: ToService) => void;
  /** Ends the controller wherever it is. */
  kill: () => Promise<unknown>;
}

export interface LinkListener {
  report: (report: FromService) => void;
  died: (cause: string) => void;
}

export type Launch = (options: Omit<ServiceOptions, 'tickMs'>, listener: LinkListener) => ControllerLink;

const THREAD_TICK_MS = 25;

/** The controller as it runs in earnest: on a thread of its own. */
export function onThread(file = workerFile('autofill/worker')): Launch {
  return (options, listener) => {
    const worker = new Worker(file, { workerData: { ...options, tickMs: THREAD_TICK_MS } satisfies ServiceOptions });
    worker.on('message', listener.report);
    // An error can overtake the thread's last reports, and their records would be lost. Its exit cannot.
    let cause = 'its thread ended';
    worker.on('error', (error) => (cause = causeOf(error)));
    worker.on('exit', () => listener.died(cause));
    return {
      send: (message) => worker.postMessage(message),
      kill: () => worker.terminate(),
    };
  };
}

/** The controller on the caller's thread and timers, for a virtual clock. */
export function inline(timers: Timers): Launch {
  return (options, listener) => {
    const started = startService({ ...options, tickMs: SECOND_MS }, timers, listener.report);
    started.catch((error: unknown) => listener.died(causeOf(error)));
    const send = (message: ToService): void => void started.then((receive) => receive(message));
    return { send, kill: () => Promise.resolve() };
  };
}
