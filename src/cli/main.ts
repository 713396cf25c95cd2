import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { describeError, errorCode } from '../common/errors.js';
import { packageVersion } from '../common/package.js';
import { print, printError, printJson } from './output.js';

const WORK = ['--work <dir>', 'the work directory (default: $EGAM_WORK, or the current one)'] as const;

function baudRate(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 300) return Number(text);
  throw new InvalidArgumentError('Give a speed of at least 300.');
}

function withTerminalFlags(command: Command): Command {
  return command
    .option('--term <name>', 'take the terminal to be this, whatever TERM says')
    .option('--ascii', 'draw with ASCII only')
    .option('--unicode', 'draw with braille and lines')
    .option('--mono', 'use no colour')
    .option('--colour', 'use colour')
    .option('--baud <rate>', 'pace the output to a slow line', baudRate)
    .option('--low-bandwidth', 'update the clock and readings once a minute');
}

/** Each action loads its own modules, so that a short command starts quickly. */
function commandLine(): Command {
  const program = new Command('egam')
    .description(
      'Console for a gamma-ray counting room. With no command, it attaches to the engine of a site, or starts it.',
    )
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text) => printError(text.replace(/^error: /, '').trim()) })
    .enablePositionalOptions()
    .helpCommand(true);

  withTerminalFlags(program.option(...WORK))
    .allowExcessArguments()
    .action(async () => {
      if (program.args[0] !== undefined) program.error(`unknown command '${program.args[0]}' (see egam --help)`);
      await (await import('./attach.js')).attach(program.opts());
    });
  const subcommand = (usage: string, description: string): Command =>
    program.command(usage).description(description).allowExcessArguments(false);

  withTerminalFlags(subcommand('demo', 'run a simulated counting room')).action(async (_, command: Command) =>
    (await import('./demo.js')).demo(command.optsWithGlobals()),
  );
  withTerminalFlags(subcommand('view <file...>', 'show spectra, with no login and no site')).action(
    async (files: string[], _, command: Command) => (await import('./view.js')).view(files, command.optsWithGlobals()),
  );
  subcommand('init <dir>', 'write a new site to edit').action(async (directory: string) => {
    for (const path of (await import('../engine/site/create.js')).createSite(directory)) print(`Wrote ${path}`);
  });
  subcommand('serve', 'run the engine with no terminal of its own')
    .option(...WORK)
    .action(async (_, command: Command) => (await import('./serve.js')).serve(command.optsWithGlobals()));
  subcommand('exec <command...>', 'run console commands in order, and stop at the first failure')
    .option(...WORK)
    .option('--json', 'print a line of JSON for each command')
    .option('--yes', 'answer yes to any confirmation')
    .action(async (lines: string[], _, command: Command) =>
      (await import('./exec.js')).exec(lines, command.optsWithGlobals()),
    );
  subcommand('keys <script>', 'press scripted keys on a real screen, with a virtual clock').action(
    async (script: string) => {
      const [{ runKeyScript }, { readTextFile }] = await Promise.all([
        import('../../screens/keys/script.js'),
        import('../common/text-file.js'),
      ]);
      await runKeyScript(script, readTextFile(script), print);
    },
  );
  return program;
}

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
