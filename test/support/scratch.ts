import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A directory holding these files, removed when the test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'egam-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return directory;
}

/** The content of all that is under a directory, by name, but for what UNDO keeps. A directory has null. */
export function treeOf(directory: string) {
  const names = readdirSync(directory, { recursive: true }).filter((name) => !name.includes('.egam-undo'));
  const content = (path) => (statSync(path).isFile() ? readFileSync(path, 'hex') : null);
  return Object.fromEntries(names.map((name) => [name, content(join(directory, name))]));
}
