import { UserError } from '../../common/errors.js';
import type { Context } from '../core/context.js';
import type { Outcome } from '../../syntax/outcome.js';
import { Script } from '../../scripting/script.js';
import { isJavaScript, type Source } from '../../scripting/source.js';
import { callPanel, quietly } from '../../workspace/panels/calls.js';
import { deskOf } from '../../workspace/panels/panels.js';

/** The text and the arguments with which each panel was started. */
const origins = new WeakMap<Script, string>();

/** Reopens a panel that is running. One whose file or arguments have changed begins again. */
export async function startPanel(source: Source, args: readonly string[], context: Context): Promise<Outcome> {
  const { name, text } = source;
  if (!isJavaScript(source)) throw new UserError(`${name} is a file of commands, which RUN runs`);
  const origin = JSON.stringify([text, args]);
  const running = deskOf(context).frames.find(({ owner }) => owner?.script.name === name)?.owner?.script;
  if (running && origins.get(running) === origin) return callPanel(running, 'start', { again: true }, context);
  running?.end();
  const script = new Script(name, context);
  origins.set(script, origin);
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
