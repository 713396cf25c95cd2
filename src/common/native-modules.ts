// Why a native module does not load, and the command that builds it.
import { packageFile } from './package.js';

const SQLITE = 'better_sqlite3.node';

const forShell = (path: string): string => (/^[\w./@-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

/** npm 11 takes --allow-scripts only for a global installation. In a project, package.json gives the approval. */
export function sqliteCure(root = packageFile()): string {
  const [, prefix] = /^(.+)\/lib\/node_modules\/[^/]+$/.exec(root) ?? [];
  if (prefix === undefined)
    return 'In the project that has egam, run: npm rebuild --ignore-scripts=false better-sqlite3';
  const approval = '--ignore-scripts=false --allow-scripts=better-sqlite3';
  return `As the account that installed egam, run: npm rebuild --global --prefix ${forShell(prefix)} ${approval} better-sqlite3`;
}

/** For the error in which SQLite's loader lists the places where it has looked. */
export function unbuiltSqliteCause(): string {
  return `SQLite's native module has not been built, as happens when npm is not allowed to run install scripts. ${sqliteCure()}`;
}

/** A module for another Node may fail at a symbol that this one lacks, before Node can compare their versions. */
export function unloadableModuleCause(message: string): string {
  const name = /[^/']+\.node(?=[':])/.exec(message)?.[0] ?? 'that egam needs';
  const trouble = /NODE_MODULE_VERSION|did not self-register|undefined symbol: _ZNK?(2v8|4node)/.test(message)
    ? 'was built for another version of Node'
    : `cannot be loaded (${message})`;
  const cure = name === SQLITE ? sqliteCure() : 'Install egam again with this version of Node';
  return `The native module ${name} ${trouble}. This is Node ${process.version}. ${cure}`;
}
