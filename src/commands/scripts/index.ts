import { isPrivileged, isViewer } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { isViewers } from '../../common/viewer-mark.js';
import { describeInstalled } from '../../scripting/source.js';
import { message } from '../../syntax/outcome.js';
import { anyOf, required } from '../../syntax/params.js';
import { itemName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { trustInThisLogin } from '../../workspace/database/trust.js';
import { logChange } from '../../workspace/log/changes.js';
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

const trust = defineCommand({
  ...ANYWHERE,
  spelling: 'TRUST',
  unrecorded: true,
  summary: 'Let a file that a viewer or an operator changed run with more rights',
  params: { file: required(itemName('file', [])) },
  confirm({ file }, context) {
    if (isViewer(context.caller)) throw new UserError(`${context.caller.user} may only view`);
    const database = databaseOf(context);
    const { name } = database.find(file);
    return isViewers(database.resolve(name)) ? `Have you read ${name}, and may it run with your rights?` : undefined;
  },
  run({ file }, context) {
    const database = databaseOf(context);
    const { name } = database.find(file);
    if (!isPrivileged(context.caller) && isViewers(database.resolve(name))) {
      trustInThisLogin(context, database.resolve(name));
      return message(`${name} is trusted for this login only, until it is changed again`);
    }
    if (!isViewers(database.resolve(name)) || !database.trust(name))
      return message(`No viewer or operator has changed ${name}`);
    logChange(context, 'save', `Trusted ${name}`);
    return message(`${name} is trusted, until a viewer or an operator changes it again`);
  },
});

export const scriptCommands: readonly Command[] = [
  run,
  trust,
  scriptCommand,
  startup,
  ...jobCommands,
  ...macroCommands,
  ...bindingCommands,
];
