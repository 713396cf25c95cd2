import { whyCannotIntervene } from '../access/caller.js';
import { UserError } from '../common/errors.js';
import type { Work } from './sandbox/protocol.js';
import { Sandbox } from './sandbox/sandbox.js';
import type { Context } from '../commands/core/context.js';
import { Jobs } from '../engine/job-list.js';
import { Manners } from './throttle.js';
import { SERVICES } from '../commands/scripts/services.js';

/** Viewers share an allowance of their own, so that they can never use up the crew's. */
const ALLOWANCES = {
  crew: { memoryMib: 256, most: 16, running: 0 },
  viewers: { memoryMib: 64, most: 16, running: 0 },
};
const MOST_IN_A_LOGIN = 8;

/** A sandbox that belongs to a login. It ends when it has nothing to do and nothing holds it. */
export class Script {
  private readonly sandbox: Sandbox;
  private readonly manners: Manners;
  private readonly holders = new Set<{ what: string; onEnd: () => void }>();

  constructor(
    readonly name: string,
    context: Context,
  ) {
    const jobs = context.workspace.part(Jobs);
    const allowance = whyCannotIntervene(context.caller) ? ALLOWANCES.viewers : ALLOWANCES.crew;
    if (jobs.all.filter(({ kind }) => kind === 'script').length >= MOST_IN_A_LOGIN) {
      throw new UserError(`A login can have ${MOST_IN_A_LOGIN} scripts at once: JOBS lists them, and KILL ends one`);
    }
    if (allowance.running >= allowance.most) throw new UserError(`${allowance.most} scripts are running already`);
    this.manners = new Manners(context);
    const job = jobs.add(context, {
      kind: 'script',
      text: name,
      state: () => (this.busy ? 'running' : [...this.holders].map(({ what }) => what).join(', ')),
      interrupt: () => this.sandbox.interrupt(),
      stop: () => this.end(),
    });
    this.sandbox = new Sandbox(name, allowance.memoryMib, () => {
      allowance.running--;
      jobs.remove(job);
      for (const { onEnd } of [...this.holders]) onEnd();
      this.holders.clear();
      context.workspace.emit('changed');
    });
    allowance.running++;
  }

  get busy(): boolean {
    return this.sandbox.busy;
  }

  /** Calls one of the guest library's `entries`. What it returns is the script's word, and must be checked. */
  call(entry: string, args: unknown, context: Context): Promise<unknown> {
    return this.perform({ entry, json: JSON.stringify(args ?? null) }, context);
  }

  async perform(work: Work, context: Context): Promise<unknown> {
    const { signal } = context;
    if (signal.aborted) throw new UserError(`${this.name} was stopped`);
    // What the script has asked for must stop with it, however it is stopped.
    const asked = new AbortController();
    const inner = { ...context, signal: asked.signal, scriptDepth: (context.scriptDepth ?? 0) + 1 };
    const interrupt = (): void => this.sandbox.interrupt();
    signal.addEventListener('abort', interrupt);
    try {
      return await this.sandbox.call(work, (name, args, arrays) => {
        const serve = Object.hasOwn(SERVICES, name) ? SERVICES[name] : undefined;
        if (!serve) throw new UserError(`There is no service "${name}"`);
        return this.manners.during(
          () => serve(args, { script: this, context: inner, arrays }),
          (why) => this.sandbox.end(`${this.name} ${why}`),
        );
      });
    } finally {
      signal.removeEventListener('abort', interrupt);
      asked.abort();
      this.endIfIdle();
    }
  }

  /** Keeps the script alive for the sake of a command or a frame, until the returned function is called. */
  hold(what: string, onEnd: () => void): () => void {
    const holder = { what, onEnd };
    this.holders.add(holder);
    return () => {
      this.holders.delete(holder);
      this.endIfIdle();
    };
  }

  end(): void {
    this.sandbox.end();
  }

  private endIfIdle(): void {
    if (!this.busy && this.holders.size === 0) this.end();
  }
}
