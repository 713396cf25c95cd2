// A sandbox's thread. It never returns to its event loop: a script's requests look like plain function calls.
import { constants, setPriority } from 'node:os';
import { receiveMessageOnPort, workerData } from 'node:worker_threads';
import { type Answer, Interpreter, ScriptFailure } from './interpreter.js';
import { BELL, type Inward, MAX_JSON_LENGTH, type Outward, type SandboxData, STOP, type Work } from './protocol.js';

const { port, flags, memoryMib } = workerData as SandboxData;
const stopping = (): boolean => Atomics.load(flags, STOP) === 1;
const send = (message: Outward, transfer: ArrayBuffer[] = []): void => port.postMessage(message, transfer);

/** The calls under way, innermost last. */
const calls: number[] = [];
/** Answers to outer requests may come while an inner call runs. */
const awaited = new Map<number, Inward | undefined>();
let lastAsk = 0;

function receive(): void {
  const rung = Atomics.load(flags, BELL);
  const message = receiveMessageOnPort(port)?.message as Inward | undefined;
  if (message?.kind === 'call') perform(message.id, message.work);
  else if (message && awaited.has(message.id)) awaited.set(message.id, message);
  else if (!message && !(stopping() && calls.length > 0)) Atomics.wait(flags, BELL, rung);
}

function perform(id: number, work: Work): void {
  calls.push(id);
  try {
    const json = interpreter.run(work);
    if (json.length > MAX_JSON_LENGTH) throw new ScriptFailure('The result is larger than 4 MiB', false);
    send({ kind: 'done', id, json });
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error;
    send({ kind: 'failed', id, message: error.message, fatal: error.fatal });
  } finally {
    calls.pop();
  }
}

function ask(service: string, { json, arrays }: Answer): Answer {
  if (json.length > MAX_JSON_LENGTH) throw new Error('More than 4 MiB cannot be passed at once');
  const id = ++lastAsk;
  if (!stopping()) {
    const buffers = arrays.map(({ buffer }) => buffer as ArrayBuffer);
    send({ kind: 'ask', id, call: calls.at(-1) ?? 0, service, json, arrays }, buffers);
  }
  awaited.set(id, undefined);
  while (!awaited.get(id) && !stopping()) receive();
  const reply = awaited.get(id);
  awaited.delete(id);
  if (reply?.kind === 'answer') return reply;
  throw new Error(reply?.kind === 'refusal' ? reply.message : 'Stopped');
}

const interpreter = await Interpreter.create({ memoryMib, stopping, ask });
// On Linux a priority belongs to one thread, so a busy script gives way to the fills, the sort and the screens.
if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_LOW);
for (;;) receive();
