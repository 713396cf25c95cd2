// A file is built under a hidden name before it takes its place. The name says who is writing it, so that what a killed
// process left behind can be told from work in progress, also on a disk that several machines share.
import { createHash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { errorCode } from './errors.js';

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
const FROM_THIS_HOST = new RegExp(String.raw`^\..*\.${HOST}-(\d+)-\w+\.part$`, 's');
const swept = new Set<string>();

function isGone(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}

function sweep(folder: string): void {
  swept.add(folder);
  try {
    for (const name of readdirSync(folder)) {
      const pid = FROM_THIS_HOST.exec(name)?.[1];
      if (pid && isGone(Number(pid))) rmSync(join(folder, name), { recursive: true, force: true });
    }
  } catch {
    // Leftovers that cannot be removed must not stop the save.
  }
}

/** The first call for each folder also clears it of leftovers. */
export function partialBeside(path: string): string {
  const folder = dirname(path);
  if (!swept.has(folder)) sweep(folder);
  const writer = `${HOST}-${process.pid}-${Math.random().toString(36).slice(2)}`;
  return join(folder, `.${basename(path).slice(0, 50)}.${writer}.part`);
}
