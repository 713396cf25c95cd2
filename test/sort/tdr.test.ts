import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { hitsOf } from '../../src/sort/events.js';
import { TdrDecoder } from '../../src/sort/tdr/decoder.js';
import { RunFile } from '../../src/spy/run-file.js';
import { scratch } from '../support/scratch.js';
import { sorterFor } from './programs.js';

const WRAP = 2 ** 28;
const adc = (ident, value, low) => [0xc0000000 + ident * 0x10000 + value, low % WRAP];
const information = (code, field, low) => [0x80000000 + code * 0x100000 + field, low];
const trace = (samples, low) => [0x40000000 + samples, low];

function payload(items: number[][], order = 'little', timeFirst = false) {
  const words = items.flatMap((item) => (timeFirst ? item.toReversed() : item));
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32LE(word, 4 * index));
  return order === 'little' ? bytes : bytes.swap32();
}

const decoder = new TdrDecoder({ windowTicks: 10, disorderTicks: 100 });

/** Each event as `timestamp: ident=value ...`. */
function eventsIn(payloads: Uint8Array[], order = 'little') {
  const events = [];
  const take = () => {
    for (let index = 0; index < decoder.eventCount; index++) {
      const hits = hitsOf(decoder, index).map(({ group, value }) => `${group}=${value}`);
      events.push(`${decoder.timestampOf(index)}: ${hits.join(' ')}`);
    }
  };
  decoder.lateHits = 0;
  for (const each of payloads) {
    expect(decoder.decode(each, order as never)).toBeUndefined();
    take();
  }
  decoder.drain();
  take();
  return events;
}

test.each([
  ['little', false],
  ['little', true],
  ['big', false],
  ['big', true],
])('%s-endian, time word first: %s, with a trace that looks like items and like the end', (order, timeFirst) => {
  const samples = [adc(9, 9, 0), [0xffffffff, 0x5e5e5e5e]];
  const items = [
    adc(1, 5, 100),
    trace(8, 100),
    ...samples,
    adc(2, 6, 110),
    adc(3, 7, 111),
    [0x5e5e5e5e, 0x5e5e5e5e],
    [0, 0],
  ];
  expect(eventsIn([payload(items, order, timeFirst)], order)).toEqual(['100: 1=5 2=6', '111: 3=7']);
});

test("one hit's items span two blocks, and so does its trace", () => {
  const blocks = [[adc(1, 5, 100)], [trace(8, 100), [0, 0]], [[0, 0], adc(17, 6, 100)]];
  expect(eventsIn(blocks.map((items) => payload(items)))).toEqual(['100: 1=5 17=6']);
});

test.each([
  ['unannounced', []],
  ['announced', [information(4, 1, 0)]],
])('events are built across a wrap that is %s', (_, sync) => {
  const items = [
    information(4, 0, WRAP - 9),
    adc(1, 1, WRAP - 3),
    ...sync,
    adc(2, 2, 4),
    adc(3, 3, WRAP - 1),
    adc(4, 4, 50),
  ];
  expect(eventsIn([payload(items)])).toEqual([`${WRAP - 3}: 1=1 3=3 2=2`, `${WRAP + 50}: 4=4`]);
});

test('timestamps beyond 2^53 keep their last bit, and hits a whole wrap apart are apart', () => {
  const at = (top, middle, low) => (BigInt(top) << 48n) + (BigInt(middle) << 28n) + BigInt(low);
  const items = [
    ...[information(5, 0xfff0, 1), information(4, 7, 1), adc(1, 1, 1), adc(2, 2, 11), adc(3, 3, 12)],
    ...[information(7, 8, 12), adc(4, 4, 12), information(5, 0xffff, 13), adc(5, 5, 13)],
  ];
  expect(eventsIn([payload(items)])).toEqual([
    `${at(0xfff0, 7, 1)}: 1=1 2=2`,
    `${at(0xfff0, 7, 12)}: 3=3`,
    `${at(0xfff0, 8, 12)}: 4=4`,
    `${at(0xffff, 8, 13)}: 5=5`,
  ]);
});

test('hits slightly out of order give the events of ordered ones, wherever the blocks end', () => {
  const random = new Random(2);
  let time = WRAP - 3000;
  const hits = Array.from({ length: 600 }, (_, n) => ({ n, time: (time += 1 + Math.floor(random.between(0, 20))) }));
  const itemsOf = (all) => all.map(({ n, time }) => adc(n % 50, n, time));
  const expected = eventsIn([payload(itemsOf(hits))]);
  const arrivals = hits.map((hit) => ({ ...hit, arrival: hit.time + random.between(0, 99) }));
  const shuffled = itemsOf(arrivals.sort((a, b) => a.arrival - b.arrival));
  for (const size of [1, 7, 600]) {
    const blocks = Array.from({ length: Math.ceil(600 / size) }, (_, n) =>
      payload(shuffled.slice(n * size, (n + 1) * size)),
    );
    expect(eventsIn(blocks)).toEqual(expected);
  }
  expect(expected.join().match(/=/g)).toHaveLength(600);
});

test('a hit that is too late is counted, and still sorted', () => {
  expect(eventsIn([payload([adc(1, 1, 1000), adc(2, 2, 5), adc(3, 3, 6)])])).toEqual(['1000: 1=1', '5: 2=2 3=3']);
  expect(decoder.lateHits).toBe(1);
});

test('a damaged block gives no hit, and no bytes upset the decoder', () => {
  expect(decoder.decode(payload([adc(1, 1, 1), [5, 5]]), 'little')).toBe('an item is of no known kind');
  expect(eventsIn([payload([adc(2, 2, 2)])])).toEqual(['2: 2=2']);
  const item = fc.tuple(fc.integer({ min: 2 ** 31, max: 2 ** 32 - 2 }), fc.nat(WRAP - 1));
  const keepsEveryHit = fc.property(fc.array(item, { maxLength: 40 }), (items) => {
    const hits =
      eventsIn([payload(items)])
        .join()
        .split('=').length - 1;
    expect(hits).toBe(items.filter(([data]) => data >= 0xc0000000).length);
  });
  fc.assert(keepsEveryHit, { seed: 1, numRuns: 200 });
});

test('a hit just before its reference gates on a negative difference, also when filtered and read back', async () => {
  const program = `tdr = { window_ticks = 50 }
    module = "m.mjs"
    [parameters]
    ge = { group = "1-2" }
    ge_time = { group = "1-2", time = true }
    trigger = { group = 9, time = true }
    dt = { from = "ge_time", minus = "trigger" }
    [gates]
    early = { on = "dt", hit = "same", ranges = [[-5, -1]] }
    [spectra]
    dt = { type = "sum", of = "dt", first = -16, channels = 32 }
    s = { type = "sum", of = "ge", channels = 100, gates = "early" }`;
  const files = { 'm.mjs': 'export function sortin(event) { if (event.timestamp > 0n) event.keep(); }' };
  const filterPath = join(scratch(), 'kept');
  const first = await sorterFor(program, { files, filterPath });
  first.sorter.sortBlock(
    payload([adc(9, 0, WRAP - 2), adc(1, 40, WRAP - 5), adc(2, 60, 1), adc(1, 70, 900)]),
    'little',
  );
  first.sorter.finish();
  const again = await sorterFor(program, { files });
  const file = new RunFile(filterPath);
  for (const block of file.read()) again.sorter.sortBlock(block.payload, block.header.payloadOrder);
  file.close();
  again.sorter.finish();
  for (const { filled } of [first, again]) expect([filled('dt'), filled('s')]).toEqual([{ '-3': 1, 3: 1 }, { 40: 1 }]);
});
