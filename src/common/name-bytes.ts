// File names as text. A byte that is not part of UTF-8 is spelt as `\xe9`, so that every name can be shown, typed and stored.
import { isUtf8 } from 'node:buffer';

/** No escape gives a slash, a dot or a NUL, so the bytes of a path have the same parts as its text. */
const ESCAPE = /\\x(5c|[89a-f][\da-f])/;
const ESCAPES = new RegExp(ESCAPE, 'g');
const LONGEST_CHARACTER = 4;

/** Whether text that the system has decoded by itself may differ from `textOfName`. */
export const needsEscapes = (decoded: string): boolean => decoded.includes('\ufffd') || ESCAPE.test(decoded);

export function textOfName(bytes: Buffer): string {
  // A name that itself holds such an escape has its backslash spelt out.
  const literal = (part: Buffer): string => part.toString().replace(ESCAPES, '\\x5cx$1');
  let [text, start] = ['', 0];
  for (let index = 0; index < bytes.length;) {
    const length = characterLength(bytes.subarray(index, index + LONGEST_CHARACTER));
    if (length === 0) {
      text += `${literal(bytes.subarray(start, index))}\\x${bytes.toString('hex', index, index + 1)}`;
      start = index + 1;
    }
    index += length || 1;
  }
  return text + literal(bytes.subarray(start));
}

/** Zero if the bytes do not start with a whole character. */
function characterLength(bytes: Buffer): number {
  for (let length = 1; length <= bytes.length; length++) if (isUtf8(bytes.subarray(0, length))) return length;
  return 0;
}

/** What the system is to be given for a name. Most need no change. */
export function bytesOfName(name: string): string | Buffer {
  if (!ESCAPE.test(name)) return name;
  return Buffer.concat(name.split(ESCAPE).map((part, index) => Buffer.from(part, index % 2 === 1 ? 'hex' : 'utf8')));
}
