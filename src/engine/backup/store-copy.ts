import { basename } from 'node:path';
import Sqlite from 'better-sqlite3';
import { UserError } from '../../common/errors.js';
import { copyFileSync, existsSync, statSync } from '../../common/file-system.js';
import { Store } from '../store/store.js';

/** Copies a store as it was at one moment, whether or not an engine is writing it. The store keeps its version. */
export function copyStore(path: string, copy: string): void {
  const isOpen = (): boolean => existsSync(`${path}-wal`);
  if (isOpen()) {
    const db = new Sqlite(path, { readonly: true });
    try {
      db.prepare('VACUUM INTO ?').run(copy);
    } finally {
      db.close();
    }
    return;
  }
  // SQLite would make its side files to read it, which a disk that is mounted read-only does not allow.
  const { mtimeMs } = statSync(path);
  copyFileSync(path, copy);
  if (isOpen() || statSync(path).mtimeMs !== mtimeMs)
    throw new UserError(`an engine opened ${basename(path)} meanwhile, so try again`);
}

/** Reads a store through, and throws if it is damaged or too new. This migrates it, so give it a copy. */
export function checkStore(path: string): void {
  const store = new Store(path, { durable: false, exclusive: true });
  try {
    store.verify();
  } finally {
    store.close();
  }
}
