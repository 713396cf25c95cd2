import { EventEmitter } from 'node:events';
import type { LoginTerminal } from '../access/terminal.js';
import type { Timers } from '../common/timers.js';
import { TokenBucket } from '../common/token-bucket.js';
import { JobList } from './job-list.js';

/** A script in a loop must not empty the printer. */
export const MAX_PRINT_JOBS_A_MINUTE = 10;
/** For each user, as each report is a file and a mail. */
const BUG_REPORTS = { burst: 5, perHour: 6 };

/** What one login holds in its boxes. */
export interface MemoryAccount {
  /** Weak, so that a login which vanishes takes its data with it. */
  workspace: WeakRef<{ loggedOut: boolean; boxes: { bytes: number } }>;
  terminal: LoginTerminal | undefined;
  /** A script has no terminal, and its signal tells when it has gone. */
  signal: AbortSignal | undefined;
  /** For loads that are under way. */
  reservedBytes: number;
  isViewer: boolean;
}

/** All that the logins of a site share, and that is not stored. */
export class SiteState {
  /** The timers that outlast their logins, and that everyone sees. `StoredTimers` has them for the next start. */
  readonly jobs = new JobList();
  /** A number is never used twice, so that a KILL cannot hit a newer job. */
  lastJobNumber = 0;
  memoryAccounts: MemoryAccount[] = [];
  /** Viewers are counted apart from the crew, so that they can never use up the crew's share. */
  readonly running = { crew: { scripts: 0, calculations: 0 }, viewers: { scripts: 0, calculations: 0 } };
  /** `from` is the workspace of the login that caused the news, which has been told already. */
  readonly news = new EventEmitter<{ said: [text: string, from: object | undefined] }>().setMaxListeners(0);
  readonly printJobs: TokenBucket;
  readonly bugReports: TokenBucket;

  constructor(timers: Timers) {
    this.printJobs = new TokenBucket({ burst: MAX_PRINT_JOBS_A_MINUTE, perHour: 60 * MAX_PRINT_JOBS_A_MINUTE }, timers);
    this.bugReports = new TokenBucket(BUG_REPORTS, timers);
  }

  /** Tells everyone who is logged in. */
  announce(text: string, from?: object): void {
    this.news.emit('said', text, from);
  }
}
