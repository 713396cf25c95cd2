import { setImmediate as nextTurn } from 'node:timers/promises';
import { describeError, UserError } from '../common/errors.js';
import type { Context } from '../commands/core/context.js';
import { Manners } from './throttle.js';
import { perform } from '../commands/core/perform.js';
import { Script } from './script.js';
import { commandLines, isJavaScript, type Source } from './source.js';

/** Starts a sandbox, and runs the source in it. A script that fails leaves none of its commands or frames behind. */
export async function runJavaScript({ name, text }: Source, args: readonly string[], context: Context): Promise<void> {
  const script = new Script(name, context);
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
export async function runLines(
  name: string,
  lines: readonly { number: number; line: string }[],
  context: Context,
): Promise<void> {
  const manners = new Manners(context);
  let trouble: string | undefined;
  for (const { number, line } of lines) {
    try {
      if (trouble !== undefined) throw new UserError(trouble);
      await manners.during(
        async () => {
          const outcome = await perform(line, context);
          await context.print?.(outcome);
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

export async function runSource(source: Source, args: readonly string[], context: Context): Promise<void> {
  if (isJavaScript(source)) return runJavaScript(source, args, context);
  if (args.length > 0) {
    throw new UserError(
      `A file of commands takes no arguments. To run it over spectra: REPLAY pattern from=${source.name}`,
    );
  }
  return runLines(source.name, commandLines(source), context);
}
