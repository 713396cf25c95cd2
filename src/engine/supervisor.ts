import type { FillSettings } from '../autofill/config/settings.js';
import type { Database } from '../autofill/cycle/state.js';
import type { IoPlan } from '../autofill/drive.js';
import type { Answer, FromService, ToService } from '../autofill/service.js';
import { causeOf, UserError } from '../common/errors.js';
import { type Cancel, every, type Timers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import type { ControllerLink, Launch } from './controller-link.js';

/**
 * Silence is counted in the watch's own beats, not in seconds. A busy main thread misses beats as well as reports,
 * and must not blame the controller for that.
 */
const WATCH = { periodMs: SECOND_MS / 2, beatsWhenRunning: 6, beatsWhenStopping: 20, beatsWhenStarting: 60 };
export const RESTART_AFTER_MS = 30 * SECOND_MS;

export interface SupervisorOptions {
  settings: FillSettings;
  launch: Launch;
  timers: Timers;
  /** What to start from. It is asked again at each restart. */
  plan: () => { saved: Database; io: IoPlan };
  onReport: (report: FromService) => void;
  /** `stuck` has a line for each output that could not be shut. */
  onDown: (cause: string, stuck: string[]) => void;
}

interface Run {
  link: ControllerLink;
  /** Settles with the first report. */
  started: Promise<void>;
  ask: (request: ToService['request']) => Promise<Answer>;
}

/** Keeps a controller running. When one dies or hangs, another shuts the valves, and after a pause a third takes over. */
export class Supervisor {
  private run: Run | undefined;
  private cancelRestart: Cancel | undefined;
  /** Resolves to what the latest rescue could not shut. */
  private recovery: Promise<string[]> = Promise.resolve([]);
  private wanted = false;

  constructor(private readonly options: SupervisorOptions) {}

  /** Resolves when the controller has reported, or has failed to. */
  async start(): Promise<void> {
    [this.wanted, this.recovery] = [true, Promise.resolve([])];
    const run = this.launch(false, (cause) => {
      if (this.run !== run) return;
      this.run = undefined;
      this.recovery = this.recover(run, cause);
    });
    this.run = run;
    await run.started.catch(() => undefined);
  }

  ask(request: ToService['request']): Promise<Answer> {
    return this.run?.ask(request) ?? Promise.reject(new UserError('The controller is DOWN, so nothing was done'));
  }

  /** Shuts every valve and ends the controller. Resolves to a line for each output that may still be on. */
  async stop(reason?: string): Promise<string[]> {
    const { run } = this;
    [this.wanted, this.run] = [false, undefined];
    this.cancelRestart?.();
    if (run) return this.shutValvesWith(run, reason).catch(() => this.rescue());
    return (await this.recovery).length > 0 ? this.rescue() : [];
  }

  private async recover(failed: Run, cause: string): Promise<string[]> {
    this.options.onDown(cause, []);
    await failed.link.kill();
    const stuck = await this.rescue();
    if (stuck.length > 0) this.options.onDown(cause, stuck);
    if (this.wanted) this.cancelRestart = this.options.timers.after(RESTART_AFTER_MS, () => void this.start());
    return stuck;
  }

  /** Starts a controller that has no fills to make, only to stop it again. */
  rescue(): Promise<string[]> {
    const failure = (error: unknown): string[] => [`the valves could not be shut: ${(error as Error).message}`];
    return this.shutValvesWith(this.launch(true)).catch(failure);
  }

  private async shutValvesWith(run: Run, reason?: string): Promise<string[]> {
    try {
      return (await run.ask({ to: 'stop', reason })).stuck ?? [];
    } finally {
      await run.link.kill();
    }
  }

  private launch(rescuing: boolean, onFailure?: (cause: string) => void): Run {
    const { settings, launch, timers, plan, onReport } = this.options;
    const waiting = new Map<number, { resolve: (answer: Answer) => void; reject: (error: Error) => void }>();
    const expect = (id: number): Promise<Answer> =>
      new Promise((resolve, reject) => waiting.set(id, { resolve, reject }));
    const started = expect(0).then(() => undefined);
    started.catch(() => undefined);
    let [lastId, beatsLeft, stopping, ended] = [0, WATCH.beatsWhenStarting, false, false];

    const died = (cause: string): void => {
      if (ended) return;
      ended = true;
      stopWatching();
      for (const { reject } of waiting.values()) reject(new UserError(`The controller failed: ${cause}`));
      onFailure?.(cause);
    };
    const stopWatching = every(timers, WATCH.periodMs, () => --beatsLeft < 0 && died('it stopped answering'));
    const report = (message: FromService): void => {
      if (ended) return;
      beatsLeft = stopping ? WATCH.beatsWhenStopping : WATCH.beatsWhenRunning;
      if (!rescuing) onReport(message);
      const answer = message.answer ?? { id: 0, reply: { done: [], refused: [] } };
      waiting.get(answer.id)?.resolve(answer);
      waiting.delete(answer.id);
      if (answer.stuck) {
        ended = true;
        stopWatching();
      }
    };

    const { saved, io } = plan();
    const link = guarded(launch)({ settings, saved: rescuing ? withoutPlans(saved) : saved, io }, { report, died });
    const ask = (request: ToService['request']): Promise<Answer> => {
      // Shutting valves on a link that is failing takes a few time-outs.
      if (request.to === 'stop') [stopping, beatsLeft] = [true, Math.max(beatsLeft, WATCH.beatsWhenStopping)];
      link.send({ id: ++lastId, request });
      return expect(lastId);
    };
    return { link, started, ask };
  }
}

/** A thread that the system refuses to make is a controller that died at once. */
function guarded(launch: Launch): Launch {
  return (options, listener) => {
    try {
      return launch(options, listener);
    } catch (error) {
      queueMicrotask(() => listener.died(causeOf(error)));
      return { send: () => undefined, kill: () => Promise.resolve() };
    }
  };
}

function withoutPlans(saved: Database): Database {
  return {
    ...saved,
    detectors: saved.detectors.map((each) => ({ ...each, config: { ...each.config, present: false } })),
  };
}
