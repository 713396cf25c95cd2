import type { Database } from 'better-sqlite3';
import { UserError } from '../../common/errors.js';
import { toVersion2 } from './version-2.js';

/** `EGAM` in ASCII. */
const APPLICATION_ID = 0x4547414d;

/** Entry n takes a store from version n to n + 1. A released entry is never changed: add another. */
export const MIGRATIONS: readonly (string | ((db: Database) => void))[] = [
  `CREATE TABLE records (
     key TEXT PRIMARY KEY,
     json TEXT NOT NULL,
     checksum TEXT NOT NULL
   );
   CREATE TABLE fills (
     id INTEGER PRIMARY KEY,
     position INTEGER NOT NULL,
     serial INTEGER NOT NULL,
     start_ms INTEGER NOT NULL,
     duration_s REAL NOT NULL,
     status TEXT NOT NULL,
     kind TEXT NOT NULL,
     reason TEXT NOT NULL,
     trace TEXT NOT NULL,
     UNIQUE (position, start_ms, serial)
   );
   CREATE INDEX fills_by_position ON fills (position, id);
   CREATE TABLE logbook (
     id INTEGER PRIMARY KEY,
     at_ms INTEGER NOT NULL,
     kind TEXT NOT NULL,
     user TEXT NOT NULL,
     port TEXT NOT NULL,
     text TEXT NOT NULL
   );
   CREATE TABLE journal (
     id INTEGER PRIMARY KEY,
     at_ms INTEGER NOT NULL,
     kind TEXT NOT NULL,
     user TEXT NOT NULL,
     port TEXT NOT NULL,
     text TEXT NOT NULL
   );`,
  toVersion2,
];

/** A store that a later egam wrote. It is not damaged, so it must be left exactly as it is. */
export class NewerStoreError extends UserError {}

/** Brings a store up to date. Each migration is one transaction, so a failure leaves the version before it. */
export function migrate(db: Database, migrations = MIGRATIONS): void {
  const version = db.pragma('user_version', { simple: true }) as number;
  if (version > migrations.length) {
    throw new NewerStoreError(`${db.name} has version ${version}, and this egam reads up to ${migrations.length}`);
  }
  for (const [offset, migration] of migrations.slice(version).entries()) {
    db.transaction(() => {
      if (typeof migration === 'string') db.exec(migration);
      else migration(db);
      db.pragma(`application_id = ${APPLICATION_ID}`);
      db.pragma(`user_version = ${version + offset + 1}`);
    })();
  }
}
