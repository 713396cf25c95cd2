import { parentPort, workerData } from 'node:worker_threads';
import { takePriorityOf } from '../../../common/priority.js';
import { realTimers } from '../../../common/timers.js';
import { type Call, serve, type ServiceName } from './serve.js';

/** At the design load, the usual ring holds 34 ms of 16 KiB blocks. */
const POLL_MS = 20;

const name = workerData as ServiceName;
// A screen can wait for a busy machine, and events cannot.
takePriorityOf(name);
const receive = await serve(name, { timers: realTimers, pollMs: POLL_MS }, (message) =>
  parentPort?.postMessage(message),
);
parentPort?.on('message', (call: Call) => void receive(call));
