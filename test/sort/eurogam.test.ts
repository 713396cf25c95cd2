import { expect, test } from 'vitest';
import { addressName } from '../../src/sort/address.js';
import { EurogamDecoder } from '../../src/sort/eurogam.js';
import { Kernels } from '../../src/sort/kernels.js';
import type { ByteOrder } from '../../src/spy/block.js';
import { bytesOf, END_OF_BLOCK, event } from '../spy/blocks.js';

const decoder = new EurogamDecoder(new Kernels());

function eventsIn(payload: Uint8Array, order: ByteOrder = 'big') {
  expect(decoder.decode(payload, order)).toBeUndefined();
  const { members: addresses, values, ends: eventEnds, count: hitCount, eventCount } = decoder.all();
  const hits = Array.from({ length: hitCount }, (_, hit) => `${addressName(addresses[hit]!)}=${values[hit]}`);
  return Array.from({ length: eventCount }, (_, index) => hits.slice(eventEnds[index - 1], eventEnds[index]).join(' '));
}

const EVERY_KIND = [
  ...event(0x3fff, 0xffff, 0x0209, 513),
  ...event(),
  ...event(0x4211, 10, 11, 0, 0x4112, 12, 0x4013, 0),
  ...event(0x8001, 1023, 20, 0, 0x8002, 0xffff, 21, 22, 0x8000, 400),
  ...END_OF_BLOCK,
];

test.each([
  ['big-endian', bytesOf(EVERY_KIND), 'big'],
  ['little-endian', bytesOf(EVERY_KIND, 'little'), 'little'],
  ['little-endian in 32-bit words', bytesOf(EVERY_KIND).swap32(), 'little'],
] as const)('simple, group and extended items, %s', (_, payload, order) => {
  expect(eventsIn(payload, order)).toEqual([
    '255:63=65535 9:2=513',
    '',
    '17:0=10 17:1=11 18:0=12',
    '1023:0=20 65535:0=21 65535:1=22',
  ]);
});

test('the end token may be missing, or followed by filler', () => {
  expect(eventsIn(bytesOf(event(1, 2)))).toEqual(['1:0=2']);
  expect(eventsIn(bytesOf([...event(1, 2), ...END_OF_BLOCK, 0x5e5e, 0x5e5e]))).toEqual(['1:0=2']);
});

test.each([
  [[0xffff], 'length of the data'],
  [[0x0001, 2], 'does not start with'],
  [[0xffff, 6, 1, 2], 'length of an event'],
  [[0xffff, 12, 1, 2], 'runs past the end of the data'],
  [event(0xc001, 2), 'no known kind'],
  [event(0x4301, 2), 'runs past the end of its event'],
  [event(0x8001, 300), 'runs past the end of its event'],
  [event(0x4201, 1, 2, 3), 'padding'],
  [[0xffff, 0, 1, 2], 'data follows the end'],
])('after a good event, %j spoils the whole block', (words, cause) => {
  expect(decoder.decode(bytesOf([...event(1, 2), ...words]), 'big')).toContain(cause);
  expect(decoder.eventCount).toBe(0);
});
