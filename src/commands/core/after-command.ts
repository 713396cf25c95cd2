import { describeError } from '../../common/errors.js';
import { whenKept } from '../../common/tentative.js';
import { shortened } from '../../common/words.js';
import { withoutSecrets } from '../../engine/log/secrets.js';
import type { CommandRun } from '../../syntax/command-run.js';
import type { Report } from '../../syntax/outcome.js';
import { logChange } from '../../workspace/log/changes.js';
import { isMalfunction } from '../../workspace/log/recent-commands.js';
import { addEntry } from '../../workspace/log/streams.js';
import type { Context } from './context.js';
import { countUse } from './usage.js';

const MAX_MALFUNCTION_LENGTH = 600;

const nowMsOf = ({ engine }: Context): number => engine?.autofill.nowMs() ?? Date.now();

function logMalfunction(what: string, error: unknown, context: Context): void {
  const text = withoutSecrets(`${what} failed: ${describeError(error)}`, context.engine);
  addEntry(context, 'logbook', 'malfunction', [shortened(text, MAX_MALFUNCTION_LENGTH)]);
}

/** Hears of every command line, whoever gave it. */
export function noteUse(run: CommandRun, context: Context): void {
  const { command, line, outcome, error } = run;
  context.workspace.log.recent.add(run, nowMsOf(context));
  if (!context.engine) return;
  if (!outcome && isMalfunction(error)) logMalfunction(command ? line : 'A command', error, context);
  if (outcome && command?.opensFiles) {
    const said = outcome.view === 'message' ? outcome.result.message : '';
    logChange(context, 'file', command.privilege ? said : line);
  }
  whenKept(context, () => countUse(run, context));
  try {
    noteOutput(run, context);
  } catch (failure) {
    // The command has done its work, and must not be reported as failed.
    logMalfunction('Copying output', failure, context);
  }
}

/** A display that fails does so for every frame, and is logged once. */
export function noteFailedDisplay(error: unknown, context: Context): void {
  const recent = context.workspace.log.recent;
  const line = `The ${context.workspace.tab} display`;
  const known = recent.lastMalfunction;
  if (!isMalfunction(error) || (known?.line === line && describeError(known.error) === describeError(error))) return;
  recent.addError({ atMs: nowMsOf(context), name: '', line, times: 1, failed: true }, error);
  logMalfunction(line, error, context);
}

/** Hears of each command that has run, to copy its output now or when asked. */
function noteOutput({ command, line, outcome }: CommandRun, context: Context): void {
  const silent = !outcome || (outcome.view === 'message' && outcome.result.message === '');
  if (silent || command?.name === 'KEEP' || command?.name === 'NOTE') return;
  const { log } = context.workspace;
  log.lastOutput = { line, outcome };
  // A stream that was copied into itself would double with each look at it.
  if (outcome.view === 'log' || outcome.view === 'journal') return;
  for (const stream of log.copiedTo) addEntry(context, stream, 'output', [line, ...outputText(outcome, context)]);
}

export function outputText(report: Report, { drawText }: Context): string[] {
  return drawText?.(report) ?? ['message' in report.result ? report.result.message : JSON.stringify(report.result)];
}
