import type { CommandDescription } from './command.js';
import type { Outcome } from './outcome.js';

/** How the user has answered a command, and the commands that it gave. */
export interface Answers {
  /** One for each yes-or-no question. */
  confirmed: boolean[];
  /** The button that was pressed in each dialog of a script. */
  buttons: number[];
  /** One of the commands was an intervention, which a person must always agree to afresh. */
  intervened: boolean;
}

/** A command line that has run to its end, or has been refused. */
export interface CommandRun {
  /** Undefined if the line named no command. */
  command: CommandDescription | undefined;
  /** With the command's name in full, so that it means the same on every tab. */
  line: string;
  /** Whether a script, a macro or a timer gave it. */
  scripted: boolean;
  /** Absent if it failed. */
  outcome?: Outcome;
  error?: unknown;
  /** Of a command that has worked: its line with any options that it has added, and the answers that it had. */
  given?: { line: string; answers: Answers };
}

export interface LoginEvents {
  commandRan: [CommandRun];
  /** Something to tell the user that is not the answer to a command, such as the failure of a timer. */
  news: [text: string, tone: 'plain' | 'error'];
  /** The screen is out of date, though no key was pressed. */
  changed: [];
  /** Ctrl-C was pressed. */
  interrupt: [];
  /** The user has asked for the terminal to be locked. */
  lock: [];
  /** The user has asked to change their password. */
  password: [];
  /** The login has ended, and whatever still runs for it must stop. */
  closed: [];
}
