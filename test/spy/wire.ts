// Messages built from the formats' descriptions, with none of the product's writers.
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { RingReader, startSpy } from '../../src/spy/index.js';
import { Intake } from '../../src/spy/intake.js';
import { scratch } from '../support/scratch.js';

export function words32(words: number[], little = false) {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32BE(word >>> 0, 4 * index));
  return little ? bytes.swap32() : bytes;
}

const opaque = (bytes: Buffer) => Buffer.concat([words32([bytes.length]), bytes, Buffer.alloc(-bytes.length & 3)]);

export function call({ stream = 1, sequence = 0, offset = 0, last = true, data, credential = '', id = sequence }) {
  const authentication = [words32([credential ? 1 : 0]), opaque(Buffer.from(credential))];
  return Buffer.concat([
    words32([id, 0, 2, 28000205, 4, 31]),
    ...authentication,
    ...authentication,
    words32([stream, 0, 0, last ? 3 : 2, sequence, offset]),
    opaque(data),
  ]);
}

/** Every 32-bit word names the block, so a splice of two shows. */
export const numbered = (number: number, bytes = 300) => Buffer.alloc(bytes, words32([number + 1]));

/** The calls of each block in turn. */
export function callsOf(blocks: Buffer[], { size = 100, perBlock = false, first = 0, ...more } = {}) {
  let calls = first;
  return blocks.map((block, number) =>
    Array.from({ length: Math.ceil(block.length / size) }, (_, index) => {
      const [offset, id] = [index * size, calls++];
      const [data, last] = [block.subarray(offset, offset + size), offset + size >= block.length];
      return call({ sequence: perBlock ? first + number : id, id, offset, data, last, ...more });
    }),
  );
}

export function collector(blockBytes = 2048) {
  const blocks = [];
  const intake = new Intake((data, label) => blocks.push({ ...label, data: Buffer.from(data) }), { blockBytes });
  return { intake, blocks, counts: intake.counters.streams[0], payloads: () => blocks.map(({ data }) => data) };
}

export function* cutUp(bytes: Buffer, size: number) {
  for (let offset = 0; offset < bytes.length; offset += size) yield bytes.subarray(offset, offset + size);
}

export function drain(reader: RingReader) {
  const blocks = [];
  for (let block; (block = reader.read());) blocks.push({ ...block, payload: Buffer.from(block.payload) });
  return blocks;
}

export function readerOf(path: string, start = 'oldest') {
  const reader = new RingReader(path, start);
  onTestFinished(() => reader.close());
  return reader;
}

export async function spyOn(source, more = {}) {
  const ringRoot = join(scratch(), 'ring');
  const spy = await startSpy({ source, ringRoot, slots: 16, blockBytes: 32768, ...more });
  onTestFinished(() => spy.stop());
  const reader = readerOf(`${ringRoot}1`);
  const payloads = () => drain(reader).map(({ payload }) => payload);
  return { spy, ringRoot, reader, payloads, counts: () => spy.counters().streams[0] };
}
