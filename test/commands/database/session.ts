import { asText, drawReport, PLAIN_VIEWPORT } from '../../../screens/views.js';
import { confinedFiles } from '../../../src/access/files.js';
import { execute, prepare } from '../../../src/commands/core/dispatch.js';
import { onFiles } from '../on-files.js';

/** A confined user's login, with the whole command table. */
export function login(directory: string, engine = undefined) {
  const context = { ...onFiles([], {}).context, files: confinedFiles(directory), engine };
  // Changing live/ takes a privileged user on a console.
  if (engine) context.caller = { ...context.caller, group: 1, console: true };
  /** Answers yes, and gives the last result. */
  async function run(...lines: string[]) {
    let outcome;
    for (const line of lines) outcome = await execute(line, context, true);
    return outcome.result;
  }
  return {
    context,
    run,
    /** The question that a command stops at. */
    asks: async (line: string) => (await prepare(line, context).run()).next,
    names: async (pattern = '**') => (await run(`LIST ${pattern}`)).entries.map(({ name }) => name),
    text: async (line: string) => asText(drawReport(await execute(line, context, true), PLAIN_VIEWPORT)).join('\n'),
  };
}
