import type { Timers } from '../../../common/timers.js';
import { SECOND_MS } from '../../../common/units.js';
import { Master, outcomeOf } from './master.js';
import type { Job, Module } from './module.js';
import { type Transport, Trouble } from './transport.js';

const CONNECT_EVERY_MS = 250;
/** A connection on which nothing answers may be half dead, so it is made afresh this often. */
const SILENT_CONNECTION_KEPT_MS = 2 * SECOND_MS;
/** Each try at a dead module costs the others on its line a time-out. */
const LOST_NEIGHBOUR_RESTS_MS = 2 * SECOND_MS;
/** Two time-outs in a row would let the readings of the live modules go stale, and liquid could not be confirmed. */
const BETWEEN_LOST_NEIGHBOURS_MS = 250;
const MAX_SLEEP_MS = 100;
const START_WITHIN_MS = 3 * SECOND_MS;
/** The longer limit is for a module that answers, and has many outputs to go through one by one. */
const STOP_WITHIN_MS = { usually: 3 * SECOND_MS, atMost: 7 * SECOND_MS };

/** One connection and its queue. It waits for no other link, and reconnects until it is stopped. */
export class Link {
  private master: Master | undefined;
  private connectedMs = -Infinity;
  private readonly restsUntilMs = new Map<Module, number>();
  private running: Promise<void> | undefined;
  private stoppedMs: number | undefined;
  private endSleep: (() => void) | undefined;

  constructor(
    private readonly modules: readonly Module[],
    private readonly open: () => Promise<Transport>,
    private readonly timers: Timers,
  ) {}

  /** Resolves when each module has passed or failed its self-test. */
  start(): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.timers.after(START_WITHIN_MS, resolve);
      this.running = this.run(() => {
        cancel();
        resolve();
      });
    });
  }

  /** Has it look at once for something to send. */
  wake(): void {
    this.endSleep?.();
  }

  /** Resolves when every output has been seen off, or the time for that is up. */
  async stop(): Promise<void> {
    this.stoppedMs = this.timers.nowMs();
    this.restsUntilMs.clear();
    for (const module of this.modules) module.stop();
    this.wake();
    await (this.running ??= this.run(() => undefined));
  }

  private async run(onJudged: () => void): Promise<void> {
    let judged = false;
    while (!this.finished()) {
      if (this.master?.transport.isOpen) await this.work(this.master);
      else await this.connect();
      if (judged) continue;
      judged = this.modules.every((module) => module.judged);
      if (judged) onJudged();
    }
    this.master?.transport.close();
  }

  private finished(): boolean {
    if (this.stoppedMs === undefined) return false;
    const limitMs = this.modules.some((module) => module.stillShutting)
      ? STOP_WITHIN_MS.atMost
      : STOP_WITHIN_MS.usually;
    return (
      this.timers.nowMs() - this.stoppedMs >= limitMs || this.modules.every((module) => module.notShut().length === 0)
    );
  }

  private async connect(): Promise<void> {
    if (this.master) for (const module of this.modules) module.dropReadings();
    this.master = undefined;
    const waitMs = this.connectedMs + CONNECT_EVERY_MS - this.timers.nowMs();
    if (waitMs > 0) return this.sleep(waitMs);
    this.connectedMs = this.timers.nowMs();
    const outcome = await outcomeOf(this.open());
    for (const module of this.modules) {
      if (outcome instanceof Trouble) module.unreachable(outcome);
      else module.connected();
    }
    if (!(outcome instanceof Trouble)) this.master = new Master(outcome);
  }

  private async work(master: Master): Promise<void> {
    const { modules, timers } = this;
    const next = this.nextJob();
    const waitMs = (next?.dueMs ?? Infinity) - timers.nowMs();
    if (!next || waitMs > 0) return this.sleep(Math.min(waitMs, MAX_SLEEP_MS));
    await next.run(master);
    // A lost module that answers a write is coming back, and may have more valves to shut.
    if (!next.module.lost || !next.module.unanswered) return;
    if (modules.some((module) => !module.lost)) {
      for (const module of modules.filter(({ lost }) => lost)) {
        const restMs = module === next.module ? LOST_NEIGHBOUR_RESTS_MS : BETWEEN_LOST_NEIGHBOURS_MS;
        this.restsUntilMs.set(module, Math.max(this.restsUntilMs.get(module) ?? 0, timers.nowMs() + restMs));
      }
    } else if (timers.nowMs() - this.connectedMs >= SILENT_CONNECTION_KEPT_MS) {
      master.transport.close();
    }
  }

  private nextJob(): (Job & { module: Module }) | undefined {
    const nowMs = this.timers.nowMs();
    let next;
    for (const module of this.modules) {
      if (nowMs < (this.restsUntilMs.get(module) ?? 0)) continue;
      for (const job of module.jobs()) if (!next || job.dueMs < next.dueMs) next = { ...job, module };
    }
    return next;
  }

  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.timers.after(Math.ceil(ms), resolve);
      this.endSleep = () => {
        cancel();
        resolve();
      };
    });
  }
}
