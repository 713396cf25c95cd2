import { at } from '../../../common/collections.js';
import { type Master, outcomeOf } from './master.js';
import type { Watchdog } from './plan.js';
import { Trouble } from './transport.js';
import { FAILURES_BEFORE_FAULT, RETRY_MS, WatchdogSetup } from './watchdog-setup.js';

type Feed = NonNullable<Watchdog['feed']>;

interface ModuleState {
  cycleIsStepping: boolean;
  /** Whether a valve is open because it was told to be. */
  valveIsOpen: boolean;
  /** Whether an output may be on, and the last write to shut it failed. */
  cannotShut: boolean;
}

export interface WatchdogRequest {
  dueMs: number;
  send: (master: Master) => Promise<Trouble | undefined>;
}

/** Keeps a module's watchdog set up, and feeds it. */
export class WatchdogFeeder {
  readonly setup: WatchdogSetup;
  private feedFault: string | undefined;
  private feeds = 0;
  private failures = 0;
  private nextFeedMs = 0;
  private starvedUntilMs: number | undefined;

  constructor(
    private readonly plan: Watchdog,
    private readonly nowMs: () => number,
  ) {
    this.setup = new WatchdogSetup(plan, nowMs);
  }

  /** Why the module may be unguarded. */
  get fault(): string | undefined {
    return this.setup.fault ?? this.feedFault;
  }

  restart(): void {
    this.setup.restart();
    this.nextFeedMs = 0;
  }

  requests(module: ModuleState): WatchdogRequest[] {
    const { setup } = this;
    const { feed } = this.plan;
    const requests: WatchdogRequest[] = [];
    // The alarm is raised already, and one more time-out could only delay the shutting of that valve.
    const postponed = setup.fault !== undefined && setup.timedOut && module.valveIsOpen;
    if (!postponed) requests.push({ dueMs: setup.dueMs, send: (master) => setup.step(master) });
    // A feed can start the watchdog of a module that has restarted, which may then refuse its set-up.
    if (feed && !this.starves(module) && module.cycleIsStepping && (postponed || !setup.doubted)) {
      requests.push({ dueMs: this.nextFeedMs, send: (master) => this.feed(master, feed) });
    }
    return requests;
  }

  /**
   * Only the watchdog can shut an output that refuses its writes, so it is left to expire once no fill would suffer.
   * Feeding then starts again, since on some modules the feed is also what resets an expired watchdog.
   */
  private starves({ cannotShut, valveIsOpen }: ModuleState): boolean {
    if (!cannotShut || valveIsOpen) this.starvedUntilMs = undefined;
    else this.starvedUntilMs ??= this.nowMs() + 2 * this.plan.timeoutMs;
    return this.nowMs() < (this.starvedUntilMs ?? 0);
  }

  private async feed(master: Master, { register, values, periodMs }: Feed): Promise<Trouble | undefined> {
    const askedMs = this.nowMs();
    const outcome = await outcomeOf(master.writeRegister(this.plan.unit, register, feedValue(values, this.feeds)));
    if (!(outcome instanceof Trouble)) {
      this.feeds++;
      [this.nextFeedMs, this.feedFault, this.failures] = [askedMs + periodMs, undefined, 0];
      return undefined;
    }
    this.nextFeedMs = askedMs + Math.min(RETRY_MS, periodMs);
    if (++this.failures === 1) this.setup.recheck();
    if (this.failures >= FAILURES_BEFORE_FAULT) this.feedFault ??= `watchdog register ${register}: ${outcome.message}`;
    return outcome;
  }
}

function feedValue(values: Feed['values'], feeds: number): number {
  // The counter skips 0, which some modules take as "switch the watchdog off".
  return values === 'counter' ? (feeds % 0xffff) + 1 : at(values, feeds % values.length);
}
