import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RingReader, RunRecorder } from '../../src/spy/index.js';
import { RingWriter } from '../../src/spy/ring/writer.js';
import { scratch } from '../support/scratch.js';
import { block, bytesOf, event } from './blocks.js';
import { racingWriter } from './racing-writer.js';
import { drain, numbered, readerOf, spyOn } from './wire.js';

const SHAPE = { slots: 8, blockBytes: 1024 };
const newPath = () => join(scratch(), 'ring1');
const seen = (reader: RingReader) => drain(reader).map(({ header, lost }) => [header.sequence, lost]);

async function write(path: string, from: number, to: number, shape = SHAPE) {
  const writer = await RingWriter.open(path, shape);
  for (let sequence = from; sequence < to; sequence++) {
    writer.write(numbered(sequence), { sequence, stream: 1, payloadOrder: 'big' });
  }
  writer.close();
}

test('when more blocks wait than the ring holds, a reader gets the newest, whole, and an exact count', async () => {
  const path = newPath();
  await write(path, 0, 3);
  const [early, late] = [readerOf(path), readerOf(path, 'next')];
  expect(early.read().header.sequence).toBe(0);
  await write(path, 3, 30);
  expect(early.waiting()).toBe(8);
  expect(drain(early).map(({ payload }) => payload)).toEqual([22, 23, 24, 25, 26, 27, 28, 29].map((n) => numbered(n)));
  expect(early.lost).toBe(21);
  expect(seen(late).slice(0, 2).flat()).toEqual([22, 19, 23, 0]);
});

test('a reader goes on into a ring of another shape', async () => {
  const path = newPath();
  await write(path, 0, 1);
  const reader = readerOf(path);
  await write(path, 1, 2, { slots: 2, blockBytes: 2048 });
  expect(seen(reader).flat()).toEqual([0, 0, 1, 0]);
});

test('a reader racing a writer in another process never gets a torn block', async () => {
  const { path, count, run } = await racingWriter();
  const reader = readerOf(path);
  await once(run.child.stdin.end(), 'finish');
  let [read, torn, last] = [0, 0, -1];
  for (const giveUpMs = Date.now() + 60_000; last < count - 1 && Date.now() < giveUpMs;) {
    const got = reader.read();
    if (!got) continue;
    if (!got.payload.equals(numbered(got.header.sequence, got.payload.length))) torn++;
    expect(got.lost).toBe(got.header.sequence - last - 1);
    [read, last] = [read + 1, got.header.sequence];
  }
  expect({ torn, accounted: read + reader.lost }).toEqual({ torn: 0, accounted: count });
});

test('a second writer is refused, by any name, until the first has gone', async () => {
  const folder = scratch();
  symlinkSync('.', join(folder, 'alias'));
  const first = await RingWriter.open(join(folder, 'ring1'), SHAPE);
  await expect(write(join(folder, 'alias', 'ring1'), 0, 1)).rejects.toThrow('another spy is writing it');
  first.close();
  await write(join(folder, 'ring1'), 0, 1);
});

test('a link, a pipe or another file in the place of a ring is refused and left alone', async () => {
  const folder = scratch({ notes: 'precious' });
  symlinkSync('notes', join(folder, 'link'));
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  for (const [name, cause] of Object.entries({ link: 'symbolic link', pipe: 'not a regular', notes: 'is not a' })) {
    await expect(write(join(folder, name), 0, 1)).rejects.toThrow(cause);
    expect(() => new RingReader(join(folder, name))).toThrow(cause);
  }
  expect(readFileSync(join(folder, 'notes'), 'utf8')).toBe('precious');
  await expect(write(newPath(), 0, 1, { ...SHAPE, slots: 6 })).rejects.toThrow('not 6');
});

test.runIf(process.geteuid() === 0)("another user's ring is not written", async () => {
  const path = newPath();
  await write(path, 0, 1);
  chownSync(path, 12345, 12345);
  await expect(write(path, 0, 1)).rejects.toThrow('another user');
});

test('a ring as DataSink keeps it is copied, with its losses, and through a restart', async () => {
  const path = newPath();
  const image = Buffer.alloc(1576 + 4 * 65536);
  new Int32Array(image.buffer).set([1576, 4, 0, 0, 128]);
  const ages = new BigUint64Array(image.buffer, 32, 5);
  function sink(...values: number[]) {
    for (const value of values) {
      const slot = Number(ages[0] % 4n);
      block(event(1, value)).copy(image, 1576 + slot * 65536);
      image.writeUInt16LE(0x301, 1576 + slot * 65536 + 12);
      ages[1 + slot] = ages[0]++;
    }
    writeFileSync(path, image, { flag: 'r+' });
  }
  writeFileSync(path, image);
  sink(0, 1);
  const { counts, payloads } = await spyOn({ kind: 'ring', path });
  sink(2, 3, 4, 5, 6, 7);
  await expect.poll(counts).toMatchObject({ blocks: 4, lost: 2 });
  ages.fill(0n);
  sink(8, 9);
  await expect.poll(counts).toMatchObject({ blocks: 5, lost: 2 });
  expect(payloads()).toEqual([4, 5, 6, 7, 9].map((value) => bytesOf(event(1, value))));
});

test('a recorded run is as a tape server writes it, and overwrites nothing', () => {
  const path = newPath();
  const recorder = new RunRecorder(path, 2048);
  onTestFinished(() => recorder.close());
  for (const payloadOrder of ['big', 'little']) {
    recorder.write(bytesOf(event(1, 2), payloadOrder), { stream: 1, payloadOrder });
  }
  expect(() => recorder.write(numbered(0, 2028), { stream: 1, payloadOrder: 'big' })).toThrow('do not fit');
  expect(() => new RunRecorder(path, 2048)).toThrow('already exists');
  const expected = [block(event(1, 2)), block(event(1, 2), { sequence: 1, payloadOrder: 'little' })];
  expect(readFileSync(path)).toEqual(Buffer.concat(expected));
});
