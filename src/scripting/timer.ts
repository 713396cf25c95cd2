import { isViewer, whyCannotOperate } from '../access/caller.js';
import type { FileAccess } from '../access/files.js';
import { describeError, UserError } from '../common/errors.js';
import type { Cancel } from '../common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../common/units.js';
import { timersOf } from '../engine/call-context.js';
import type { Engine } from '../engine/engine.js';
import type { Job, JobList } from '../engine/job-list.js';
import type { StoredLogin, StoredTimer } from '../engine/stored-timers.js';
import type { Tab } from '../syntax/command.js';
import type { CommandRunner } from './command-runner.js';
import { addJob, onBehalf, type ScriptContext } from './context.js';
import type { Timing } from './timing.js';
import { Transcript } from './transcript.js';

const MAX_FOR_A_USER = 20;
/** A time of day is checked this often, as the wall clock may be stepped. */
const MAX_WAIT_MS = SECOND_MS;
/** The store is not told of each run of a timer that repeats faster than this. */
export const STORED_PERIOD_MS = MINUTE_MS;

interface TimedCommand {
  line: string;
  /** Its questions have been answered. */
  yes: boolean;
  needsLogin: boolean;
  login: StoredLogin;
  /** The number that it had before the engine's restart. */
  resumes?: number;
}

interface TimerRunner<C extends ScriptContext> extends Pick<CommandRunner<C>, 'perform'> {
  /** The same caller with no screen, for after the logout. */
  unattended: (login: C) => C;
}

/** One AT or EVERY. A run that is still going when the next is due makes that one lapse. */
export class Timer<C extends ScriptContext> {
  readonly job: Job;
  /** The crew's timers go on after logout and after a restart, if their command can do without the login. */
  readonly outlastsLogin: boolean;
  private readonly list: JobList;
  private readonly unfollow: Cancel | undefined;
  private readonly tab: Tab;
  /** The login as it was when the timer was set. */
  private readonly asSet: C;
  private readonly filesWhenSet: FileAccess | undefined;
  private cancelWait: Cancel | undefined;
  private running: AbortController | undefined;
  private failure: string | undefined;
  private runs = 0;
  private loginEnded = false;

  constructor(
    private readonly timing: Timing,
    private readonly order: TimedCommand,
    private readonly login: C,
    private readonly runner: TimerRunner<C>,
  ) {
    const { engine, caller, workspace } = login;
    this.asSet = runner.unattended({ ...login, caller: { ...caller } });
    this.filesWhenSet = workspace.laterFiles;
    const site = !order.needsLogin && !whyCannotOperate(caller) ? engine : undefined;
    this.outlastsLogin = site !== undefined;
    this.list = site ? site.siteState.jobs : workspace.jobs;
    if (this.list.all.filter(({ kind, user }) => kind === 'timer' && user === caller.user).length >= MAX_FOR_A_USER) {
      throw new UserError(`You have ${MAX_FOR_A_USER} timers already: JOBS lists them, and KILL ends one`);
    }
    // Any other timer ends with its login, and has that login's rights.
    this.unfollow = site?.accountWatch.follow({
      caller: this.asSet.caller,
      regrouped: () => isViewer(this.asSet.caller) && this.cancel(`${caller.user} may now only view`),
      end: (why) => this.cancel(why),
    });
    this.tab = workspace.tab;
    this.job = addJob(
      login,
      this.list,
      {
        kind: 'timer',
        text: order.line,
        state: () => this.state,
        stop: () => this.stop(),
      },
      order.resumes,
    );
    this.store();
    workspace.on('closed', this.onLogout).on('interrupt', this.onInterrupt);
    this.wait();
  }

  private get state(): string {
    const past =
      this.failure === undefined ? (this.runs > 0 ? `, run ${this.runs}x` : '') : `, failed: ${this.failure}`;
    return `${this.timing.text}${this.running ? ', running' : past}`;
  }

  private readonly onLogout = (): void => {
    this.loginEnded = true;
  };

  /** Ctrl-C is meant for what is on the screen, and not for a timer that keeps the experiment going. */
  private readonly onInterrupt = (): void => {
    if (!this.outlastsLogin) this.running?.abort();
  };

  private stop(): void {
    this.cancelWait?.();
    this.unfollow?.();
    this.running?.abort();
    this.login.workspace.off('closed', this.onLogout).off('interrupt', this.onInterrupt);
    this.list.remove(this.job);
    if (this.outlastsLogin) this.login.engine?.storedTimers.remove(this.job.number);
  }

  private record({ site, autofill }: Engine, begun = false): StoredTimer {
    const { job, order, timing } = this;
    const { line, yes, login } = order;
    const dueMs = Math.round(autofill.nowMs() + timing.leftMs());
    const when = { when: timing.text, dueMs, periodMs: timing.periodMs ?? null, begun };
    return { job: job.number, line, yes, caller: this.asSet.caller, login, driver: site.io.driver, ...when };
  }

  private store(begun = false): void {
    const { engine } = this.login;
    if (this.outlastsLogin) engine?.storedTimers.save(this.record(engine, begun));
  }

  private wait(): void {
    const leftMs = Math.max(0, this.timing.leftMs());
    this.cancelWait = timersOf(this.login).after(Math.min(leftMs, MAX_WAIT_MS), () =>
      this.timing.leftMs() > 0 ? this.wait() : this.fallDue(),
    );
  }

  private fallDue(): void {
    const {
      timing,
      login: { engine },
    } = this;
    // The next start then finds that it was missed, and says so.
    if (engine?.autofill.stopping) return;
    engine?.accountWatch.review();
    if (!this.list.all.includes(this.job)) return;
    if (engine && timing.isMissed?.()) {
      engine.storedTimers.warn(this.record(engine), 'cancelled, as the clock was set past its time');
      engine.autofill.review(true);
      this.stop();
      return;
    }
    const again = timing.advance();
    if ((timing.periodMs ?? Infinity) >= STORED_PERIOD_MS) this.store(!again);
    if (again) this.wait();
    if (!this.running) void this.run().then(() => again || this.stop());
  }

  private async run(): Promise<void> {
    const { login, order, job } = this;
    const { signal } = (this.running = new AbortController());
    // A fill that was timed at the console must still be made when its user has looked in from a phone.
    const hasMoved = this.outlastsLogin && login.workspace.laterFiles !== this.filesWhenSet;
    const own = this.loginEnded || hasMoved ? this.runner.unattended(this.asSet) : login;
    const output = new Transcript();
    const context = { ...own, signal, progress: () => undefined, confirm: undefined, idleUntil: undefined };
    const print = (!this.outlastsLogin && login.print) || output.add.bind(output);
    try {
      await print(await this.runner.perform(order.line, onBehalf({ ...context, print }, order.yes)));
      this.show(output);
      this.failure = undefined;
    } catch (error) {
      const text = `Job ${job.number}, ${order.line}: ${describeError(error)}`;
      if (!signal.aborted && this.failure !== describeError(error)) {
        if (this.outlastsLogin) login.engine?.logbook.add('refused', text, this.asSet.caller);
        if (!this.loginEnded) login.workspace.emit('news', text, 'error');
      }
      this.failure = describeError(error);
    }
    if (own !== login) own.workspace.emit('closed');
    this.running = undefined;
    this.runs++;
  }

  private cancel(why: string): void {
    const text = `Job ${this.job.number} cancelled, as ${why}: ${this.order.line}`;
    this.login.engine?.logbook.add('command', text, this.asSet.caller);
    if (!this.loginEnded) this.login.workspace.emit('news', text, 'error');
    this.stop();
  }

  /** A report goes to the tab where the timer was set. */
  private show({ output, omitted }: Transcript): void {
    const { workspace } = this.login;
    const last = output.at(-1);
    if (this.loginEnded || !last) return;
    if (last.view === 'message') workspace.emit('news', `Job ${this.job.number}: ${last.result.message}`, 'plain');
    else if (workspace.shown.get(this.tab)?.view === 'dashboard')
      workspace.emit(
        'news',
        `Job ${this.job.number}: its report is not shown, as it would cover the dashboard.`,
        'plain',
      );
    else workspace.shown.set(this.tab, { view: 'transcript', result: { output, omitted } });
    workspace.emit('changed');
  }
}
