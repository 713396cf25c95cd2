import type { Context } from '../../src/commands/context.js';
import { type Prepared, prepare } from '../../src/commands/dispatch.js';
import type { Outcome } from '../../src/commands/outcome.js';
import { MistakeError } from '../../src/commands/params.js';
import { describeError } from '../../src/common/errors.js';
import type { Login, Stage } from './scene.js';

export interface Notice {
  tone: 'plain' | 'error' | 'progress';
  text: string;
  /** The right way to write a command that was written wrongly. */
  syntax?: string;
}

export interface RunnerListener {
  notice: (notice: Notice) => void;
  finished: (outcome: Outcome) => void;
  asked: () => void;
  started: () => void;
  /** The prompt is free again. */
  released: () => void;
}

/** A command that takes longer carries on in the background, as the prompt may be needed for an alarm. */
const FOREGROUND_MS = 1000;

/** Runs one login's command lines: asks their questions, keeps their reports, and stops them on Ctrl-C. */
export class Runner {
  /** For whatever only reads: menus, completion, displays. */
  readonly context: Context;
  private asking: { prepared: Prepared; abort: AbortController } | undefined;
  private foreground: AbortController | undefined;
  private readonly running = new Set<AbortController>();

  constructor(
    private readonly stage: Stage,
    login: Login,
    private readonly listener: RunnerListener,
  ) {
    const { engine, files, terminal } = stage;
    const progress = (text: string): void => listener.notice({ tone: 'progress', text: `${text} (Ctrl-C stops)` });
    this.context = { ...login, engine, files, terminal, signal: new AbortController().signal, progress };
  }

  get question(): string | undefined {
    return this.asking?.prepared.question;
  }

  get busy(): boolean {
    return this.running.size > 0;
  }

  /** Keys wait while this holds, so that what is typed ahead meets the state that the command leaves. */
  get holdsPrompt(): boolean {
    return this.foreground !== undefined;
  }

  submit(line: string): void {
    const abort = new AbortController();
    try {
      const prepared = prepare(line, { ...this.context, signal: abort.signal });
      if (prepared.question === undefined) void this.run(prepared, abort);
      else this.ask(prepared, abort);
    } catch (error) {
      this.fail(error);
    }
  }

  answer(yes: boolean, otherwise = 'Not done.'): void {
    const { asking } = this;
    this.asking = undefined;
    if (asking && yes) void this.run(asking.prepared, asking.abort);
    else this.listener.notice({ tone: 'plain', text: otherwise });
  }

  interrupt(): void {
    for (const abort of this.running) abort.abort();
  }

  private ask(prepared: Prepared, abort: AbortController): void {
    this.asking = { prepared, abort };
    this.listener.asked();
  }

  private async run(prepared: Prepared, abort: AbortController): Promise<void> {
    const { workspace } = this.context;
    const release = (): void => {
      if (this.foreground !== abort) return;
      this.foreground = undefined;
      this.stage.guard(this.listener.released);
    };
    this.foreground = abort;
    this.running.add(abort);
    this.listener.started();
    const cancelRelease = this.stage.timers.after(FOREGROUND_MS, release);
    try {
      const outcome = await prepared.run();
      if (outcome.view !== 'message') workspace.shown.set(workspace.tab, outcome);
      this.listener.finished(outcome);
      if (outcome.next) this.ask(outcome.next, abort);
    } catch (error) {
      this.fail(error);
    }
    this.running.delete(abort);
    cancelRelease();
    release();
  }

  private fail(error: unknown): void {
    const notice =
      error instanceof MistakeError ? { text: error.reason, syntax: error.syntax } : { text: describeError(error) };
    this.listener.notice({ tone: 'error', ...notice });
  }
}
