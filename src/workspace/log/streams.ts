// How a command writes to the logbook and the journal.
import { UserError } from '../../common/errors.js';
import { whenKept } from '../../common/tentative.js';
import { engineOf } from '../../engine/call-context.js';
import { entryText, type Offer } from '../../engine/log/logbook.js';
import type { LogKind, Stream } from '../../engine/store/batch.js';
import type { LoginContext } from '../workspace.js';

const MAX_WITHOUT_SITE = 200;

function offerOf(
  { caller, scriptDepth }: LoginContext,
  stream: Stream,
  kind: LogKind,
  lines: readonly string[],
): Offer {
  return { stream, kind, lines, by: { user: caller.user, port: caller.port }, scripted: Boolean(scriptDepth) };
}

/** For an entry that comes with some other work, which must not fail for it. */
export function addEntry(context: LoginContext, stream: Stream, kind: LogKind, lines: readonly string[]): void {
  whenKept(context, () => context.engine?.logbook.addRateLimited(offerOf(context, stream, kind, lines)));
}

export function addToJournal(context: LoginContext, kind: LogKind, lines: readonly string[]): void {
  addEntry(context, 'journal', kind, lines);
  if (context.engine) return;
  const { log } = context.workspace;
  const entry = { atMs: Date.now(), kind, user: context.caller.user, port: '', text: entryText(lines) };
  log.journalEntries = [entry, ...log.journalEntries].slice(0, MAX_WITHOUT_SITE);
}

/** For an entry that is the command's whole purpose. It is on disk unless this throws. */
export function writeEntry(context: LoginContext, stream: Stream, kind: LogKind, lines: readonly string[]): void {
  const { logbook, store } = engineOf(context);
  if (logbook.closed) throw new UserError('Not written, as the engine has stopped');
  if (!logbook.offer(offerOf(context, stream, kind, lines))) {
    const whose = context.scriptDepth ? 'your scripts have' : 'you have';
    throw new UserError(`Not written: ${whose} put too much in the ${stream} recently. Try again in a few minutes`);
  }
  if (store.trouble !== undefined) {
    throw new UserError(
      `Not yet on disk (${store.trouble}). The entry is kept in memory until the store can be written, so do not repeat it`,
    );
  }
}
