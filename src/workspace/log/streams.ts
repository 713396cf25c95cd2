// How a command writes to the logbook and the journal.
import { UserError } from '../../common/errors.js';
import { entryText, type Offer } from '../../engine/log/logbook.js';
import type { LogEntry, LogKind, Stream } from '../../engine/store/batch.js';
import { type Context, engineOf } from '../../commands/core/context.js';

const MOST_WITHOUT_SITE = 200;

/** With no site there is no store, and the journal lasts as long as the login. Newest first. */
export class LoginJournal {
  entries: LogEntry[] = [];
}

function offerOf({ caller, scriptDepth }: Context, stream: Stream, kind: LogKind, lines: readonly string[]): Offer {
  return { stream, kind, lines, by: { user: caller.user, port: caller.port }, scripted: Boolean(scriptDepth) };
}

/** For an entry that comes with some other work, which must not fail for it. */
export function addEntry(context: Context, stream: Stream, kind: LogKind, lines: readonly string[]): void {
  context.engine?.logbook.addRationed(offerOf(context, stream, kind, lines));
}

export function addToJournal(context: Context, kind: LogKind, lines: readonly string[]): void {
  addEntry(context, 'journal', kind, lines);
  if (context.engine) return;
  const journal = context.workspace.part(LoginJournal);
  const entry = { atMs: Date.now(), kind, user: context.caller.user, port: '', text: entryText(lines) };
  journal.entries = [entry, ...journal.entries].slice(0, MOST_WITHOUT_SITE);
}

/** For an entry that is the command's whole purpose. It is on disk unless this throws. */
export function writeEntry(context: Context, stream: Stream, kind: LogKind, lines: readonly string[]): void {
  const { logbook, keeper } = engineOf(context);
  if (logbook.closed) throw new UserError('Not written, as the engine has stopped');
  if (!logbook.offer(offerOf(context, stream, kind, lines))) {
    const whose = context.scriptDepth ? 'your scripts have' : 'you have';
    throw new UserError(`Not written: ${whose} put too much in the ${stream} of late. Try again in a few minutes`);
  }
  if (keeper.trouble !== undefined) {
    throw new UserError(`Not yet on disk (${keeper.trouble}). It waits in memory for the store, so do not repeat it`);
  }
}
