// A file is built under a hidden name before it takes its place. The name says who is writing it, so that what a killed
// process left behind can be told from work in progress, also on a disk that several machines share.
import { basename, dirname, join } from 'node:path';
import { readdirSync, rmSync } from './file-system.js';
import { hasEnded, OWN_MARK } from './process-mark.js';

const PARTIAL = /^\..*\.([\da-f]{8}-\d+-[\w-]+)\.part$/s;
const swept = new Set<string>();

export const isPartial = (name: string): boolean => PARTIAL.test(name);

function sweep(folder: string): void {
  swept.add(folder);
  try {
    for (const name of readdirSync(folder)) {
      const mark = PARTIAL.exec(name)?.[1];
      if (mark && hasEnded(mark)) rmSync(join(folder, name), { recursive: true, force: true });
    }
  } catch {
    // Leftovers that cannot be removed must not stop the save.
  }
}

/** The first call for each folder also clears it of leftovers. */
export function partialBeside(path: string): string {
  const folder = dirname(path);
  if (!swept.has(folder)) sweep(folder);
  const writer = `${OWN_MARK}-${Math.random().toString(36).slice(2)}`;
  return join(folder, `.${basename(path).slice(0, 50)}.${writer}.part`);
}
