import { describeInstalled } from '../../scripting/source.js';
import { anyOf } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import { bindingCommands } from './bindings.js';
import { jobCommands } from './job-commands.js';
import { macroCommands } from './macro-commands.js';
import { readSource, scriptName } from './names.js';
import { ANYWHERE, takeYes } from './script-command.js';
import { scriptCommand } from './shell.js';
import { startup } from './startup.js';

const run = defineCommand({
  ...ANYWHERE,
  spelling: 'RUN',
  summary: 'Run a script, or a file of commands',
  params: { words: anyOf(scriptName('[--yes] script [argument]', 'scripts')) },
  async run(given, context) {
    const { yes, words } = takeYes(given.words);
    const [name, ...args] = words;
    if (!name) return { view: 'text', result: { text: describeInstalled('scripts', context) } };
    const source = readSource(name, 'scripts', context);
    return (await import('./runner.js')).runScript(source, args, context, yes);
  },
});

export const scriptCommands: readonly Command[] = [
  run,
  scriptCommand,
  startup,
  ...jobCommands,
  ...macroCommands,
  ...bindingCommands,
];
