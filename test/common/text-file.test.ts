import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../src/common/errors.js';
import { decodeText, readTextFile } from '../../src/common/text-file.js';
import { scratch } from '../support/scratch.js';

const TEXT = 'Détecteur 1, 77 K ± 2°\nsecond line\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  test.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16 LE', utf16(TEXT)],
    ['UTF-16 BE', utf16(TEXT).swap16()],
    ['UTF-16 LE with a mark', utf16(`\ufeff${TEXT}`)],
    ['UTF-16 BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
    ['UTF-16 with a one-byte Ctrl-Z', Buffer.concat([utf16(TEXT), Buffer.of(0x1a)])],
    ['Latin-1', Buffer.from(TEXT, 'latin1')],
    ['CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
    ['Ctrl-Z padding', Buffer.from(`${TEXT}\x1a\x1a`)],
    ['no-break spaces', Buffer.from(TEXT.replaceAll(' ', '\u00a0'), 'latin1')],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes)).toBe(TEXT);
  });

  test('reads the punctuation of Windows-1252', () => {
    expect(decodeText(Uint8Array.of(0x80, 0x93, 0x41, 0x94, 0x96, 0x9f))).toBe('€“A”–Ÿ');
  });

  test('does not take zero padding for UTF-16', () => {
    expect(decodeText(Buffer.from('abc\0\0\0\0\0\0\0\0\0'))).toMatch(/^abc/);
  });

  test('believes a UTF-8 mark despite a bad byte', () => {
    expect(decodeText(Buffer.concat([Buffer.from('\ufeffé'), Buffer.of(0xff)]))).toBe('é\ufffd');
  });
});

describe('readTextFile', () => {
  test('reads up to its limit and no further', () => {
    const path = join(scratch({ 'a.txt': 'one\r\n' }), 'a.txt');
    expect(readTextFile(path, 5)).toBe('one\n');
    expect(() => readTextFile(path, 4)).toThrow(`Cannot read ${path}: it is larger than 4 bytes`);
  });

  test('names the file and the cause', () => {
    const directory = scratch();
    expect(() => readTextFile(join(directory, 'lost'))).toThrow(/lost: no such file/);
    expect(() => readTextFile(directory)).toThrow(new UserError(`Cannot read ${directory}: it is a directory`));
    expect(() => readTextFile('/dev/null')).toThrow('not a regular file');
  });
});
