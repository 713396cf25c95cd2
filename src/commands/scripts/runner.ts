import { UserError } from '../../common/errors.js';
import type { CommandRunner } from '../../scripting/command-runner.js';
import { onBehalf } from '../../scripting/context.js';
import { runSource } from '../../scripting/run.js';
import { Script } from '../../scripting/script.js';
import type { Source } from '../../scripting/source.js';
import { transcribed } from '../../scripting/transcript.js';
import type { Outcome } from '../../syntax/outcome.js';
import type { Context } from '../core/context.js';
import { perform } from '../core/perform.js';
import { SERVICES } from './services.js';

export const runner: CommandRunner<Context> = {
  perform,
  newScript(name, { workspace, builtIn, drawText, ...owner }) {
    const script: Script = new Script(name, { ...owner, workspace }, (service, args, arrays, call) => {
      const serve = Object.hasOwn(SERVICES, service) ? SERVICES[service] : undefined;
      if (!serve) throw new UserError(`There is no service "${service}"`);
      return serve(args, { script, arrays, context: { ...call, workspace, builtIn, drawText } });
    });
    return script;
  },
};

/** Runs a script or a file of commands, and shows what it prints. With `yes`, its questions are answered beforehand. */
export function runScript(source: Source, args: readonly string[], context: Context, yes: boolean): Promise<Outcome> {
  return transcribed(context, (inner) => runSource(source, args, onBehalf(inner, yes), runner));
}
