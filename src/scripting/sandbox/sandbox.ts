import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import { causeOf, describeError, UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { startThread } from '../../common/thread.js';
import { jsonOrUndefined } from '../../common/text-file.js';
import type { Counts } from '../../spectra/items.js';
import { BELL, type Inward, type Outward, type SandboxData, STOP, type Work } from './protocol.js';

/** An answer with counts, which would be slow as JSON. */
export class WithArrays {
  constructor(
    readonly value: unknown,
    readonly arrays: Counts[],
  ) {}
}

/** Does what a script asks while it works on one call. Nothing in the request can be trusted. */
export type Serve = (service: string, args: unknown, arrays: Counts[]) => unknown;

interface Call {
  serve: Serve;
  resolve: (value: unknown) => void;
  reject: (error: UserError) => void;
}

/** A script that has not stopped by then is inside one long built-in operation, and loses its thread. */
const GRACE_MS = 300;
/** QuickJS checks its own stack, which is small. This one must not run out first. */
const STACK_MIB = 64;

/** One QuickJS interpreter on a thread of its own. It can reach nothing but the `Serve` of the call that it is in. */
export class Sandbox {
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private readonly flags = new Int32Array(new SharedArrayBuffer(8));
  private readonly calls = new Map<number, Call>();
  private lastId = 0;
  private grace: NodeJS.Timeout | undefined;
  private ending: string | undefined;

  constructor(
    private readonly name: string,
    memoryMib: number,
    private readonly onEnd: () => void,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1.on('message', (message: Outward) => this.hear(message));
    this.worker = startThread(workerFile('scripting/sandbox/worker'), {
      workerData: { port: port2, flags: this.flags, memoryMib } satisfies SandboxData,
      transferList: [port2],
      resourceLimits: { stackSizeMb: STACK_MIB, maxOldGenerationSizeMb: 2 * memoryMib },
      env: {},
    });
    this.worker.on('error', (error) => this.end(`${name} failed: ${causeOf(error)}`));
    this.worker.on('exit', () => this.end(`${name} ended`));
  }

  get busy(): boolean {
    return this.calls.size > 0;
  }

  /** A call that arrives while the script waits for an answer runs inside that wait, as in Tcl. */
  call(work: Work, serve: Serve): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.ending !== undefined) throw new UserError(this.ending);
      this.calls.set(++this.lastId, { serve, resolve, reject });
      this.send({ kind: 'call', id: this.lastId, work });
    });
  }

  /** Fails the calls that are under way. The script keeps its variables if it stops in time. */
  interrupt(): void {
    if (!this.busy) return;
    Atomics.store(this.flags, STOP, 1);
    this.ring();
    this.grace ??= setTimeout(() => this.end(), GRACE_MS);
  }

  end(reason = `${this.name} was stopped`): void {
    if (this.ending !== undefined) return;
    this.ending = reason;
    clearTimeout(this.grace);
    this.port.close();
    void this.worker.terminate();
    for (const { reject } of this.calls.values()) reject(new UserError(reason));
    this.calls.clear();
    this.onEnd();
  }

  private hear(message: Outward): void {
    if (message.kind === 'ask') {
      void this.answer(message).then((reply) => this.send(reply));
      return;
    }
    const call = this.calls.get(message.id);
    this.calls.delete(message.id);
    if (!this.busy) {
      clearTimeout(this.grace);
      this.grace = undefined;
      Atomics.store(this.flags, STOP, 0);
    }
    if (message.kind === 'done') call?.resolve(jsonOrUndefined(message.json) ?? null);
    else call?.reject(new UserError(message.message));
    if (message.kind === 'failed' && message.fatal) this.end(message.message);
  }

  private async answer({ id, call, service, json, arrays }: Extract<Outward, { kind: 'ask' }>): Promise<Inward> {
    try {
      const given = await this.calls.get(call)?.serve(service, jsonOrUndefined(json) ?? null, arrays);
      const answer = given instanceof WithArrays ? given : new WithArrays(given, []);
      return { kind: 'answer', id, json: JSON.stringify(answer.value ?? null), arrays: answer.arrays };
    } catch (error) {
      return { kind: 'refusal', id, message: describeError(error) };
    }
  }

  private send(message: Inward): void {
    if (this.ending !== undefined) return;
    this.port.postMessage(message);
    this.ring();
  }

  private ring(): void {
    Atomics.add(this.flags, BELL, 1);
    Atomics.notify(this.flags, BELL);
  }
}
