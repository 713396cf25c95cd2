import { SECOND_MS } from '../../../common/units.js';
import { type Master, outcomeOf } from './master.js';
import type { Watchdog } from './plan.js';
import { Trouble } from './transport.js';

const RETRY_MS = SECOND_MS / 2;
const FAILURES_BEFORE_FAULT = 3;

/** Sets up a module's watchdog at each connection, and then feeds it. */
export class WatchdogFeeder {
  /** Why the module may be unguarded. */
  fault: string | undefined;
  private setupDone = 0;
  private feeds = 0;
  private failures = 0;
  private nextMs = 0;

  constructor(private readonly plan: Watchdog) {}

  /** Whether the self-test has a verdict on its set-up. */
  get judged(): boolean {
    return this.fault !== undefined || this.setupDone === this.plan.setup.length;
  }

  restart(): void {
    [this.setupDone, this.nextMs] = [0, 0];
  }

  dueMs(cycleIsStepping: boolean): number {
    return this.setupDone < this.plan.setup.length || (this.plan.feed && cycleIsStepping) ? this.nextMs : Infinity;
  }

  async write(master: Master, nowMs: number): Promise<void> {
    const { unit, setup, feed } = this.plan;
    const step = setup[this.setupDone];
    const next = step ?? (feed && { register: feed.register, value: feedValue(feed.values, this.feeds) });
    if (!next) return;
    const outcome = await outcomeOf(master.writeRegister(unit, next.register, next.value));
    if (outcome instanceof Trouble) {
      this.nextMs = nowMs + RETRY_MS;
      if (++this.failures >= FAILURES_BEFORE_FAULT)
        this.fault ??= `watchdog register ${next.register}: ${outcome.message}`;
      return;
    }
    if (step) this.setupDone++;
    else this.feeds++;
    this.nextMs = step ? 0 : nowMs + (feed?.periodMs ?? 0);
    if (!step || (!feed && this.setupDone === setup.length)) [this.fault, this.failures] = [undefined, 0];
  }
}

function feedValue(values: readonly number[] | 'counter', feeds: number): number {
  // The counter skips 0, which some modules take as "switch the watchdog off".
  return values === 'counter' ? (feeds % 0xffff) + 1 : (values[feeds % values.length] ?? 0);
}
