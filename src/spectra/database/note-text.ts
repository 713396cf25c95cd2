// A text file as a note. Its line ends and spaces are left alone, so that it can come back as it was.
import { isUtf8 } from 'node:buffer';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { attempt, UserError } from '../../common/errors.js';
import { readFileSync } from '../../common/file-system.js';
import { sizeOfFile, sizeText } from '../../common/text-file.js';
import type { Note } from '../items.js';
import type { Database } from './index.js';

const MAX_BYTES = 4 * 2 ** 20;

export function noteFromFile(database: Database, name: string): Note {
  const path = database.resolve(name);
  const bytes = attempt(`read ${name}`, () => {
    if (sizeOfFile(path, name) <= MAX_BYTES) return readFileSync(path);
    throw new UserError(`${name} is larger than the ${sizeText(MAX_BYTES)} that a note can take from a file`);
  });
  const text = legacyHookDecode(bytes, 'utf-8');
  if (text.includes('\0')) throw new UserError(`${name} is not text, so it cannot be a note`);
  const lost = isUtf8(bytes) ? -1 : text.indexOf('\ufffd');
  if (lost >= 0) {
    const line = text.slice(0, lost).split(/\r\n?|\n/).length;
    throw new UserError(`${name}, line ${line}: a character is not UTF-8, and would be lost. Save the file as UTF-8`);
  }
  return { type: 'note', title: null, comments: [], text };
}
