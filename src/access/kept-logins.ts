import { groupBy } from '../common/collections.js';
import type { Cancel, Timers } from '../common/timers.js';
import { MINUTE_MS } from '../common/units.js';
import { type Caller, isViewer } from './caller.js';
import type { Log } from './rate-limited-log.js';

/** What is kept of a login: its screen, which knows how to stop what still runs for it. */
export interface Keepable {
  readonly caller: Caller;
  end: () => void;
}

export interface Kept {
  login: Keepable;
  /** By the site's clock. */
  sinceMs: number;
  untilMs: number;
  cancelExpiry: Cancel;
}

export interface KeptLoginsOptions {
  /** Asked each time, as RELOAD can change them. */
  settings: () => { keep_min: number; most_kept: number };
  timers: Timers;
  nowMs: () => number;
  log: Log;
}

/** The logins whose links have dropped, each waiting for its user to log in again. */
export class KeptLogins {
  /** The oldest first. */
  readonly all: Kept[] = [];
  private stopped = false;

  constructor(private readonly options: KeptLoginsOptions) {}

  /** Returns false if the site keeps none. */
  keep(login: Keepable): boolean {
    const { timers, nowMs } = this.options;
    const settings = this.options.settings();
    if (this.stopped || settings.keep_min === 0) return false;
    const forMs = settings.keep_min * MINUTE_MS;
    const cancelExpiry = timers.after(forMs, () => this.end(kept, 'nobody came back to it'));
    const kept = { login, sinceMs: nowMs(), untilMs: nowMs() + forMs, cancelExpiry };
    if (this.all.length >= settings.most_kept) {
      const dispensable = this.mostDispensable(login.caller);
      if (!dispensable) {
        cancelExpiry();
        return false;
      }
      this.end(dispensable, `the site keeps at most ${settings.most_kept} at a time`);
    }
    this.all.push(kept);
    return true;
  }

  /** The one that the user had last. */
  take(user: string): Keepable | undefined {
    const kept = this.all.findLast(({ login }) => login.caller.user === user);
    if (kept) this.remove(kept);
    return kept?.login;
  }

  forget(login: Keepable, cause: string): void {
    const kept = this.all.find((each) => each.login === login);
    if (kept) this.end(kept, cause);
  }

  stop(): void {
    this.stopped = true;
    for (const kept of [...this.all]) this.end(kept, 'the engine stopped');
  }

  /** The oldest of the user who has most. Viewers go first, and never push out the crew. */
  private mostDispensable(newcomer: Caller): Kept | undefined {
    const viewers = this.all.filter(({ login }) => isViewer(login.caller));
    const candidates = viewers.length > 0 || isViewer(newcomer) ? viewers : this.all;
    const byUser = [...groupBy(candidates, ({ login }) => login.caller.user).values()];
    return byUser.sort((a, b) => b.length - a.length)[0]?.[0];
  }

  private remove(kept: Kept): void {
    kept.cancelExpiry();
    this.all.splice(this.all.indexOf(kept), 1);
  }

  private end(kept: Kept, cause: string): void {
    this.remove(kept);
    this.options.log('login', `logged out: the login was kept, but ${cause}`, kept.login.caller);
    kept.login.end();
  }
}
