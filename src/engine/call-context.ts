import type { Caller } from '../access/caller.js';
import type { FileAccess } from '../access/files.js';
import type { StandardOutput } from '../access/port-host.js';
import type { LoginTerminal } from '../access/terminal.js';
import { UserError } from '../common/errors.js';
import type { Tentative } from '../common/tentative.js';
import { realTimers, type Timers } from '../common/timers.js';
import type { Engine } from './engine.js';

/** Who runs a command, what they may reach, and how they are kept informed. The layers above add the login. */
export interface CallContext {
  caller: Caller;
  /** Absent under `egam view`, and when `egam exec` works on files alone. */
  engine: Engine | undefined;
  /** Why there is no engine, when one was looked for. */
  whyNoEngine?: string;
  /** What `--work` named, where an engine was looked for and not found. */
  work?: string;
  /** Every path that a user gives goes through this. */
  files: FileAccess;
  /** Absent for a script. */
  terminal?: LoginTerminal;
  /** Set while a script, a macro or a timer gives the commands, and counts how deeply they are nested. */
  scriptDepth?: number;
  /** Aborted by Ctrl-C. */
  signal: AbortSignal;
  /** Shows how far a long command has come. */
  progress: (text: string) => void;
  /** Where `progress` shows nothing, this still shows a wait that may last hours. An empty text clears it. */
  showWaiting?: (text: string) => void;
  /** What the user has to be told of the data that a command reads. It goes out with the command's result. */
  notices?: Set<string>;
  /** Where `out=-` goes. Absent on a screen, and where the output is JSON. */
  standardOutput?: StandardOutput | undefined;
  /** Set by `withMemory` for each command. */
  claimMemory?: ((bytes: number) => Promise<void>) | undefined;
  /** Puts a question in the middle of a command. Absent where nobody can answer. */
  confirm?: (question: string) => Promise<boolean>;
  /** Frees the prompt until this has happened. Use `waitFor`. */
  idleUntil?: (event: Promise<unknown>) => void;
  /** Puts off the end of the process until the function that it returns is called, so that a change is never half made. */
  holdSignals?: () => () => void;
  /** Set while the key that gave the command may yet turn out to be a letter of a typed word. Use `whenKept`. */
  tentative?: Tentative | undefined;
  /** A screen's own. Use `timersOf`. */
  timers?: Timers;
}

export function timersOf({ timers, engine }: CallContext): Timers {
  return timers ?? engine?.timers ?? realTimers;
}

/** For a command that waits on the user or the clock, and is not at work meanwhile. */
export function waitFor<T>(event: Promise<T>, { idleUntil }: CallContext): Promise<T> {
  idleUntil?.(event);
  return event;
}

export const NO_ENGINE = 'No site is open: run "egam demo", or "egam --work DIR" for a real one';

export function engineOf(context: CallContext): Engine {
  if (!context.engine) throw new UserError(context.whyNoEngine ?? NO_ENGINE);
  return context.engine;
}

/** Runs one command, or one request of a script, within the engine's budget of memory. `own` is its context alone. */
export async function withMemory<T>(own: CallContext & { workspace: object }, work: () => T | Promise<T>): Promise<T> {
  if (!own.engine) return work();
  return own.engine.memory.during(own.workspace, own, (claim) => {
    own.claimMemory = claim;
    return work();
  });
}
