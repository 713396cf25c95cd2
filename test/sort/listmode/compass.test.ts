import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { addressOf } from '../../../src/sort/hits/hit-buffer.js';
import { scratch } from '../../support/scratch.js';
import { lineOf, linesOf, madeHits, readBytes, readPath } from './reading.js';
import { compassFile, type MadeHit } from './writers.js';

const HEADERS = [...Array(16).keys()];
const withTraces = (hits: MadeHit[]) => hits.map((hit, index) => ({ ...hit, samples: 2 * (index % 5) * 10 }));
const asRead = (hits: MadeHit[], bits: number) =>
  linesOf(hits.map((hit) => ({ ...hit, energy: bits & 3 ? hit.energy : 0 })));
const sound = (lines: string[], format = 'CoMPASS 2') => ({ format, lines, skipped: [] });

test.each(HEADERS)('a file with header bits %i is read, however few its records', (bits) => {
  for (const count of [0, 1, 2, 3, 300]) {
    const hits = withTraces(madeHits(count, { start: 2n ** 60n }));
    expect(readBytes(compassFile(hits, { bits }))).toMatchObject(sound(asRead(hits, bits)));
  }
});

// Bits 4 and 12 give records that look just like those of 1 and 9.
test.each(HEADERS.filter((bits) => (bits & 7) !== 4))('the layout %i is found without a header', (bits) => {
  for (const count of [1, 2, 3, 7, 300]) {
    for (const flags of [0x4000, 0]) {
      const hits = withTraces(madeHits(count, { seed: count, start: 10n ** 15n })).map((hit) => ({ ...hit, flags }));
      expect(readBytes(compassFile(hits, { bits, header: false })), `${count} ${flags}`).toMatchObject(
        sound(asRead(hits, bits)),
      );
    }
  }
});

test("the first part's header settles what the records of a later part leave open", () => {
  const hits = madeHits(50);
  const directory = scratch({
    'DataR_run_3.BIN.gz': gzipSync(compassFile(hits, { bits: 4 })),
    'DataR_run_3_1.BIN': compassFile(hits, { bits: 4, header: false }),
    'DataR_run_3_2.BIN': compassFile(hits, { bits: 7, header: false }),
  });
  expect(readPath(join(directory, 'DataR_run_3_1.BIN'))).toMatchObject(sound(asRead(hits, 4)));
  expect(readPath(join(directory, 'DataR_run_3_2.BIN'))).toMatchObject(sound(linesOf(hits)));
});

test.each([0, 6, 1000])('version 1 is read, with %i samples', (samples) => {
  for (const count of [1, 2, 3, 200]) {
    const hits = madeHits(count).map((hit) => ({ ...hit, samples }));
    expect(readBytes(compassFile(hits, { version: 1 }))).toMatchObject(sound(linesOf(hits), 'CoMPASS 1'));
  }
});

test('a file longer than the buffer is read whole into any room, and so is a record that is', () => {
  const hits = madeHits(15_000, { channels: 64 });
  for (const room of [4, 5, 4096])
    expect(readBytes(compassFile(hits), {}, room).lines.join()).toBe(linesOf(hits).join());
  const long = madeHits(5).map((hit, index) => ({ ...hit, samples: index === 3 ? 400_000 : 10 }));
  expect(readBytes(compassFile(long, { bits: 9 }))).toMatchObject(sound(linesOf(long)));
});

test('the short-gate energy and the flags come only when they are asked for', () => {
  const file = compassFile([{ board: 1, channel: 3, time: 77, energy: 900, short: 120, flags: 0xc080 }]);
  expect(readBytes(file, { fields: ['short', 'flags'] }).lines).toEqual([
    lineOf(addressOf(1, 3), 900, 77),
    lineOf(addressOf(1, 3, 'short'), 120, 77),
    lineOf(addressOf(1, 3, 'flags'), 0xc080, 77),
  ]);
  expect(() => readBytes(compassFile(madeHits(9), { bits: 1 }), { fields: ['short'] })).toThrow('the field "short"');
});

test.each([
  ['a wild time', { time: 2n ** 62n + 12345n }],
  ['a time of 0', { time: 0 }],
  ['a channel that fires once', { board: 9, channel: 41 }],
  ['flags that no other has', { flags: 0xffffffff }],
])('a hit with %s is delivered', (_, change) => {
  for (const index of [0, 1, 250, 299]) {
    const hits = madeHits(300).map((hit, each) => (each === index ? { ...hit, ...change } : hit));
    expect(readBytes(compassFile(hits))).toMatchObject(sound(linesOf(hits)));
  }
});

test('files that were joined are no damage, even if their layouts differ or one is empty', () => {
  const parts = [5, 5, 1, 1, 15].map((bits, seed) => ({ bits, hits: madeHits(seed === 2 ? 0 : 40, { seed }) }));
  const file = Buffer.concat(parts.map(({ bits, hits }) => compassFile(hits, { bits })));
  expect(readBytes(file)).toMatchObject(sound(linesOf(parts.flatMap(({ hits }) => hits))));
});

const HITS = madeHits(400, { start: 10n ** 13n });
const placeOf = (record: number) => 2 + 20 * record;
const spliced = (at: number, lost: number, added: Buffer) => {
  const file = compassFile(HITS);
  return Buffer.concat([file.subarray(0, at), added, file.subarray(at + lost)]);
};
test.each([
  ['zeros', spliced(placeOf(200) + 13, 200, Buffer.alloc(200)), 200, 211, 220],
  ['one lost byte', spliced(placeOf(200) + 5, 1, Buffer.alloc(0)), 200, 201, 19],
  ['one added byte', spliced(placeOf(200), 0, Buffer.alloc(1)), 200, 200, 1],
  ['a board that cannot be', spliced(placeOf(200), 2, Buffer.from([7, 7])), 200, 201, 20],
  [
    'a new channel with a wild time',
    spliced(placeOf(200) + 2, 10, Buffer.from('63000102030405060708', 'hex')),
    200,
    201,
    20,
  ],
  ['a cut', compassFile(HITS).subarray(0, placeOf(399) + 7), 399, 400, 7],
])('damage costs only the records that it touches: %s', (_, file, from, to, bytes) => {
  expect(readBytes(file)).toMatchObject({
    lines: linesOf(HITS.toSpliced(from, to - from)),
    skipped: [{ offset: placeOf(from), bytes }],
  });
});

test.each([0xe1, 0x00])('a header whose first byte became %i is not believed against the records', (byte) => {
  expect(readBytes(spliced(0, 1, Buffer.from([byte])))).toMatchObject({
    lines: linesOf(HITS),
    skipped: [{ offset: 0, bytes: 2 }],
  });
});

test('an absurd count of samples costs one record', () => {
  const hits = HITS.map((hit) => ({ ...hit, samples: 20 }));
  for (const samples of [21, 85, 70_000, 2 ** 31]) {
    const file = compassFile(hits, { bits: 13 });
    file.writeUInt32LE(samples, 2 + 65 * 200 + 21);
    expect(readBytes(file)).toMatchObject({
      lines: linesOf(hits.toSpliced(200, 1)),
      skipped: [{ offset: 2 + 65 * 200, bytes: 65 }],
    });
  }
});

test.each([true, false])('a pulser with round times is not read a byte out of step (header: %s)', (header) => {
  for (const [energy, flags] of [
    [1024, 0x4000],
    [1000, 0x4000],
    [1024, 0],
  ] as const) {
    const hits = Array.from({ length: 400 }, (_, index) => ({
      time: (index + 1) * 1e9,
      energy,
      flags: index === 300 ? 0xc000 : flags,
    }));
    expect(readBytes(compassFile(hits, { header }))).toMatchObject(sound(linesOf(hits)));
  }
});

test('records are found after a long stretch of damage at the start', () => {
  const hits = madeHits(9000);
  const { lines, skipped } = readBytes(compassFile(hits).fill(0, 0, placeOf(3000)));
  expect([lines.join(), skipped]).toMatchObject([
    linesOf(hits.slice(3000)).join(),
    [{ offset: 0, bytes: placeOf(3000) }],
  ]);
});
