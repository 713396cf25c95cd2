import { setImmediate as nextTurn } from 'node:timers/promises';
import { describeError, UserError } from '../common/errors.js';
import type { CommandRunner } from './command-runner.js';
import type { ScriptContext } from './context.js';
import { commandLines, isJavaScript, type Source } from './source.js';
import { ScriptThrottle } from './throttle.js';

/** Starts a sandbox, and runs the source in it. A script that fails leaves none of its commands or frames behind. */
async function runJavaScript<C extends ScriptContext>(
  { name, text }: Source,
  args: readonly string[],
  context: C,
  runner: CommandRunner<C>,
): Promise<void> {
  const script = runner.newScript(name, context);
  const release = script.hold('starting', () => undefined);
  try {
    await script.call('setArguments', args, context);
    await script.perform({ name, source: text }, context);
    release();
  } catch (error) {
    script.end();
    throw error;
  }
}

/** Runs commands in order, and stops at the first that fails. */
export async function runLines<C extends ScriptContext>(
  name: string,
  lines: readonly { number: number; line: string }[],
  context: C,
  runner: CommandRunner<C>,
): Promise<void> {
  const throttle = new ScriptThrottle(context);
  let trouble: string | undefined;
  for (const { number, line } of lines) {
    try {
      if (trouble !== undefined) throw new UserError(trouble);
      await throttle.during(
        async () => {
          const outcome = await runner.perform(line, context);
          await context.print?.(outcome.drawnInBox ?? outcome);
        },
        (why) => (trouble = `It ${why}`),
      );
    } catch (error) {
      throw new UserError(`${name}:${number}: ${describeError(error)}`, { cause: error });
    }
    if (context.workspace.loggedOut) return;
    await nextTurn();
  }
}

export async function runSource<C extends ScriptContext>(
  source: Source,
  args: readonly string[],
  context: C,
  runner: CommandRunner<C>,
): Promise<void> {
  if (isJavaScript(source)) return runJavaScript(source, args, context, runner);
  if (args.length > 0) {
    throw new UserError(
      `A file of commands takes no arguments. To run it over spectra: REPLAY pattern from=${source.name}`,
    );
  }
  return runLines(source.name, commandLines(source), context, runner);
}
