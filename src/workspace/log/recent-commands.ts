import { UserError } from '../../common/errors.js';
import type { CommandRun } from '../../syntax/command-run.js';

const MAX_COMMANDS = 30;

export interface PastCommand {
  atMs: number;
  /** Undefined if the line named no command. */
  name: string | undefined;
  line: string;
  /** How often it came in a row, as it does from a held key. */
  times: number;
  failed: boolean;
  /** Its arguments are left out of a report. */
  isPrivate?: boolean;
}

/** A failure of egam's own, as opposed to a mistake or an interruption. */
export function isMalfunction(error: unknown): boolean {
  return !(error instanceof UserError) && !(error instanceof Error && error.name === 'AbortError');
}

/** What a login has done of late, for a bug report. It is only ever in memory. */
export class RecentCommands {
  /** Oldest first. */
  readonly commands: PastCommand[] = [];
  lastError: (PastCommand & { error: unknown }) | undefined;
  /** A slip of the finger on the way to BUG must not lose this. */
  lastMalfunction: RecentCommands['lastError'];

  add({ command, line, outcome, error }: CommandRun, atMs: number): void {
    const run = { atMs, name: command?.name, line, times: 1, failed: !outcome, isPrivate: command?.privateText };
    const last = this.commands.at(-1);
    if (last?.line === line && last.failed === run.failed) last.times++;
    else if (this.commands.push(run) > MAX_COMMANDS) this.commands.shift();
    if (run.failed) this.addError(run, error);
  }

  addError(run: PastCommand, error: unknown): void {
    this.lastError = { ...run, error };
    if (isMalfunction(error)) this.lastMalfunction = this.lastError;
  }
}
