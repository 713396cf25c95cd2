import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../common/errors.js';
import { openDatabase } from '../spectra/database/library.js';
import type { Item } from '../spectra/items.js';

/** Commands take files, so a program's items are stored under their names for as long as a command needs them. */
export async function withItemFiles<T>(
  items: Readonly<Record<string, Item>>,
  work: (folder: string, files: string[]) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'egam-items-'));
  try {
    const files: string[] = [];
    for (const [name, item] of Object.entries(items)) {
      if (name.includes('/')) throw new UserError(`The name ${name} cannot hold a slash`);
      files.push(await openDatabase(folder).write(name, item));
    }
    return await work(folder, files);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
