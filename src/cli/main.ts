import { CommanderError } from 'commander';
import { describeError } from '../common/errors.js';
import { withNamesRestored } from './arguments.js';
import { printError, printJson, watchOutput } from './output.js';
import { isPlugInCall, PLUG_IN_STATUS, printPlugInLine } from './plug-in.js';
import { commandLine } from './usage.js';
import { UsageError } from './usage-error.js';

export async function main(args: readonly string[]): Promise<void> {
  const isPlugIn = isPlugInCall(args);
  const [failed, misused] = isPlugIn ? [PLUG_IN_STATUS.UNKNOWN, PLUG_IN_STATUS.UNKNOWN] : [1, 2];
  watchOutput(failed);
  try {
    await commandLine().parseAsync(withNamesRestored(args), { from: 'user' });
  } catch (error) {
    // Commander has printed its own line by now.
    const byCommander = error instanceof CommanderError;
    if (byCommander && error.exitCode === 0) return;
    const text = byCommander ? describeError(error).replace(/^error: /, '') : describeError(error);
    if (args.includes('--json') && (isPlugIn || !byCommander)) printJson({ ok: false, error: text });
    else if (isPlugIn) printPlugInLine('UNKNOWN', text);
    if (!byCommander) printError(text);
    process.exitCode = byCommander || error instanceof UsageError ? misused : failed;
  }
}
