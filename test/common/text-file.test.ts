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
    ['UTF-16 LE with a mark', utf16(`\ufeff${TEXT}`)],
    ['UTF-16 BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
    ['CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
    ['Ctrl-Z padding', Buffer.from(`${TEXT}\x1a\x1a`)],
    ['no-break spaces', Buffer.from(TEXT.replaceAll(' ', '\u00a0'))],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes)).toBe(TEXT);
  });

  test('reads the encoding that it is given, unless the file has a mark', () => {
    expect(decodeText(Uint8Array.of(0x80, 0x93, 0x41, 0x94, 0x96, 0x9f), 'windows-1252')).toBe('€“A”–Ÿ');
    expect(decodeText(Buffer.from(`\ufeff${TEXT}`), 'windows-1252')).toBe(TEXT);
  });

  test('loses only the letters that are not UTF-8, and an error that quotes one says why', () => {
    const text = decodeText(Buffer.from('é77 ±2°', 'latin1'));
    expect(text).toBe('\ufffd77 \ufffd2\ufffd');
    expect(new UserError(`a: ${new UserError(text).message}`).message.match(/save the file as UTF-8/g)).toHaveLength(1);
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
