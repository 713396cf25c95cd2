import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt } from './errors.js';
import { partialBeside } from './partial-file.js';

/** For a file or a directory. */
export function flushToDisk(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file whole or not at all, whatever happens to the process or the power. */
export function writeWhole(path: string, content: string | Uint8Array, mode?: number): void {
  const partial = partialBeside(path);
  attempt(`write ${path}`, () => {
    try {
      writeFileSync(partial, content, { flag: 'wx', mode });
      flushToDisk(partial);
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
    flushToDisk(dirname(path));
  });
}
