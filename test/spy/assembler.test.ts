import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Assembler } from '../../src/spy/assembler.js';
import { findByteOrder } from '../../src/spy/byte-order.js';
import { readCall, writeCall } from '../../src/spy/fragment.js';
import { block, bytesOf, END_OF_BLOCK, event } from './blocks.js';
import { call, callsOf, collector, numbered, words32 } from './wire.js';

const blocksOf = (count: number, bytes = 300) => Array.from({ length: count }, (_, number) => numbered(number, bytes));

function assemble(datagrams: Buffer[]) {
  const collected = collector();
  const assembler = new Assembler(collected.intake);
  datagrams.forEach((datagram) => assembler.take(datagram));
  return collected;
}

test('the mole writes the documented call', () => {
  const fields = { stream: 3, sequence: 7, offset: 16, last: true, data: Buffer.from('abcde') };
  expect(writeCall({ ...fields, transaction: 9 })).toEqual(call({ ...fields, id: 9 }));
  expect(call(fields).toString('latin1', 68)).toBe('abcde\0\0\0');
});

test('streams are rebuilt apart, past credentials of any length', () => {
  const [a, b] = [callsOf([numbered(1)], { credential: 'abcde' })[0], callsOf([numbered(2)], { stream: 4 })[0]];
  expect(assemble(a.flatMap((each, index) => [each, b[index]])).blocks).toMatchObject([
    { stream: 1, data: numbered(1) },
    { stream: 4, data: numbered(2) },
  ]);
});

test.each([false, true])('any losses and copies give only whole blocks and exact counts (perBlock %s)', (perBlock) => {
  const fates = fc.array(fc.constantFrom(0, 0, 1, 1, 1, 2), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(fates, fc.constantFrom(0, 5, 2 ** 32 - 7), (middle, first) => {
      const times = [1, 1, 1, ...middle, 1, 1, 1];
      const blocks = blocksOf(12);
      const calls = callsOf(blocks, { perBlock, first }).flat();
      const result = assemble(calls.flatMap((each, index) => Array(times[index]).fill(each)));
      const whole = [...blocks.keys()].filter((number) => times.slice(3 * number, 3 * number + 3).every(Boolean));
      expect(result.payloads().map(String)).toEqual(whole.map((number) => String(blocks[number])));
      expect(result.blocks.map(({ sequence }) => sequence)).toEqual(whole.map((number) => (first + number) >>> 0));
      expect(result.counts).toMatchObject({ lost: 12 - whole.length, duplicate: times.filter((n) => n === 2).length });
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([false, true])('the halves of two blocks are never joined (perBlock %s)', (perBlock) => {
  const [a, b, c, d] = callsOf(blocksOf(4, 200), { perBlock });
  const { payloads, counts } = assemble([...a, b[0], c[1], ...d]);
  expect(payloads()).toEqual([numbered(0, 200), numbered(3, 200)]);
  expect(counts.lost).toBe(2);
});

test('fragments out of order cost their block, once', () => {
  const [a, b, c] = callsOf(blocksOf(3));
  const { payloads, counts } = assemble([...a, b[0], b[2], b[1], ...c]);
  expect(payloads()).toEqual([numbered(0), numbered(2)]);
  expect(counts).toMatchObject({ lost: 1, duplicate: 0 });
});

test('the sequence may be reset between blocks or within one', () => {
  const data = numbered(0, 100);
  const { counts } = assemble([
    call({ data, id: 100 }),
    call({ data, id: 200 }),
    call({ data, sequence: 1, last: false }),
    call({ data, sequence: 0, offset: 100, last: false }),
    call({ data, sequence: 1, offset: 200 }),
  ]);
  expect(counts).toMatchObject({ blocks: 3, bytes: 500, lost: 0, duplicate: 0 });
});

test('oversized blocks and foreign packets are counted, and status calls are not', () => {
  const calls = callsOf([numbered(0, 2028), numbered(1, 5000), numbered(2, 2024)]).flat();
  const data = numbered(0);
  const others = [Buffer.from('hello'), call({ data, stream: 5 }), call({ data }).subarray(0, 99)];
  const { counts, intake } = assemble([...others, call({ data, stream: 0 }).subarray(0, 44), ...calls]);
  expect(counts).toMatchObject({ blocks: 1, oversized: 2, foreign: 1, lost: 0 });
  expect(intake.counters.foreign).toBe(2);
  expect(intake.warnings).toEqual([expect.stringContaining('too big for slots of 2048')]);
});

test('a block that comes with its header is not given a second', () => {
  const { blocks } = assemble([call({ data: block(event(1, 2), { payloadOrder: 'little', size: 1024 }) })]);
  expect(blocks).toMatchObject([{ payloadOrder: 'little', data: bytesOf(event(1, 2), 'little') }]);
});

test('the byte order of a bare payload is found', () => {
  const words = [...event(...Array(510).fill(1)), ...event(1, 2), ...END_OF_BLOCK];
  const items = [0x8140_0003, 0x0000_1234, 0xc005_0123, 0x0000_1290, 0xc006_0456, 0x0000_12f0];
  for (const order of ['big', 'little']) {
    expect(findByteOrder(bytesOf(words, order))).toBe(order);
    expect(findByteOrder(words32(items, order === 'little'))).toBe(order);
  }
  expect(findByteOrder(bytesOf(words).swap32())).toBe('little');
  expect(findByteOrder(words32(items).swap64())).toBe('little');
  expect(findByteOrder(bytesOf(END_OF_BLOCK))).toBeUndefined();
});

test('damaged calls never throw, and the stream recovers', () => {
  const damage = fc.array(fc.tuple(fc.nat(8), fc.nat(80), fc.nat(255), fc.nat(400)), { maxLength: 12 });
  fc.assert(
    fc.property(damage, (changes) => {
      const calls = callsOf(blocksOf(3)).flat();
      for (const [which, offset, value, length] of changes) {
        calls[which][offset] = value;
        calls[which] = calls[which].subarray(0, length);
      }
      for (const each of calls) expect(readCall(each).data?.length ?? 0).toBeLessThanOrEqual(each.length);
      const { payloads } = assemble([...calls, call({ data: numbered(99) })]);
      expect(payloads().at(-1)).toEqual(numbered(99));
    }),
    { seed: 2, numRuns: 300 },
  );
});
