import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { attempt, UserError } from './errors.js';
import { readFileSync, statSync } from './file-system.js';

const KIB = 1024;
const MIB = 1024 * KIB;

/**
 * Text with LF line ends and ordinary spaces. A byte-order mark overrides `encoding`, and a byte that does not
 * belong to the encoding becomes U+FFFD.
 */
export function decodeText(bytes: Uint8Array, encoding = 'utf-8'): string {
  const text = legacyHookDecode(bytes, encoding);
  // DOS programs end a file with Ctrl-Z.
  let end = text.length;
  while (text[end - 1] === '\x1a') end--;
  return text
    .slice(0, end)
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u2007\u202f]/g, ' ');
}

/** Judges by the start of a file. A few controls are allowed, so that damaged text can be refused by its line. */
export function looksLikeText(head: Uint8Array): boolean {
  const text = decodeText(head);
  // eslint-disable-next-line no-control-regex
  const controls = text.match(/[\x00-\x08\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  const ascii = text.match(/[\t\n -~]/g)?.length ?? 0;
  return controls <= text.length / 20 && ascii >= text.length / 4;
}

/** Complaints call the file `name`. */
export function readTextFile(path: string, limitBytes = 4 * MIB, name = path): string {
  return attempt(`read ${name}`, () => {
    if (sizeOfFile(path, name) <= limitBytes) return decodeText(readFileSync(path));
    throw new UserError(`Cannot read ${name}: it is larger than ${sizeText(limitBytes)}`);
  });
}

/** Refuses all but a regular file. Looking first matters: merely opening a named pipe would wait for ever. */
export function sizeOfFile(path: string, name: string): number {
  const stats = statSync(path);
  if (stats.isFile()) return stats.size;
  throw new UserError(`Cannot read ${name}: it is ${stats.isDirectory() ? 'a directory' : 'not a regular file'}`);
}

export function sizeText(bytes: number): string {
  if (bytes % MIB === 0) return `${bytes / MIB} MiB`;
  return bytes % KIB === 0 ? `${bytes / KIB} KiB` : `${bytes} bytes`;
}

/** For JSON that may have been cut short, or have come from elsewhere. */
export function jsonOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
