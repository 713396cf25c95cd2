import { readFileSync, statSync } from 'node:fs';
import { attempt, UserError } from './errors.js';

const KIB = 1024;
const MIB = 1024 * KIB;
const SNIFFED_BYTES = 4 * KIB;

// Bytes 0x80 to 0x9f. Some Node releases decode "windows-1252" as plain Latin-1, so TextDecoder cannot be used.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Text as any common editor saves it, with LF line ends and ordinary spaces. */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeCharacters(bytes).replace(/^\ufeff/, '');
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
  const controls = text.match(/[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]/g)?.length ?? 0;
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

function decodeCharacters(bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) {
    // DOS tools append their end mark as one byte, whatever the encoding.
    const oddEndMark = bytes.length % 2 === 1 && bytes.at(-1) === 0x1a;
    return new TextDecoder(utf16).decode(oddEndMark ? bytes.subarray(0, -1) : bytes);
  }
  const markedUtf8 = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  try {
    return new TextDecoder('utf-8', { fatal: !markedUtf8 }).decode(bytes);
  } catch {
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  }
}

/** Without a byte-order mark, UTF-16 shows itself by the zero half of each ASCII character. */
function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const pairs = Math.min(bytes.length, SNIFFED_BYTES) >> 1;
  let littleEndianLead = 0;
  for (let pair = 0; pair < pairs; pair++) {
    littleEndianLead += Number(bytes[2 * pair + 1] === 0) - Number(bytes[2 * pair] === 0);
  }
  if (Math.abs(littleEndianLead) <= pairs / 4) return null;
  return littleEndianLead > 0 ? 'utf-16le' : 'utf-16be';
}
