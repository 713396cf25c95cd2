// Each user's start-up script. It is kept outside the data directory, where another user could change it.
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { attempt, UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { writeWhole } from '../../common/write-file.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { message } from '../../syntax/outcome.js';
import { optional } from '../../syntax/params.js';
import { ANYWHERE } from './passing-on.js';
import { COMMANDS_EXTENSION, isJavaScript, readSource, scriptName, type Source } from '../../scripting/source.js';
import { transcribed } from '../../scripting/transcript.js';

const LONGEST_BYTES = 256 * 1024;

function pathsOf({ engine, caller }: Context): [javaScript: string, commands: string] {
  const stem = engine
    ? join(engine.site.directory, 'startup', encodeURIComponent(caller.user))
    : join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'egam', 'startup');
  return [`${stem}.js`, stem + COMMANDS_EXTENSION];
}

export function hasStartup(context: Context): boolean {
  return pathsOf(context).some((path) => existsSync(path));
}

function readStartup(context: Context): Source {
  const path = pathsOf(context).find((each) => existsSync(each));
  if (path === undefined) throw new UserError('You have no start-up script: STARTUP file installs one');
  const name = `startup${path.slice(path.lastIndexOf('.'))}`;
  return { name, text: readTextFile(path, LONGEST_BYTES, name) };
}

function install(source: Source, context: Context): void {
  if (Buffer.byteLength(source.text) > LONGEST_BYTES) throw new UserError('A start-up script can have 256 KiB');
  const [javaScript, commands] = pathsOf(context);
  attempt('keep the start-up script', () => mkdirSync(dirname(javaScript), { recursive: true }));
  writeWhole(isJavaScript(source) ? javaScript : commands, source.text);
  rmSync(isJavaScript(source) ? commands : javaScript, { force: true });
}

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
      const [{ runSource }, { onBehalf }] = await Promise.all([
        import('../../scripting/run.js'),
        import('../core/perform.js'),
      ]);
      return transcribed(context, (inner) => runSource(readStartup(context), [], onBehalf(inner, false)));
    }
    if (what.toUpperCase() === 'NONE') {
      attempt('remove the start-up script', () => pathsOf(context).forEach((path) => rmSync(path, { force: true })));
      return message('You have no start-up script now.');
    }
    const source = readSource(what, 'scripts', context);
    install(source, context);
    return message(`A copy of ${source.name} will run whenever you log in.`);
  },
});
