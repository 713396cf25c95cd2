import { setTimeout as pause } from 'node:timers/promises';
import { drawText } from '../../screens/views.js';
import { ownerOnConsole } from '../access/caller.js';
import { ownFiles } from '../access/files.js';
import type { Context } from '../commands/core/context.js';
import { COMMANDS } from '../commands/table.js';
import { currentDirectory } from '../common/file-system.js';
import { CTRL_C, UNWATCHED } from '../common/task.js';
import { printable } from '../common/words.js';
import type { Report } from '../syntax/outcome.js';
import { Workspace } from '../workspace/workspace.js';
import { flushed, printError, printReport, standardOutput } from './output.js';
import { Router } from './router.js';

export interface ExecOptions {
  work?: string;
  json?: boolean;
  yes?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TIMER_CHECK_MS = 50;
const READER_GONE = Symbol('the reader has gone');

export async function exec(lines: readonly string[], { work, json = false, yes = false }: ExecOptions): Promise<void> {
  const context = contextForExec(new AbortController(), !json);
  const router = new Router(context, work, lines);
  context.signal.addEventListener('abort', () => router.close());
  try {
    await toTheEnd(context, async () => {
      for (const line of lines) if (!context.workspace.loggedOut) await printReport(await router.run(line, yes), json);
    });
  } finally {
    router.close();
  }
}

/** Where output `streams`, a script is stopped when its reader goes, as it might print for ever. */
export function contextForExec(abort: AbortController, streams: boolean): Context {
  const workspace = new Workspace(false).on('news', (text, tone) => {
    printError(text);
    if (tone === 'error') process.exitCode = 1;
  });
  const print = async (report: Report): Promise<void> => {
    await printReport(report);
    if (!(await flushed())) abort.abort(READER_GONE);
  };
  const [caller, files] = [ownerOnConsole('exec'), ownFiles(currentDirectory())];
  return {
    ...UNWATCHED,
    builtIn: COMMANDS,
    drawText,
    signal: abort.signal,
    caller,
    engine: undefined,
    workspace,
    files,
    holdSignals: () => holdSignals(abort),
    ...(process.stderr.isTTY && { showWaiting }),
    ...(streams && { print, standardOutput }),
  };
}

/** Each line takes the place of the one before. */
function showWaiting(text: string): void {
  process.stderr.write(`\r${printable(text).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

/** Does some work, and waits for the timers that it sets: with no engine to keep them, they need this process. */
export async function toTheEnd({ workspace, signal }: Context, work: () => Promise<void>): Promise<void> {
  const hasTimers = (): boolean => workspace.jobs.all.some(({ kind }) => kind === 'timer');
  try {
    await work();
    while (hasTimers() && !signal.aborted && !workspace.loggedOut) await pause(TIMER_CHECK_MS);
  } catch (error) {
    if (signal.reason !== READER_GONE) throw error;
  } finally {
    workspace.emit('closed');
  }
}

/**
 * A signal ends the process at once, which also stops a long calculation. While files are being changed, it stops the
 * command instead, and is raised again when the change has been finished or taken back.
 */
function holdSignals(abort: AbortController): () => void {
  let caught: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    caught = signal;
    abort.abort(signal === 'SIGINT' ? CTRL_C : undefined);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, hold);
  return () => {
    for (const signal of STOP_SIGNALS) process.off(signal, hold);
    if (caught) process.kill(process.pid, caught);
  };
}
