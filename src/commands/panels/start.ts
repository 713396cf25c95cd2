import { UserError } from '../../common/errors.js';
import { isJavaScript, type Source } from '../../scripting/source.js';
import type { Outcome } from '../../syntax/outcome.js';
import { callPanel, quietly } from '../../workspace/panels/calls.js';
import type { Context } from '../core/context.js';
import { runner } from '../scripts/runner.js';

/** Reopens a panel that is running. One whose file or arguments have changed begins again. */
export async function startPanel(source: Source, args: readonly string[], context: Context): Promise<Outcome> {
  const { name, text } = source;
  if (!isJavaScript(source)) throw new UserError(`${name} is a file of commands, which RUN runs`);
  const origin = JSON.stringify([text, args]);
  const running = context.workspace.panels.frames.find(({ owner }) => owner?.script.name === name)?.owner?.script;
  if (running && running.origin === origin) return callPanel(running, 'start', { again: true }, context);
  running?.end();
  const script = runner.newScript(name, context);
  script.origin = origin;
  const release = script.hold('starting', () => undefined);
  return quietly(name, context, async (inner) => {
    try {
      await script.call('setArguments', args, inner);
      await script.perform({ name, source: text }, inner);
      await script.call('start', { again: false }, inner);
    } catch (error) {
      script.end();
      throw error;
    }
    release();
  });
}
