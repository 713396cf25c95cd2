import type { Caller } from '../../access/caller.js';
import type { FileAccess } from '../../access/files.js';
import type { Terminal } from '../../access/terminal.js';
import { UserError } from '../../common/errors.js';
import { realTimers, type Timers } from '../../common/timers.js';
import type { Engine } from '../../engine/engine.js';
import type { Report } from '../../syntax/outcome.js';
import type { Workspace } from '../../workspace/workspace.js';

/** Who runs a command, and what it may reach. */
export interface Context {
  caller: Caller;
  /** Absent under `egam view`, and when `egam exec` works on files alone. */
  engine: Engine | undefined;
  /** Why there is no engine, when one was looked for. */
  whyNoEngine?: string;
  workspace: Workspace;
  /** Every path that a user gives goes through this. */
  files: FileAccess;
  /** Absent for a script. */
  terminal?: Terminal;
  /** Set while a script, a macro or a timer gives the commands, and counts how deeply they are nested. */
  scriptDepth?: number;
  /** Aborted by Ctrl-C. */
  signal: AbortSignal;
  /** Shows how far a long command has come. */
  progress: (text: string) => void;
  /** Takes a script's output as it comes. A script waits for the promise, so a slow reader slows it down. */
  print?: (report: Report) => void | Promise<void>;
  /** Puts a question in the middle of a command. Absent where nobody can answer. */
  confirm?: (question: string) => Promise<boolean>;
  /** Frees the prompt until this has happened. Use `waitFor`. */
  idleUntil?: (event: Promise<unknown>) => void;
  /** A screen's own. Use `timersOf`. */
  timers?: Timers;
}

export function timersOf({ timers, engine }: Context): Timers {
  return timers ?? engine?.timers ?? realTimers;
}

/** For a command that waits on the user or the clock, and is not at work meanwhile. */
export function waitFor<T>(event: Promise<T>, { idleUntil }: Context): Promise<T> {
  idleUntil?.(event);
  return event;
}

export const NO_ENGINE = 'No site is open: run "egam demo", or "egam --work DIR" for a real one';

export function engineOf(context: Context): Engine {
  if (!context.engine) throw new UserError(context.whyNoEngine ?? NO_ENGINE);
  return context.engine;
}
