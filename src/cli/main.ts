import { CommanderError } from 'commander';
import { describeError, errorCode } from '../common/errors.js';
import { printError, printJson } from './output.js';
import { commandLine } from './usage.js';

export async function main(args: readonly string[]): Promise<void> {
  // A reader that has gone is no failure of ours, and an engine must outlive the terminal that it printed to.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (!['EPIPE', 'EIO'].includes(errorCode(error) ?? '')) process.exitCode = 1;
    });
  }
  try {
    await commandLine().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    if (args.includes('--json')) printJson({ ok: false, error: describeError(error) });
    printError(describeError(error));
    process.exitCode = 1;
  }
}
