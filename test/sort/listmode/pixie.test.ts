import { expect, test } from 'vitest';
import { addressOf } from '../../../src/sort/hits/hit-buffer.js';
import { lineOf, linesOf, madeHits, readBytes } from './reading.js';
import { spillsOf } from './samples.js';
import { LDF_BUFFER_WORDS, ldfFile, pixieFile } from './writers.js';

const LAST_TICK = 2n ** 48n - 1n;

test.each([
  [undefined, undefined, 0x4000, 10_000n, 0n, 0],
  [100, undefined, 0x4000, 10_000n, 5000n, 0],
  [100, undefined, 0x8000, 10_000n, 0n, 4],
  [100, 29432, 0xc000, 10_000n, 7500n, 0],
  [250, undefined, 0x1000, 8000n, 1000n, 0],
  [250, undefined, 0x5000, 8000n, -3000n, 0],
  [250, undefined, 0xc000, 8000n, 0n, 4],
  [250, 29432, 0xa000, 8000n, -3000n, 0],
  [500, undefined, 0x1000, 10_000n, -1000n, 0],
  [500, undefined, 0x8800, 10_000n, 6500n, 0],
  [500, undefined, 0xe000, 10_000n, 0n, 4],
] as const)(
  'at %s MHz with firmware %s, the CFD bits %i move the time exactly',
  (pixieMhz, pixieFirmware, cfd, tickPs, shiftPs, flags) => {
    for (const time of [2n ** 32n, LAST_TICK]) {
      const file = pixieFile([{ board: 16 * 3 + 5, channel: 15, time, energy: 1332, cfd }]);
      const { reader, lines } = readBytes(file, { pixieMhz, pixieFirmware, fields: ['flags'] });
      const timePs = time * tickPs + shiftPs;
      expect(lines).toEqual([
        lineOf(addressOf(53, 15), 1332, timePs),
        lineOf(addressOf(53, 15, 'flags'), flags, timePs),
      ]);
      expect(reader!.missingSetting).toBe(pixieMhz ? undefined : 'pixie_mhz');
    }
  },
);

test.each([27361, 29432, 34688, 46540])('firmware %i has its flags and channels where it puts them', (firmware) => {
  const channel = firmware === 46540 ? 31 : 9;
  const hits = [0, 1, 2, 3].map((flags) => ({
    board: 18,
    channel,
    time: 9 + flags,
    energy: 30_000,
    flags,
    samples: 4,
  }));
  const { lines } = readBytes(pixieFile(hits, { firmware }), {
    pixieMhz: 250,
    pixieFirmware: firmware,
    fields: ['flags'],
  });
  expect(lines).toEqual(
    hits.flatMap(({ time, flags }) => [
      lineOf(addressOf(18, channel), 30_000, 8000 * time),
      lineOf(addressOf(18, channel, 'flags'), flags, 8000 * time),
    ]),
  );
});

const HITS = madeHits(6000, { boards: [2, 3, 4], channels: 16, meanStep: 900 });

test.each([4, 6, 8, 10, 12, 14, 16, 18])('headers of %i words are read from both kinds of file', (headerWords) => {
  const hits = HITS.slice(0, 700).map((hit, index) => ({ ...hit, samples: index === 99 ? 30_000 : 2 * (index % 9) }));
  expect(readBytes(pixieFile(hits, { headerWords }))).toMatchObject({ lines: linesOf(hits, 10_000), skipped: [] });
  for (const spills of [spillsOf(hits, 1), spillsOf(hits, 600)]) {
    expect(readBytes(ldfFile(spills, { headerWords }), {}, 7)).toMatchObject({
      lines: linesOf(spills.flat(), 10_000),
      skipped: [],
    });
  }
});

test('a Pixie-16 has no short gate', () => {
  expect(() => readBytes(pixieFile(HITS), { fields: ['short'] })).toThrow('the field "short"');
});

const BUFFER = 4 * LDF_BUFFER_WORDS;
const SPILLS = spillsOf(HITS, 6000);
const LINES = linesOf(SPILLS.flat(), 10_000);
test.each([
  ['the directory', (file: Buffer) => file.fill(0, 0, 100), 0],
  ["a buffer's tag", (file: Buffer) => file.fill(0, 3 * BUFFER, 3 * BUFFER + 4), 1],
  ["a chunk's size", (file: Buffer) => file.fill(0xee, 3 * BUFFER + 8, 3 * BUFFER + 12), 2],
  ["a chunk's number", (file: Buffer) => file.fill(3, 3 * BUFFER + 16, 3 * BUFFER + 17), 2],
  ['a lost buffer', (file: Buffer) => Buffer.concat([file.subarray(0, 3 * BUFFER), file.subarray(4 * BUFFER)]), 2048],
  [
    'three lost bytes',
    (file: Buffer) => Buffer.concat([file.subarray(0, 3 * BUFFER + 999), file.subarray(3 * BUFFER + 1002)]),
    3,
  ],
])('damage in an .ldf spill costs little more than it touches: %s', (_, spoil, mostLost) => {
  const { lines, skipped } = readBytes(spoil(ldfFile(SPILLS)));
  const read = new Set(lines);
  expect(lines).toEqual(LINES.filter((line) => read.has(line)));
  expect(LINES.length - lines.length).toBeLessThanOrEqual(mostLost);
  expect(skipped.length).toBeGreaterThan(0);
});
