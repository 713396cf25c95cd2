import { describeError } from '../../common/errors.js';
import { shortened } from '../../engine/alerts/wording.js';
import type { Context } from './context.js';
import type { Deed } from '../../syntax/command-run.js';
import { logChange } from '../../workspace/log/changes.js';
import { noteOutput } from '../log/keep.js';
import { isMalfunction, Recent } from '../../workspace/log/recent-commands.js';
import { withoutSecrets } from '../../engine/log/secrets.js';
import { addEntry } from '../../workspace/log/streams.js';
import { countUse } from '../log/usage.js';

/** The commands that open data files or tapes. Those that write go through `changeItems`, which logs them. */
const OPENERS = new Set(['OPEN', 'OVERLAP', 'OPENLAYOUT', 'SORT', 'TAPE', 'NEWFILE']);
const LONGEST_MALFUNCTION = 600;

const nowMsOf = ({ engine }: Context): number => engine?.autofill.nowMs() ?? Date.now();

function logMalfunction(what: string, error: unknown, context: Context): void {
  const text = withoutSecrets(`${what} failed: ${describeError(error)}`, context.engine);
  addEntry(context, 'logbook', 'malfunction', [shortened(text, LONGEST_MALFUNCTION)]);
}

/** Hears of every command line, whoever gave it. */
export function noteUse(deed: Deed, context: Context): void {
  const { command, line, outcome, error } = deed;
  context.workspace.part(Recent).add(deed, nowMsOf(context));
  if (!context.engine) return;
  if (!outcome && isMalfunction(error)) logMalfunction(command ? line : 'A command', error, context);
  if (outcome && OPENERS.has(command?.name ?? '')) {
    const said = outcome.view === 'message' ? outcome.result.message : '';
    logChange(context, 'file', command?.privilege ? said : line);
  }
  countUse(deed, context);
  try {
    noteOutput(deed, context);
  } catch (failure) {
    // The command has done its work, and must not be reported as failed.
    logMalfunction('Copying output', failure, context);
  }
}

/** A display that fails does so for every frame, and is logged once. */
export function noteFailedDisplay(error: unknown, context: Context): void {
  const recent = context.workspace.part(Recent);
  const line = `The ${context.workspace.tab} display`;
  const known = recent.lastMalfunction;
  if (!isMalfunction(error) || (known?.line === line && describeError(known.error) === describeError(error))) return;
  recent.addError({ atMs: nowMsOf(context), name: '', line, times: 1, failed: true }, error);
  logMalfunction(line, error, context);
}
