// The crew's timers as the store has them, so that they can go on after a restart.
import type { Caller } from '../access/caller.js';
import { alarmAbout } from '../autofill/alarms/alarm.js';
import { shortened } from '../common/words.js';
import { Notices } from './notices.js';
import type { Parts } from './parts.js';

/** What a command needs of the login that set its timer. */
export interface StoredLogin {
  /** The directory that it started in, or null if it is confined to the data directory. */
  start: string | null;
  directory: string;
  confirm: boolean;
  naming: string;
}

export interface StoredTimer {
  job: number;
  line: string;
  yes: boolean;
  caller: Caller;
  login: StoredLogin;
  /** The driver that it was set under. */
  driver: string;
  /** As JOBS shows it. */
  when: string;
  /** By the site's clock. */
  dueMs: number;
  /** Null for AT. */
  periodMs: number | null;
  /** An AT that has begun to run, and so must never run again. */
  begun: boolean;
}

const PREFIX = 'timer ';
const MAX_LINE_IN_ALARM = 80;

export class StoredTimers {
  /** The highest number of those from before this start, or 0. */
  readonly lastOldJob: number;

  constructor(private readonly engine: Parts<'store' | 'logbook'>) {
    this.lastOldJob = this.all().at(-1)?.job ?? 0;
  }

  all(): StoredTimer[] {
    const records = [...this.engine.store.records].filter(([key]) => key.startsWith(PREFIX));
    return records.map(([, timer]) => timer as StoredTimer).sort((a, b) => a.job - b.job);
  }

  /** A timer from before this start that does just what this job does. */
  resumedTwinOf(job: number): StoredTimer | undefined {
    const gist = ({ line, when, caller, login }: StoredTimer): string =>
      JSON.stringify([line, when, caller.user, login]);
    const own = this.all().find((timer) => timer.job === job);
    return own && this.all().find((timer) => timer.job <= this.lastOldJob && gist(timer) === gist(own));
  }

  save(timer: StoredTimer): void {
    this.write(timer.job, timer);
  }

  remove(job: number): void {
    this.write(job, undefined);
  }

  /** `what` follows the job's number, as in `cancelled, as the account ann was removed`. */
  log({ job, line, when, caller }: StoredTimer, what: string): void {
    this.engine.logbook.add('command', `Job ${job} ${what}: ${line}, ${when}`, caller);
  }

  /** For what the crew were counting on. The warning stands until ACK. */
  warn(timer: StoredTimer, what: string): void {
    const { job, line, when, caller } = timer;
    this.log(timer, what);
    const text = `job ${job} of ${caller.user} ${what}: ${shortened(line, MAX_LINE_IN_ALARM)}, ${when}`;
    const causes = ['whether the command is still wanted. Then give ACK'];
    new Notices(this.engine.store).add(alarmAbout('TIMER', `job ${job}`, 'WARNING', text, causes));
  }

  /** For a store that may not say what the crew last wanted. */
  cancelAll(why: string): void {
    for (const timer of this.all()) {
      this.warn(timer, `cancelled, as ${why}`);
      this.remove(timer.job);
    }
  }

  private write(job: number, timer: StoredTimer | undefined): void {
    const { store, logbook } = this.engine;
    // The engine's own stop ends every timer, and must leave them in the store.
    if (!logbook.closed) store.write({ records: new Map([[PREFIX + String(job), timer]]) });
  }
}
