import { createHash } from 'node:crypto';

/** Stored beside each record, as SQLite does not notice a changed byte inside a value. */
export function checksumOf(json: string): string {
  return createHash('sha1').update(json).digest('base64url').slice(0, 11);
}
