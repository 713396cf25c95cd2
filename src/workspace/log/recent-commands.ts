import { UserError } from '../../common/errors.js';
import type { Deed } from '../../syntax/command-run.js';

const MOST_COMMANDS = 30;

export interface PastDeed {
  atMs: number;
  /** Undefined if the line named no command. */
  name: string | undefined;
  line: string;
  /** How often it came in a row, as it does from a held key. */
  times: number;
  failed: boolean;
}

/** A failure of egam's own, as opposed to a mistake or an interruption. */
export function isMalfunction(error: unknown): boolean {
  return !(error instanceof UserError) && !(error instanceof Error && error.name === 'AbortError');
}

/** What a login has done of late, for a bug report. It is only ever in memory. */
export class Recent {
  /** Oldest first. */
  readonly deeds: PastDeed[] = [];
  lastError: (PastDeed & { error: unknown }) | undefined;
  /** A slip of the finger on the way to BUG must not lose this. */
  lastMalfunction: Recent['lastError'];

  add({ command, line, outcome, error }: Deed, atMs: number): void {
    const deed = { atMs, name: command?.name, line, times: 1, failed: !outcome };
    const last = this.deeds.at(-1);
    if (last?.line === line && last.failed === deed.failed) last.times++;
    else if (this.deeds.push(deed) > MOST_COMMANDS) this.deeds.shift();
    if (deed.failed) this.addError(deed, error);
  }

  addError(deed: PastDeed, error: unknown): void {
    this.lastError = { ...deed, error };
    if (isMalfunction(error)) this.lastMalfunction = this.lastError;
  }
}
