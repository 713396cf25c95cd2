import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import { packageFile } from '../../src/common/package.js';

const folder = packageFile('..', 'shared');
const present = existsSync(join(folder, 'README.md'));

export const sharedFile = (...parts: string[]) => join(folder, ...parts);

/** A suite that reads the public data files, which are kept beside the project. */
export function describeWithShared(name: string, suite: () => void) {
  if (present) return describe(name, suite);
  console.warn(`Skipped, as there is no ../shared folder: ${name}`);
  return describe.skip(name, () => {});
}
