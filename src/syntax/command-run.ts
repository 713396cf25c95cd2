import type { Command } from '../commands/core/command.js';
import type { Outcome } from './outcome.js';

/** A command line that has run to its end, or has been refused. */
export interface Deed {
  /** Undefined if the line named no command. */
  command: Command | undefined;
  /** With the command's name in full, so that it means the same on every tab. */
  line: string;
  /** Absent if it failed. */
  outcome?: Outcome;
  error?: unknown;
}
