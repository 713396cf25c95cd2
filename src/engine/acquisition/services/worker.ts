import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { realTimers } from '../../../common/timers.js';
import { type Call, serve, type ServiceName } from './service.js';

/** At the design load, the usual ring holds 34 ms of 16 KiB blocks. */
const POLL_MS = 20;

const name = workerData as ServiceName;
// Only on Linux has each thread a priority of its own.
if (name === 'sorter' && process.platform === 'linux') {
  setPriority(Math.min(getPriority() + 5, constants.priority.PRIORITY_LOW));
}
const receive = await serve(name, { timers: realTimers, pollMs: POLL_MS }, (news) => parentPort?.postMessage(news));
parentPort?.on('message', (call: Call) => void receive(call));
