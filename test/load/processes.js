// The processes of a rig. Each ends with it.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, setPriority } from 'node:os';
import { createInterface } from 'node:readline';
import { EngineClient } from '../../dist/src/client/engine-client.js';
import { EGAM } from '../bench/harness.js';
import { addressOf, MODULE_SIZE } from './site.js';

const MAX_WAIT_MS = 120_000;
const running = new Set();
process.prependListener('exit', () => running.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

/** `ended` resolves to the exit status or the signal. */
export function start(command, args) {
  const child = spawn(command, args.map(String), { stdio: ['pipe', 'pipe', 'inherit'] });
  running.add(child);
  const ended = once(child, 'close').then(([status, signal]) => {
    running.delete(child);
    return status ?? signal;
  });
  return { child, ended };
}

/** For a process that stands for another machine, and so should not wait for this one. It needs root. */
export function putAhead({ pid }) {
  try {
    setPriority(pid, constants.priority.PRIORITY_HIGH);
  } catch (error) {
    if (error.info?.code !== 'EACCES') throw error;
  }
}

export const startEgam = (...args) => start(process.execPath, [EGAM, ...args]);

export function startEngine({ work }) {
  const engine = startEgam('serve', '--work', work);
  const ready = new Promise((resolve, reject) => {
    createInterface(engine.child.stdout).on('line', (line) => line.startsWith('ready') && resolve());
    void engine.ended.then((status) => reject(new Error(`The engine ended with ${status} before it was ready`)));
  });
  ready.catch(() => {});
  return { ...engine, ready };
}

/** A connection like that of `egam exec --yes`. `run` gives a command's result, or throws. */
export async function connect({ work }, print, waitMs = MAX_WAIT_MS) {
  const client = await EngineClient.connect(work, waitMs);
  client.print = print;
  return { run: async (line) => (await client.run(line, true)).result, close: () => client.close() };
}

/** Liquid comes a time within `wetAfterMs` after a detector's valve or a manifold's outlet opens. */
export async function startPlant({ array, confirmS }, wetAfterMs, seed) {
  const child = fork(new URL('plant-process.js', import.meta.url), { serialization: 'advanced' });
  putAhead(child);
  const send = async (message) => {
    child.send(message);
    return (await once(child, 'message', { signal: AbortSignal.timeout(MAX_WAIT_MS) }))[0].answer;
  };
  const pipes = [...array.detectors, ...array.manifolds].map(({ valve, outlet, sensor }) => ({
    coil: addressOf(valve ?? outlet),
    sensor: addressOf(sensor),
  }));
  const inlets = array.manifolds.map(({ inlet }) => addressOf(inlet));
  const port = await send({ size: MODULE_SIZE, pipes, inlets, confirmMs: 1000 * confirmS, wetAfterMs, seed });
  return { port, ask: (question, detail) => send({ question, detail }) };
}
