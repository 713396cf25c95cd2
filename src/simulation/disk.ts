import Sqlite from 'better-sqlite3';
import { workFile } from '../engine/site/paths.js';

const REFUSE = "BEGIN SELECT RAISE(ABORT, 'database or disk is full'); END";

/** The disk under a simulated store, reached by a connection of its own, so that the store's code runs unchanged. */
export class Disk {
  full = false;

  constructor(readonly directory: string) {}

  /** Triggers make SQLite refuse writes. With `partly` only new fills fail, in the middle of their transaction. */
  fill(partly: boolean): void {
    const tables = partly ? ['fills'] : ['fills', 'records'];
    this.run(tables.map((table) => `CREATE TRIGGER full_${table} BEFORE INSERT ON ${table} ${REFUSE};`).join(''));
    this.full = true;
  }

  free(): void {
    this.run('DROP TRIGGER IF EXISTS full_fills; DROP TRIGGER IF EXISTS full_records;');
    this.full = false;
  }

  /** Drops audited history, so that a long run needs no more room or time at each restart than a short one. */
  keepLastFills(): void {
    this.run('DELETE FROM fills WHERE id NOT IN (SELECT max(id) FROM fills GROUP BY position)');
  }

  private run(sql: string): void {
    const db = new Sqlite(workFile(this.directory, 'store'));
    try {
      db.pragma('synchronous = OFF');
      db.exec(sql);
    } finally {
      db.close();
    }
  }
}
