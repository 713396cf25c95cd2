import type { Timers } from '../../../common/timers.js';
import { SECOND_MS } from '../../../common/units.js';
import { Master, outcomeOf } from './master.js';
import type { Job, Module } from './module.js';
import { BELIEVED_MS, Stall } from './stall.js';
import { noReply, type Transport, Trouble } from './transport.js';

const CONNECT_EVERY_MS = 250;
/** A connection on which nothing answers may be half dead, so it is made afresh this often. */
const SILENT_CONNECTION_KEPT_MS = 2 * SECOND_MS;
/** Each try at a dead module costs the others on its line a time-out. */
const LOST_NEIGHBOUR_RESTS_MS = 2 * SECOND_MS;
/** Two time-outs in a row would let the readings of the live modules go stale, and liquid could not be confirmed. */
const BETWEEN_LOST_NEIGHBOURS_MS = 250;
/** A try that holds up a gateway for longer is followed by a rest of this many times its cost. */
const REST_PER_COST = 4;
const MAX_SLEEP_MS = 100;
const START_WITHIN_MS = 3 * SECOND_MS;
/** The longer limit is for a module that answers, and has many outputs to go through one by one. */
const STOP_WITHIN_MS = { usually: 3 * SECOND_MS, atMost: 7 * SECOND_MS };

export interface LinkOptions {
  timers: Timers;
  timeoutMs: number;
  /** Whether its units share a TCP connection, and so may be behind a gateway. */
  mayStall: boolean;
  /** How far the fills have come, which decides whether a silent unit may cost them time. */
  fills: () => 'none' | 'running' | 'ending';
  hasValveOpenElsewhere: () => boolean;
}

/** One connection and its queue. It waits for no other link, and reconnects until it is stopped. */
export class Link {
  private readonly timers: Timers;
  private readonly stall: Stall | undefined;
  /** How long the last try at each silent module kept the others waiting. */
  private readonly costsMs = new Map<Module, number>();
  private calmUntilMs = 0;
  private isKnownToStall = false;
  private master: Master | undefined;
  private connectedMs = -Infinity;
  private readonly restsUntilMs = new Map<Module, number>();
  private running: Promise<void> | undefined;
  private stoppedMs: number | undefined;
  private endSleep: (() => void) | undefined;

  constructor(
    private readonly modules: readonly Module[],
    private readonly open: () => Promise<Transport>,
    private readonly options: LinkOptions,
  ) {
    this.timers = options.timers;
    this.stall = options.mayStall ? new Stall(modules, options.timers.nowMs, options.hasValveOpenElsewhere) : undefined;
  }

  /** For how long none of its units has answered, although none but the first is being blamed. */
  get stalledForMs(): number {
    return this.isKnownToStall ? 0 : (this.stall?.forMs ?? 0);
  }

  holds(module: Module): boolean {
    return this.modules.includes(module);
  }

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
    this.stall?.end();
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
    const [askedMs, stalledBy] = [timers.nowMs(), modules.find((module) => this.stall?.bars(module))];
    const stalledFromMs = askedMs - (this.stall?.forMs ?? 0);
    await next.run(master);
    const { module } = next;
    this.stall?.note(module, askedMs);
    if (!module.unanswered) {
      this.costsMs.delete(module);
      if (stalledBy) this.noteCost(stalledBy, timers.nowMs() - stalledFromMs);
      // A lost module that answers a write is coming back, and may have more valves to shut.
      return;
    }
    this.calmUntilMs = timers.nowMs() + BETWEEN_LOST_NEIGHBOURS_MS;
    if (module.heldUpSinceMs === undefined) this.noteCost(module, timers.nowMs() - askedMs);
    if (!module.lost) return;
    if (modules.some(({ lost }) => !lost)) {
      for (const other of modules.filter(({ lost }) => lost))
        this.rest(other, other === module ? LOST_NEIGHBOUR_RESTS_MS : BETWEEN_LOST_NEIGHBOURS_MS);
    } else if (timers.nowMs() - this.connectedMs >= SILENT_CONNECTION_KEPT_MS) {
      master.transport.close();
    }
  }

  private noteCost(module: Module, costMs: number): void {
    this.costsMs.set(module, costMs);
    // A second try, to be sure of its loss, would hold up a fill for as long again.
    if (costMs >= BELIEVED_MS.withValveElsewhere && !module.isNeeded) module.unreachable(noReply());
    this.calmUntilMs = this.timers.nowMs() + BETWEEN_LOST_NEIGHBOURS_MS;
    if (!module.lost || !this.isCostly(module)) return;
    this.isKnownToStall = true;
    this.rest(module, REST_PER_COST * costMs);
  }

  private isCostly(module: Module): boolean {
    return this.stall !== undefined && (this.costsMs.get(module) ?? 0) > 1.5 * this.options.timeoutMs;
  }

  private rest(module: Module, forMs: number): void {
    this.restsUntilMs.set(module, Math.max(this.restsUntilMs.get(module) ?? 0, this.timers.nowMs() + forMs));
  }

  /**
   * While liquid is being confirmed, nothing is tried that may time out, and there is a pause after each time-out in
   * which the cycle can see liquid. So a silent card delays the shutting of a valve by one time-out at most.
   */
  private nextJob(): (Job & { module: Module }) | undefined {
    const [nowMs, fills] = [this.timers.nowMs(), this.stoppedMs === undefined ? this.options.fills() : 'none'];
    // Units tend to die together, so just after a time-out even those that were answering wait.
    const isAfterTimeout = fills !== 'none' && nowMs < this.calmUntilMs;
    const isCalm = fills === 'ending' || isAfterTimeout;
    const othersWork = this.modules.some(({ lost }) => !lost);
    let next;
    for (const module of this.modules) {
      const isBarred = this.stoppedMs === undefined && othersWork && this.stall?.bars(module) === true;
      if (nowMs < (this.restsUntilMs.get(module) ?? 0) || isBarred) continue;
      const mustWait =
        othersWork && (isCalm || (fills === 'running' && module.lost && this.isCostly(module) && !module.owesShutting));
      for (const job of module.jobs()) {
        const waits = (mustWait && job.canWait) || (othersWork && isAfterTimeout && job.isRoutine === true);
        if (!waits && (!next || job.dueMs < next.dueMs)) next = { ...job, module };
      }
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
