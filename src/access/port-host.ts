import type { AccountWatch } from './account-watch.js';
import type { Caller } from './caller.js';
import type { FileAccess } from './files.js';
import type { Logins } from './logins.js';
import type { Terminal } from './terminal.js';
import type { Users } from './users.js';

export interface StandardOutput {
  isTerminal: boolean;
  /** Resolves when the reader has taken the bytes. */
  write: (bytes: Uint8Array) => Promise<void>;
}

/** The other end of `ssh host COMMAND`. */
export interface CommandLink {
  signal: AbortSignal;
  output: StandardOutput;
  /** The width of the client's terminal, if it has one. */
  columns: number | undefined;
  /** Sends a line to standard error. */
  remark: (line: string) => void;
}

/** What a port needs of the program behind it. */
export interface PortHost {
  users: Users;
  accountWatch: AccountWatch;
  logins: Logins;
  /** Puts a screen on a terminal: the caller's console, or else the login window. */
  connect: (terminal: Terminal, caller?: Caller) => void;
  /** Resolves to the exit status. */
  run: (line: string, caller: Caller, link: CommandLink) => Promise<number>;
  /** What the caller's commands could read. Throws a UserError for an account that can run none. */
  readableBy: (caller: Caller) => FileAccess;
  /** Raises a warning about a port, or with undefined ends it. A port that fails never stops the fills. */
  report: (port: string, trouble: string | undefined) => void;
}

export type ClosePort = () => void;
