import type { Context } from '../../src/commands/core/context.js';
import { prepare, type Prepared } from '../../src/commands/core/dispatch.js';
import { explainFailure } from '../../src/commands/core/explain-failure.js';
import { COMMANDS } from '../../src/commands/table.js';
import { describeError } from '../../src/common/errors.js';
import { CTRL_C } from '../../src/common/task.js';
import type { Tentative } from '../../src/common/tentative.js';
import type { Cancel } from '../../src/common/timers.js';
import { SECOND_MS } from '../../src/common/units.js';
import type { Tab } from '../../src/syntax/command.js';
import type { Outcome } from '../../src/syntax/outcome.js';
import { MistakeError, type WantedItem } from '../../src/syntax/params.js';
import { drawText } from '../views.js';
import { Question } from './question.js';
import type { Login, PortServices } from './scene.js';

export interface Notice {
  tone: 'plain' | 'error' | 'progress';
  text: string;
  /** The right way to write a command that was written wrongly. */
  syntax?: string;
  /** For a notice about something that passes, such as the line being typed. It goes when this is false. */
  applies?: () => boolean;
  /** For a notice about the present. It is asked each minute for the text, or for undefined to end it. */
  renew?: () => string | undefined;
}

export interface RunnerListener {
  notice: (notice: Notice) => void;
  finished: (outcome: Outcome) => void;
  /** Follows `finished`, or the notice of a failure. */
  ended: (line: string, words: string) => void;
  /** A line lacks an item. Returns true if the user is being asked for it. */
  wants: (line: string, item: WantedItem) => boolean;
  started: () => void;
  /** The prompt is free again. */
  released: () => void;
}

/** Follows the commands that one key gives. */
export interface KeyWatcher {
  tentative: Tentative;
  /** Each command, with the way to stop it or to withdraw its question. */
  given: (abort: AbortController) => void;
  /** One of them has ended, and no later key has acted since, unless it had gone behind the prompt. */
  ended: () => void;
}

/** A command that takes longer carries on in the background, as the prompt may be needed for an alarm. */
const FOREGROUND_MS = 1000;

/** A half-typed command or an open question must not wait for the next person to press Enter. */
export const INPUT_LIMIT_S = 30;
export const IGNORED = `Ignored, as it was not finished within ${INPUT_LIMIT_S} s. Ctrl-A brings it back.`;
const NEVER_SHOWN = `A question waited ${INPUT_LIMIT_S} s for you to finish typing, and was taken as no.`;

/** Runs one login's command lines: asks their questions, keeps their reports, and stops them on Ctrl-C. */
export class Runner {
  /** For whatever only reads: menus, completion, displays. */
  readonly context: Context;
  /** A question stays on its tab, so that the user can look something up on another. */
  private readonly questions = new Map<Tab, Question>();
  private foreground: AbortController | undefined;
  private readonly running = new Set<AbortController>();
  /** Those of the running commands that only wait, for the user or the clock. */
  private readonly idle = new Set<AbortController>();
  private readonly watchers = new WeakMap<AbortController, KeyWatcher>();
  private watcher: KeyWatcher | undefined;
  private closed = false;
  /** Whether there has been any progress or news since the latest command began. */
  private hasReported = false;
  /** Starts the time limit of each question that waits for the user to come back. Absent while the user is there. */
  private onReturn: (() => void)[] | undefined;
  /** Leaves a line for the user to finish, with a word on what it lacks. */
  prompts: (line: string, advice: string) => void = () => undefined;
  /** Whether the user is in the middle of some text, whose next character must not be taken for an answer. */
  isTyping: () => boolean = () => false;

  constructor(
    private readonly portServices: PortServices,
    login: Login,
    private readonly listener: RunnerListener,
  ) {
    const { engine, files, timers } = portServices;
    const report = (notice: Notice): void => {
      this.hasReported = true;
      listener.notice(notice);
    };
    const progress = (text: string): void => report({ tone: 'progress', text: `${text} (Ctrl-C stops)` });
    const { signal } = new AbortController();
    this.context = { ...login, engine, files, timers, signal, progress, builtIn: COMMANDS, drawText };
    login.workspace.on('news', (text, tone) => report({ tone, text })).on('changed', portServices.refresh);
  }

  get question(): Question | undefined {
    return this.isTyping() ? undefined : this.questions.get(this.context.workspace.tab);
  }

  get questionWaits(): boolean {
    return this.isTyping() && this.questions.has(this.context.workspace.tab);
  }

  get busy(): boolean {
    return [...this.running].some((abort) => !this.idle.has(abort));
  }

  /** Whether Ctrl-C has a command to stop. */
  get stoppable(): boolean {
    return this.running.size > 0;
  }

  /** Keys wait while this holds, so that what is typed ahead meets the state that the command leaves. */
  get holdsPrompt(): boolean {
    return this.foreground !== undefined;
  }

  /** Says whether the line was taken up, stops short of an argument, or is wrong in some other way. */
  submit(line: string): 'taken' | 'unfinished' | 'wrong' {
    const abort = new AbortController();
    if (this.watcher) this.watchers.set(abort, this.watcher);
    this.watcher?.given(abort);
    try {
      const prepared = prepare(line, this.contextFor(abort));
      if (prepared.question === undefined) void this.run(prepared, abort);
      else this.ask(prepared, abort);
      return 'taken';
    } catch (error) {
      const missing = error instanceof MistakeError ? error.missing : undefined;
      if (missing?.prompt) {
        this.prompts(`${line} ${missing.prompt.suggestion}`, missing.prompt.text);
        return 'taken';
      }
      if (missing?.wanted && this.listener.wants(line, missing.wanted)) return 'taken';
      this.fail(error, line);
      return missing ? 'unfinished' : 'wrong';
    }
  }

  /** The watcher follows every command that `work` submits. */
  watched(watcher: KeyWatcher, work: () => void): void {
    this.watcher = watcher;
    try {
      work();
    } finally {
      this.watcher = undefined;
    }
  }

  isRunning(abort: AbortController): boolean {
    return this.running.has(abort);
  }

  /** Stops a command. If it is running, keys wait until it has ended. */
  stop(abort: AbortController): void {
    if (this.running.has(abort)) this.foreground = abort;
    abort.abort();
  }

  /** Puts a question that is no command's own. `ifNot` is what to say after a no. */
  confirm(text: string, ifNot: string, onAnswer: (yes: boolean) => void): void {
    this.put(text, new AbortController(), onAnswer, ifNot);
  }

  /** While nobody can answer, the questions of commands that have begun have no time limit. */
  setAway(isAway: boolean): void {
    const waiting = this.onReturn ?? [];
    this.onReturn = isAway ? waiting : undefined;
    if (!isAway) for (const restart of waiting) restart();
  }

  dispose(): void {
    this.closed = true;
    for (const question of [...this.questions.values()]) question.answer(false);
    this.interrupt();
    this.context.workspace.emit('closed');
  }

  interrupt(): void {
    for (const abort of this.running) abort.abort(this.closed ? undefined : CTRL_C);
    this.context.workspace.emit('interrupt');
  }

  private contextFor(abort: AbortController): Context {
    const idleUntil = (event: Promise<unknown>): void => {
      const resume = (): void => void this.idle.delete(abort);
      this.idle.add(abort);
      event.then(resume, resume);
      // A command may wait before it has first returned to `run`, or in the middle of a key.
      queueMicrotask(() => this.release(abort));
    };
    const confirm = (text: string): Promise<boolean> => {
      const answer = new Promise<boolean>((resolve) => this.put(text, abort, resolve));
      idleUntil(answer);
      return answer;
    };
    return {
      ...this.context,
      signal: abort.signal,
      idleUntil,
      confirm,
      tentative: this.watchers.get(abort)?.tentative,
    };
  }

  private release(abort: AbortController): void {
    if (this.foreground !== abort) return;
    this.foreground = undefined;
    this.portServices.guard(this.listener.released);
  }

  private ask(prepared: Prepared, abort: AbortController): void {
    this.put(prepared.question ?? '', abort, (yes) => yes && void this.run(prepared, abort));
  }

  private put(text: string, abort: AbortController, onAnswer: (yes: boolean) => void, ifNot = 'Not done.'): void {
    const { signal } = abort;
    const hasBegun = this.running.has(abort);
    const { tab } = this.context.workspace;
    const end = (yes: boolean, otherwise = ifNot): void => {
      if (this.questions.get(tab) !== question) return;
      this.questions.delete(tab);
      cancelLimit();
      signal.removeEventListener('abort', refuse);
      if (!yes) this.listener.notice({ tone: 'plain', text: otherwise });
      onAnswer(yes);
    };
    const refuse = (): void => end(false);
    signal.addEventListener('abort', refuse);
    const question = new Question(text, end);
    const startLimit = (): Cancel =>
      this.portServices.timers.after(INPUT_LIMIT_S * SECOND_MS, () => {
        if (hasBegun && this.onReturn) this.onReturn.push(() => (cancelLimit = startLimit()));
        else end(false, this.questionWaits ? NEVER_SHOWN : IGNORED);
      });
    let cancelLimit = startLimit();
    this.questions.get(tab)?.answer(false);
    this.questions.set(tab, question);
    this.portServices.refresh();
  }

  private async run(prepared: Prepared, abort: AbortController): Promise<void> {
    const { workspace } = this.context;
    const release = (): void => this.release(abort);
    this.foreground = abort;
    this.running.add(abort);
    this.listener.started();
    this.hasReported = false;
    const cancelRelease = this.portServices.timers.after(FOREGROUND_MS, () => {
      // With the prompt back and nothing said, the command would seem to have finished.
      if (this.foreground === abort && !this.hasReported)
        this.context.progress(`${prepared.line.replace(/\s.*/s, '')} is still working`);
      release();
    });
    try {
      const outcome = await prepared.run();
      if (outcome.view !== 'message') workspace.shown.set(workspace.tab, outcome);
      this.listener.finished(outcome);
      const said = outcome.view === 'message' ? outcome.result.message : `Its report is on the ${workspace.tab} tab.`;
      this.listener.ended(prepared.line, outcome.next ? `It asks: ${outcome.next.question ?? ''}` : said);
      if (outcome.next) this.ask(outcome.next, abort);
    } catch (error) {
      this.fail(error, prepared.line);
      this.listener.ended(prepared.line, `It failed: ${describeError(error)}`);
    }
    this.running.delete(abort);
    this.watchers.get(abort)?.ended();
    cancelRelease();
    // A script that has gone behind the prompt can still end the login.
    if (workspace.loggedOut && !this.closed) this.foreground = abort;
    release();
  }

  private fail(error: unknown, line: string): void {
    this.listener.notice({ tone: 'error', ...explainFailure(error, line, this.context) });
  }
}
