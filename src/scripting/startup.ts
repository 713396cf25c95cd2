// Each user's start-up script. It is kept outside the data directory, where another user could change it.
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { attempt, UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { writeWhole } from '../common/write-file.js';
import type { ScriptContext } from './context.js';
import { COMMANDS_EXTENSION, isJavaScript, type Source } from './source.js';

const MAX_BYTES = 256 * 1024;

function pathsOf({ engine, caller }: ScriptContext): [javaScript: string, commands: string] {
  const stem = engine
    ? join(engine.site.directory, 'startup', encodeURIComponent(caller.user))
    : join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'egam', 'startup');
  return [`${stem}.js`, stem + COMMANDS_EXTENSION];
}

export function hasStartup(context: ScriptContext): boolean {
  return pathsOf(context).some((path) => existsSync(path));
}

export function readStartup(context: ScriptContext): Source {
  const path = pathsOf(context).find((each) => existsSync(each));
  if (path === undefined) throw new UserError('You have no start-up script: STARTUP file installs one');
  const name = `startup${path.slice(path.lastIndexOf('.'))}`;
  return { name, text: readTextFile(path, MAX_BYTES, name) };
}

export function installStartup(source: Source, context: ScriptContext): void {
  if (Buffer.byteLength(source.text) > MAX_BYTES) throw new UserError('A start-up script can be at most 256 KiB');
  const [javaScript, commands] = pathsOf(context);
  attempt('keep the start-up script', () => mkdirSync(dirname(javaScript), { recursive: true, mode: 0o700 }));
  writeWhole(isJavaScript(source) ? javaScript : commands, source.text);
  rmSync(isJavaScript(source) ? commands : javaScript, { force: true });
}

export function removeStartup(context: ScriptContext): void {
  attempt('remove the start-up script', () => pathsOf(context).forEach((path) => rmSync(path, { force: true })));
}
