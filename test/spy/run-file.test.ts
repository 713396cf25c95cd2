import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { sumOf } from '../../src/common/collections.js';
import { RunFile } from '../../src/spy/run-file.js';
import { scratch } from '../support/scratch.js';
import { block, bytesOf, END_OF_BLOCK, event } from './blocks.js';

const WORDS = [...event(0x0105, 42), ...END_OF_BLOCK];
const numbered = (sequence: number, layout = {}) => block(WORDS, { sequence, ...layout });
const spoiled = (sequence: number, offset: number, byte: number, layout = {}) =>
  numbered(sequence, layout).fill(byte, offset, offset + 1);

function open(...parts: Uint8Array[]) {
  const file = new RunFile(join(scratch({ run: Buffer.concat(parts) }), 'run'), 'run');
  onTestFinished(() => file.close());
  return file;
}

/** Each block's sequence number, or how many were lost. */
const outline = (...parts: Uint8Array[]) =>
  Array.from(open(...parts).read(), (piece) =>
    piece.kind === 'block' ? piece.header.sequence : `${piece.blocks} bad`,
  );

test.each([
  ['little', 'little'],
  ['little', 'big'],
  ['big', 'little'],
  ['big', 'big'],
] as const)('a %s-endian header on %s-endian data', (headerOrder, payloadOrder) => {
  const [piece] = open(numbered(258, { headerOrder, payloadOrder })).read();
  expect(piece).toMatchObject({ header: { sequence: 258, stream: 1, payloadOrder, payloadBytes: 12 } });
  expect(piece).toHaveProperty('payload', bytesOf(WORDS, payloadOrder));
});

test.each([1024, 16384, 24576, 131072, 1025 * 1024])('blocks of %i bytes are measured, whatever pads them', (size) => {
  for (const filler of [0x5e, 0, 0xa7]) {
    expect(open(numbered(0, { size, filler })).blockBytes).toBe(size);
    expect(open(numbered(0, { size, filler }), numbered(1, { size, filler })).blockBytes).toBe(size);
  }
});

test('a run longer than the read buffer comes out whole and in order', () => {
  const file = open(...Array.from({ length: 400 }, (_, index) => block(event(1, index), { size: 24576 })));
  const values = Array.from(file.read(), (piece) => piece.kind === 'block' && piece.payload.readUInt16BE(6));
  expect(values).toEqual([...Array(400).keys()]);
});

const stale = { filler: 7 };
test.each([
  ['the first magic', [spoiled(0, 0, 0), numbered(1), numbered(2)], ['1 bad', 1, 2]],
  ['the middle magic of three', [numbered(0), spoiled(1, 3, 0), numbered(2)], [0, '1 bad', 2]],
  ['the last magic of two', [numbered(0), spoiled(1, 3, 0)], [0, '1 bad']],
  ['a magic among stale bytes', [numbered(0, stale), spoiled(1, 3, 0), numbered(2), numbered(3)], [0, '1 bad', 2, 3]],
  ['a byte-order mark', [numbered(0), spoiled(1, 16, 9), numbered(2)], [0, '1 bad', 2]],
  ['a length beyond the block', [numbered(0), spoiled(1, 21, 16), numbered(2), numbered(3)], [0, '1 bad', 2, 3]],
  ['a length beyond any block', [numbered(0), spoiled(1, 23, 255), numbered(2)], [0, '1 bad', 2]],
  ['three zeroed blocks', [numbered(0), Buffer.alloc(3 * 2048), numbered(4)], [0, '3 bad', 4]],
  ['lost bytes', [numbered(0), numbered(1).subarray(0, 29), numbered(2), numbered(3)], [0, '1 bad', 2, 3]],
  ['stray bytes', [numbered(0), Buffer.from('abc'), numbered(1), numbered(2)], [0, '1 bad', 1, 2]],
  ['a cut in the last filler', [numbered(0), numbered(1).subarray(0, 1024)], [0, '1 bad']],
  ['a cut in the last header', [numbered(0), numbered(1).subarray(0, 5)], [0, '1 bad']],
  ['a cut in the only block', [numbered(0).subarray(0, 30)], ['1 bad']],
])('damage is counted and skipped: %s', (_, parts, expected) => {
  expect(outline(...parts)).toEqual(expected);
  expect(outline(gzipSync(Buffer.concat(parts)))).toEqual(expected);
  const sizes = Array.from(open(...parts).read(), (piece) => (piece.kind === 'block' ? 2048 : piece.bytes));
  expect(sumOf(sizes)).toBe(Buffer.concat(parts).length);
});

test('runs of different block sizes can be joined', () => {
  const sizes = [4096, 4096, 2048, 2048, 8192, 8192];
  expect(outline(...sizes.map((size, sequence) => numbered(sequence, { size })))).toEqual([0, 1, 2, 3, 4, 5]);
});

test('values that spell the magic do not start a block', () => {
  const words = event(0x4501, 0x4542, 0x5945, 0x4441, 0x5441, 9);
  expect(outline(block(words), block(words, { sequence: 1 }))).toEqual([0, 1]);
});

test('what is not a run file is named as such', () => {
  expect(() => open()).toThrow('run is not a run file: it is empty');
  expect(() => open(Buffer.from('EBYEDATA is the word that starts a block'))).toThrow('it has no EBYEDATA block');
  expect(() => open(gzipSync('some text'))).toThrow('it has no EBYEDATA block');
  expect(() => open(gzipSync(numbered(0)).subarray(0, 12))).toThrow('the gzip file is cut short');
  expect(() => new RunFile(scratch(), 'here')).toThrow('Cannot read here: it is a directory');
  expect(() => new RunFile(join(scratch(), 'R1'), 'R1')).toThrow('Cannot read R1: no such file');
});

test('a gzipped run of large blocks and a long gap is unpacked once, in order', () => {
  const blocks = Array.from({ length: 16 }, (_, sequence) => numbered(sequence, { size: 2 ** 20 }));
  const file = open(gzipSync(Buffer.concat(blocks.toSpliced(12, 0, Buffer.alloc(9 * 2 ** 20))), { level: 0 }));
  const pieces = Array.from(file.read(), (piece) => ({ piece, bytesRead: file.bytesRead }));
  expect(pieces.map(({ piece }) => piece.offset / 2 ** 20)).toEqual([...Array(13).keys(), 21, 22, 23, 24]);
  const progress = pieces.map(({ bytesRead }) => bytesRead);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  expect([file.compressed, file.bytesRead]).toEqual([true, file.size]);
});

const member = (...sequences: number[]) => gzipSync(Buffer.concat(sequences.map((sequence) => numbered(sequence))));
const flipped = (bytes: Buffer, at: number) =>
  bytes.fill(bytes.at(at)! ^ 0xff, bytes.length + at, bytes.length + at + 1);
test.each([
  ['several members and padding', [member(0, 1), member(), member(2), Buffer.alloc(700)], [0, 1, 2]],
  ['a cut in the checksum', [member(0, 1).subarray(0, -3)], [0, 1, /cut short/]],
  [
    'a cut in the data',
    [gzipSync(Buffer.concat([numbered(0), numbered(1)]), { level: 0 }).subarray(0, 3000)],
    [0, /stops after/, /cut short/],
  ],
  ['a wrong checksum', [flipped(member(0, 1), -6), member(2)], [0, 1, /checksum does not match/, 2]],
  ['a corrupt member', [member(0), member(1).fill(0xff, 10, 14), member(2)], [0, /corrupt/, 2]],
  ['other bytes at the end', [member(0), Buffer.from('x')], [0, /followed by bytes/]],
])('a gzip file gives all that can be unpacked: %s', (_, parts, expected) => {
  const pieces = Array.from(open(...parts).read(), (piece) =>
    piece.kind === 'block' ? piece.header.sequence : piece.cause,
  );
  expect(pieces).toEqual(expected.map((each) => (each instanceof RegExp ? expect.stringMatching(each) : each)));
});
