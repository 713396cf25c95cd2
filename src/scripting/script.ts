import { whyCannotOperate } from '../access/caller.js';
import { UserError } from '../common/errors.js';
import { withMemory } from '../engine/call-context.js';
import type { Counts } from '../spectra/items.js';
import { addJob, filesForScript, type ScriptContext, siteStateOf } from './context.js';
import type { Work } from './sandbox/protocol.js';
import { Sandbox } from './sandbox/sandbox.js';
import { SpectraRead } from './spectrum-exchange.js';
import { ScriptThrottle } from './throttle.js';

const MEMORY_MIB = { crew: 256, viewers: 64 };
/** For the crew, and again for the viewers. */
const MAX_IN_A_SITE = 16;
const MAX_IN_A_LOGIN = 8;

/** Answers what the script asks of the console, in the context of the call that it is serving. */
export type Serve = (name: string, args: unknown, arrays: Counts[], context: ScriptContext) => unknown;

/** A sandbox that belongs to a login. It ends when it has nothing to do and nothing holds it. */
export class Script {
  /** The text and the arguments with which a panel was started. */
  origin: string | undefined;
  readonly spectraRead = new SpectraRead();
  private readonly sandbox: Sandbox;
  private readonly throttle: ScriptThrottle;
  private readonly holders = new Set<{ what: string; onEnd: () => void }>();

  constructor(
    readonly name: string,
    context: ScriptContext,
    private readonly serve: Serve,
  ) {
    const { jobs } = context.workspace;
    const group = whyCannotOperate(context.caller) ? 'viewers' : 'crew';
    const running = siteStateOf(context).running[group];
    if (jobs.all.filter(({ kind }) => kind === 'script').length >= MAX_IN_A_LOGIN) {
      throw new UserError(
        `A login can have at most ${MAX_IN_A_LOGIN} scripts at once: JOBS lists them, and KILL ends one`,
      );
    }
    if (running.scripts >= MAX_IN_A_SITE) throw new UserError(`${MAX_IN_A_SITE} scripts are running already`);
    this.throttle = new ScriptThrottle(context);
    const job = addJob(context, jobs, {
      kind: 'script',
      text: name,
      state: () => (this.busy ? 'running' : [...this.holders].map(({ what }) => what).join(', ')),
      interrupt: () => this.sandbox.interrupt(),
      stop: () => this.end(),
    });
    this.sandbox = new Sandbox(name, MEMORY_MIB[group], () => {
      running.scripts--;
      jobs.remove(job);
      for (const { onEnd } of [...this.holders]) onEnd();
      this.holders.clear();
      context.workspace.emit('changed');
    });
    running.scripts++;
  }

  get busy(): boolean {
    return this.sandbox.busy;
  }

  /** Calls one of the guest library's `entries`. What it returns is the script's word, and must be checked. */
  call(entry: string, args: unknown, context: ScriptContext): Promise<unknown> {
    return this.perform({ entry, json: JSON.stringify(args ?? null) }, context);
  }

  async perform(work: Work, context: ScriptContext): Promise<unknown> {
    const { signal } = context;
    if (signal.aborted) throw new UserError(`${this.name} was stopped`);
    // What the script has asked for must stop with it, however it is stopped.
    const asked = new AbortController();
    const inner = { ...context, signal: asked.signal, scriptDepth: (context.scriptDepth ?? 0) + 1 };
    const interrupt = (): void => this.sandbox.interrupt();
    signal.addEventListener('abort', interrupt);
    try {
      return await this.sandbox.call(work, (name, args, arrays) =>
        this.throttle.during(
          () => {
            const own = { ...inner, files: filesForScript(inner) };
            return withMemory(own, () => this.serve(name, args, arrays, own));
          },
          (why) => this.sandbox.end(`${this.name} ${why}`),
        ),
      );
    } finally {
      signal.removeEventListener('abort', interrupt);
      asked.abort(signal.reason);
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
