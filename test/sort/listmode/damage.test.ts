import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { sumOf } from '../../../src/common/collections.js';
import { UserError } from '../../../src/common/errors.js';
import { Random } from '../../../src/common/random.js';
import type { HitReader, Skipped } from '../../../src/sort/hits/hit-reader.js';
import { openListFile } from '../../../src/sort/listmode/open.js';
import { scratch } from '../../support/scratch.js';
import { drain, readBytes, readPath } from './reading.js';
import { type Sample, samples } from './samples.js';

const HITS = 400;
const SAMPLES = samples(HITS);
const TRIALS = Number(process.env.EGAM_FUZZ_TRIALS ?? 30);
const KINDS = ['zeros', 'noise', 'lost', 'added', 'cut'] as const;

function spoiled(bytes: Buffer, kind: (typeof KINDS)[number], at: number, length: number, random: Random) {
  const noise = Buffer.from(Array.from({ length }, () => random.between(0, 256)));
  const middle = { zeros: Buffer.alloc(length), noise, added: noise, lost: Buffer.alloc(0), cut: Buffer.alloc(0) }[
    kind
  ];
  const end = kind === 'cut' ? bytes.length : kind === 'added' ? at : at + length;
  return { end, file: Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(end)]) };
}

/** How many hits lie wholly before this place. */
function hitsBefore({ lengthOf }: Sample, place: number) {
  let [low, high] = [0, HITS];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (lengthOf!(middle) <= place) low = middle;
    else high = middle - 1;
  }
  return low;
}

test.each(SAMPLES)('one damaged stretch in $name costs only the hits in and beside it', (sample) => {
  const { bytes, lines: whole, lengthOf, format, leeway } = sample;
  const random = new Random(bytes.length);
  const path = join(scratch(), 'run');
  const known = new Set(whole);
  const isOrtec = format.startsWith('ORTEC');
  // The hits of the .ldf file lie in its third buffer and the start of its fourth.
  const [first, last] = lengthOf ? [isOrtec ? 256 : 0, bytes.length] : [65_552, 65_552 + 76 * HITS];
  const places = lengthOf && { ...sample, lengthOf: remembering(lengthOf) };
  for (let trial = 0; trial < TRIALS; trial++) {
    const kind = KINDS[trial % KINDS.length]!;
    const at = Math.floor(
      random.between(
        kind === 'cut' ? (first + last) / 2 : first,
        trial % 6 === 0 && kind !== 'cut' ? first + 60 : last,
      ),
    );
    const length = Math.min(Math.ceil(2 ** random.between(0, 8)), bytes.length - at);
    const { file, end } = spoiled(bytes, kind, at, length, random);
    writeFileSync(path, file);
    const { reader, lines, skipped, format: found } = readPath(path);
    const what = `${kind}, ${length} bytes at ${at}: ${JSON.stringify(skipped)}`;
    expect(found, what).toBe(format);
    // Bytes that replace an energy or a time cannot be told from it, and an ORTEC word has almost nothing else.
    expect(lines.filter((line) => !known.has(line)).length, what).toBeLessThanOrEqual(isOrtec ? leeway : 2);
    const read = new Set(lines);
    if (!places) {
      const lost = whole.filter((line) => !read.has(line)).length;
      expect(lost, what).toBeLessThanOrEqual(
        (kind === 'cut' ? last - at : length) / 56 + leeway + (kind === 'cut' ? 9 : 0),
      );
      continue;
    }
    // With no flags, a record ends in zeros as the next begins, so a loss could have been from either.
    const doubt = sample.name.endsWith('no flags') ? 1 : 0;
    const [before, after] = [Math.max(0, hitsBefore(places, at) - doubt), hitsBefore(places, end) + leeway];
    expect(
      [...whole.slice(0, before), ...whole.slice(after)].filter((line) => !read.has(line)),
      what,
    ).toEqual([]);
    const recordBytes = lengthOf(2) - lengthOf(1);
    if (!isOrtec && lengthOf(3) - lengthOf(2) === recordBytes) {
      const records = lines.length + sumOf([...reader!.ignored.values()]);
      const unaccounted = file.length - records * recordBytes - sumOf(skipped.map((each) => each.bytes));
      expect([0, lengthOf(0)], what).toContain(unaccounted);
    }
  }
});

function remembering(lengthOf: (hits: number) => number) {
  const lengths: number[] = [];
  return (hits: number) => (lengths[hits] ??= lengthOf(hits));
}

test.each(SAMPLES)('$name with damage all over is refused or read, and its reports do not overlap', ({ bytes }) => {
  const random = new Random(bytes.length + 1);
  for (let trial = 0; trial < TRIALS / 5; trial++) {
    let file = bytes;
    for (let faults = 0; faults < 25; faults++) {
      const [at, length] = [Math.floor(random.between(0, file.length)), Math.ceil(2 ** random.between(0, 6))];
      ({ file } = spoiled(file, KINDS[faults % 4]!, at, length, random));
    }
    try {
      let reached = 0;
      for (const { offset, bytes: length } of readBytes(file).skipped) {
        expect(offset).toBeGreaterThanOrEqual(reached);
        expect(length).toBeGreaterThanOrEqual(0);
        reached = offset + length;
      }
      expect(reached).toBeLessThanOrEqual(file.length);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
});

test.each(SAMPLES)('$name gives the same hits while it grows, gzipped or not', ({ bytes, lines: whole }) => {
  const random = new Random(bytes.length + 2);
  for (const file of [bytes, gzipSync(bytes)]) {
    const path = join(scratch({ run: '' }), 'run');
    const [lines, skipped]: [string[], Skipped[]] = [[], []];
    let reader: HitReader | undefined;
    onTestFinished(() => reader?.close());
    for (let at = 0; at < file.length;) {
      const step = at < 60 ? 1 : Math.ceil(random.between(0, file.length / 3 / TRIALS));
      appendFileSync(path, file.subarray(at, (at += step)));
      reader ??= openListFile(
        { path, name: 'run' },
        { settings: { fields: [] }, onSkipped: (each) => skipped.push(each), growing: true },
      );
      if (reader) lines.push(...drain(reader));
    }
    expect({ lines, skipped }).toEqual({ lines: whole, skipped: [] });
  }
});

test('a gzipped file that is cut, or whose checksum is wrong, gives its hits and says so', () => {
  const { bytes, lines } = SAMPLES[0]!;
  const packed = gzipSync(bytes, { level: 0 });
  // The gzip header and that of the stored block are 15 bytes.
  expect(readBytes(packed.subarray(0, 15 + 2 + 20 * 300 + 7))).toMatchObject({
    lines: lines.slice(0, 300),
    skipped: [
      { offset: 6002, bytes: 7 },
      { offset: 6009, cause: 'the gzip file is cut short' },
    ],
  });
  const { reader, ...read } = readBytes(packed.fill(0, packed.length - 8, packed.length - 4));
  expect(read).toMatchObject({ lines, skipped: [{ cause: expect.stringContaining('checksum does not match') }] });
  expect(reader!.bytesRead).toBe(packed.length);
});
