import type { Mode } from '../../engine/log/usage-statistics.js';
import type { LogEntry, Stream } from '../../engine/store/batch.js';
import type { Outcome } from '../../syntax/outcome.js';
import { RecentCommands } from './recent-commands.js';

export interface JournalFile {
  name: string;
  /** Stays right when the current directory changes. */
  fullName: string;
}

/** What a login keeps for the logbook, the journal and bug reports. */
export class LogState {
  readonly recent = new RecentCommands();
  /** Where KEEP copies each command's output. */
  readonly copiedTo = new Set<Stream>();
  lastOutput: { line: string; outcome: Outcome } | undefined;
  /** JOURNAL's copy of the results in a file. `last` is the entry of the latest result. */
  readonly journal: { on: boolean; file: JournalFile | null; last: string | null } = {
    on: false,
    file: null,
    last: null,
  };
  /** Whether FIND's entry is showing. It closes once it is used, to leave the whole width for what was found. */
  isSearching = false;

  // With no site there is no store, so these last only as long as the login.
  /** Newest first. */
  journalEntries: LogEntry[] = [];
  mode: Mode = 'expert';
}
