import { hasStartup, installStartup, readStartup, removeStartup } from '../../scripting/startup.js';
import { message } from '../../syntax/outcome.js';
import { optional } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import { readSource, scriptName } from './names.js';
import { ANYWHERE } from './script-command.js';

export const startup = defineCommand({
  ...ANYWHERE,
  spelling: 'STARTUP',
  summary: 'Show, install, run or remove the script that runs when you log in',
  params: { what: optional(scriptName('file|RUN|NONE', 'scripts')) },
  confirm: ({ what }, context) =>
    what !== undefined && what.toUpperCase() !== 'RUN' && hasStartup(context)
      ? 'Discard the start-up script that you have?'
      : undefined,
  async run({ what }, context) {
    if (what === undefined) {
      return hasStartup(context)
        ? { view: 'text', result: { text: readStartup(context).text } }
        : message('You have no start-up script.');
    }
    if (what.toUpperCase() === 'RUN') {
      return (await import('./runner.js')).runScript(readStartup(context), [], context, false);
    }
    if (what.toUpperCase() === 'NONE') {
      removeStartup(context);
      return message('You have no start-up script now.');
    }
    const source = readSource(what, 'scripts', context);
    installStartup(source, context);
    return message(`A copy of ${source.name} will run whenever you log in.`);
  },
});
