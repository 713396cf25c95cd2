import Sqlite from 'better-sqlite3';
import { causeOf, UserError } from '../../common/errors.js';

/** SQLite's native module is loaded with the first database, and its failure must not pass for that file's. */
export function checkSqliteLoads(): void {
  try {
    new Sqlite(':memory:').close();
  } catch (error) {
    throw new UserError(causeOf(error));
  }
}
