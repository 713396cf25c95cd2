import { closeSync, constants, fstatSync, fsyncSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, UserError } from './errors.js';
import { openSync, renameSync, rmSync, writeFileSync } from './file-system.js';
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

/** Adds to a regular file with one write, and takes away what there was only room for a part of. */
export function appendWhole(path: string, name: string, textFor: (start: Buffer) => string): void {
  const { O_RDWR, O_APPEND, O_CREAT, O_NONBLOCK } = constants;
  const descriptor = openSync(path, O_RDWR | O_APPEND | O_CREAT | O_NONBLOCK);
  try {
    if (!fstatSync(descriptor).isFile()) throw new UserError(`${name} is not a regular file`);
    const start = Buffer.alloc(256);
    const bytes = Buffer.from(textFor(start.subarray(0, readSync(descriptor, start, 0, start.length, 0))));
    const written = writeSync(descriptor, bytes);
    if (written === bytes.length) return;
    ftruncateSync(descriptor, fstatSync(descriptor).size - written);
    throw new UserError(`Cannot write ${name}: the disk is full`);
  } finally {
    closeSync(descriptor);
  }
}

/** The mode of a file that holds secrets. */
export const OWNER_ONLY = 0o600;
