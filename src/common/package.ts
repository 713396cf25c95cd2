import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from src/ under the test runner and from dist/src/ otherwise.
const twoUp = join(dirname(fileURLToPath(import.meta.url)), '..', '..');
const root = existsSync(join(twoUp, 'package.json')) ? twoUp : dirname(twoUp);

/** The path of a file that ships with the program, such as `help/fill.md`. */
export function packageFile(...parts: string[]): string {
  return join(root, ...parts);
}

/** The compiled form of a module under src/, for starting it as a worker thread. */
export function workerFile(module: string): string {
  return packageFile('dist', 'src', `${module}.js`);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
