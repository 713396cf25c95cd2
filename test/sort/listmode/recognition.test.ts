import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { LIST_FORMATS } from '../../../src/sort/hits/hit-reader.js';
import { wrapPayload } from '../../../src/spy/block.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { madeHits, readBytes, readPath } from './reading.js';
import { samples } from './samples.js';
import { ortecHeader, pixieFile, wordsOf } from './writers.js';

test.each([1, 2, 3, 5, 20, 400])('each format is told from all others in files of %i hits', (count) => {
  for (const seed of [1, 2, 3]) {
    for (const { name, format, bytes, lines } of samples(count, seed)) {
      const file = seed === 3 ? gzipSync(bytes) : bytes;
      expect(readBytes(file), name).toMatchObject({ format, lines, skipped: [] });
    }
  }
});

test.each(samples(100))(
  '$name fits one setting of the format, and the others are refused',
  ({ bytes, format, lines }) => {
    const own = { CoM: 'compass', ORT: 'ortec', GRE: 'geb', Pix: format.endsWith('LDF') ? 'ldf' : 'pixie' }[
      format.slice(0, 3)
    ];
    for (const each of LIST_FORMATS) {
      if (each === own) expect(readBytes(bytes, { format: each }).lines).toEqual(lines);
      else expect(() => readBytes(bytes, { format: each })).toThrow(`is in the format "${each}", but it is a`);
    }
  },
);

const random = new Random(5);
const noise = (length: number) => Buffer.from(Array.from({ length }, () => random.between(0, 256)));
const counts = (length: number, mean: (channel: number) => number) =>
  Array.from({ length }, (_, channel) =>
    Math.max(0, Math.round(mean(channel) + random.between(-2, 2) * Math.sqrt(mean(channel)))),
  );
const bytesOf = (array: Uint16Array | Float32Array | Float64Array) => Buffer.from(array.buffer);
const SHAPES = [
  () => 0.3,
  () => 2,
  () => 16,
  () => 100,
  (x: number) => 1 + x / 9,
  (x: number) => 300 * Math.exp(-x / 200),
];

test.each([
  ['nothing', [Buffer.alloc(0), gzipSync('')]],
  ['one repeated byte', [0, 1, 0x5e, 0xff].map((byte) => Buffer.alloc(4000, byte))],
  ['text', [Buffer.from('channel,counts\n1,20\n'.repeat(99)), Buffer.from('1 2 3\n'.repeat(99), 'utf16le')]],
  ['random bytes', [1, 16, 18, 20, 24, 48, 100, 30_000].map(noise)],
  ['spectra of 32-bit counts', SHAPES.flatMap((shape) => [64, 1024].map((length) => wordsOf(counts(length, shape))))],
  ['spectra of 16-bit counts', SHAPES.map((shape) => bytesOf(Uint16Array.from(counts(2048, shape))))],
  [
    'spectra of floats',
    SHAPES.flatMap((shape) => [Float32Array, Float64Array].map((kind) => bytesOf(new kind(counts(512, shape))))),
  ],
  ['a ramp', [wordsOf([...Array(1024).keys()]), bytesOf(Uint16Array.from(Array(1024).keys()))]],
  ['an event block', [wrapPayload(pixieFile(madeHits(50)), { sequence: 0, stream: 1, payloadOrder: 'little' }, 4096)]],
])('%s is no list-mode file', (_, files) => {
  expect(files.map((file) => readBytes(file).format)).toEqual(files.map(() => undefined));
});

test('what is recognised but cannot be read is refused with the cause', () => {
  const midas = Buffer.concat([wordsOf([0x494d8000, 7, 1_700_000_000, 8]), Buffer.from('[/Runs]\n')]);
  expect(() => readBytes(gzipSync(midas))).toThrow('run is a TRIUMF MIDAS file');
  expect(() => readBytes(ortecHeader({ style: 3 }))).toThrow('of style 3');
  expect(() => readBytes(ortecHeader().subarray(0, 100))).toThrow('ends within its header');
  expect(() => readBytes(noise(999), { format: 'geb' })).toThrow('its content does not fit that format');
});

describeWithShared('the public spectra and event files', () => {
  test.each(['spectra', 'ebye'])('none in %s is taken for a list-mode file', (folder) => {
    const paths = readdirSync(sharedFile(folder), { recursive: true }).map((name) =>
      join(sharedFile(folder), String(name)),
    );
    const files = paths.filter((path) => statSync(path).isFile());
    expect(files.length).toBeGreaterThan(3);
    expect(files.filter((path) => readPath(path).format !== undefined)).toEqual([]);
  });
});
