// Finding a script, and telling JavaScript from a file of commands.
import { extname, join } from 'node:path';
import { orUndefined } from '../common/errors.js';
import { readdirSync } from '../common/file-system.js';
import { packageFile } from '../common/package.js';
import { readTextFile } from '../common/text-file.js';
import { stemOf } from '../spectra/database/names.js';
import type { ScriptContext } from './context.js';

export interface Source {
  /** As errors give it. */
  name: string;
  text: string;
}

export const COMMANDS_EXTENSION = '.egam';
export const EXTENSIONS = ['.js', COMMANDS_EXTENSION];
export type ScriptFolder = 'scripts' | 'panels';

/** The site's own, and then those that ship, as `[file name, path]`. Confined users can write to neither folder. */
export function installedScripts(kind: ScriptFolder, { engine }: ScriptContext): [name: string, path: string][] {
  const folders = [...(engine ? [join(engine.site.directory, kind)] : []), packageFile('config', kind)];
  return folders.flatMap((folder) => {
    try {
      return readdirSync(folder)
        .filter((name) => EXTENSIONS.includes(extname(name)))
        .map((name): [string, string] => [name, join(folder, name)]);
    } catch {
      return [];
    }
  });
}

/** Each with its opening comment. */
export function describeInstalled(kind: ScriptFolder, context: ScriptContext): string {
  const opening = (path: string): string =>
    /^(?:\/\/|#) *(.*)/.exec(orUndefined(() => readTextFile(path)) ?? '')?.[1] ?? '';
  const lines = installedScripts(kind, context).map(([file, path]) => `   ${stemOf(file).padEnd(13)} ${opening(path)}`);
  return [' RUN takes a file of your own, or one of these:', ...lines].join('\n');
}

/** The lines that hold commands. Blank lines, and comments that start with `#`, keep their numbers. */
export function commandLines({ text }: Source): { number: number; line: string }[] {
  return text
    .split('\n')
    .map((line, index) => ({ number: index + 1, line: line.trim() }))
    .filter(({ line }) => line !== '' && !line.startsWith('#'));
}

/** By its extension, or failing that by its first line. */
export function isJavaScript(source: Source): boolean {
  const extension = extname(source.name).toLowerCase();
  if (/^\.[cm]?js$/.test(extension)) return true;
  const [first] = commandLines(source);
  if (extension === COMMANDS_EXTENSION || !first) return false;
  const [, word] = /^(\w+)(?:$|\s+[^\s=(])/.exec(first.line) ?? [];
  if (word === undefined) return true;
  return /^(const|let|var|function|async|await|class|import|try|do|throw)$/.test(word);
}
