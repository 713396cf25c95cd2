import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addressName } from '../../src/sort/address.js';
import { HitBuffer } from '../../src/sort/hits/hit-buffer.js';
import { TdrDecoder } from '../../src/sort/tdr/decoder.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';
import { adc, information, payload, sortMade, sync, tdrFile, trace, WRAP } from './timed.js';

const buffer = HitBuffer.holding(1000);

/** Each hit as `time group:item=value`. */
function hitsIn(payloads: Uint8Array[], order = 'little', asic = false) {
  const decoder = new TdrDecoder(asic);
  return payloads.flatMap((each) => {
    expect(decoder.decode(each, order as never, buffer)).toBeUndefined();
    const textOf = (_, hit) =>
      `${BigInt.asUintN(64, buffer.timeAt(hit))} ${addressName(buffer.addressAt(hit))}=${buffer.valueAt(hit)}`;
    return Array.from({ length: buffer.count }, textOf);
  });
}
const timesIn = (items) => hitsIn([payload(items)]).map((hit) => parseInt(hit));

test.each([
  ['little', false],
  ['little', true],
  ['big', false],
  ['big', true],
])('%s-endian, time word first: %s, with a trace that looks like items and like the end', (order, timeFirst) => {
  const samples = [adc(9, 9, 0), [0xffffffff, 0x5e5e5e5e]];
  const items = [
    [0, 0],
    adc(1, 5, 100),
    trace(8, 100),
    ...samples,
    adc(0x2002, 6, 110),
    [0x5e5e5e5e, 0x5e5e5e5e],
    adc(3, 3, 3),
  ];
  expect(hitsIn([payload(items, order, timeFirst)], order)).toEqual(['100 1:0=5', '110 2:2=6']);
});

test.each([
  ['goes on in the next', [[0x01000100, 0x01000100], adc(17, 6, 100)]],
  ['is dropped', [adc(17, 6, 100)]],
])('a trace that its block cuts short %s', (_, next) => {
  const blocks = [[adc(1, 5, 100), trace(8, 100), [0x01000100, 0x01000100]], next];
  expect(hitsIn(blocks.map((items) => payload(items)))).toEqual(['100 1:0=5', '100 17:0=6']);
});

test.each([
  ['unannounced', []],
  ['announced', [sync(WRAP)]],
])('the clock is followed across a wrap that is %s', (_, announcement) => {
  const times = [WRAP - 3, WRAP + 4, WRAP - 1, WRAP + 50];
  const [first, ...rest] = times.map((time, n) => adc(n, 1, time));
  expect(timesIn([sync(WRAP - 9), first, ...announcement, ...rest])).toEqual(times);
});

test.each([
  ['no item states the high bits', (time) => [adc(1, 1, time), adc(2, 1, time + 5)], 0.6],
  [
    'they are stated once a wrap',
    (time) => [...(time % WRAP < 0.9 * WRAP ? [sync(time - (time % WRAP))] : []), adc(1, 1, time), adc(2, 1, time + 5)],
    0.9,
  ],
  ['they are stated for each hit', (time) => [sync(time), adc(1, 1, time), adc(2, 1, time + 5)], 2.9],
])('slow hits keep their times when %s', (_, itemsAt, wraps) => {
  const times = Array.from({ length: 12 }, (_, n) => 1000 + n * Math.floor(wraps * WRAP));
  expect(timesIn(times.flatMap(itemsAt))).toEqual(times.flatMap((time) => [time, time + 5]));
});

test.each([[true], [false]])('a time with any one bit wrong costs only its hit (synchronised: %s)', (synchronised) => {
  for (const time of [1000, WRAP / 2 - 2, WRAP - 1000]) {
    for (let bit = 0; bit < 28; bit++) {
      const items = [
        adc(1, 1, time - 900),
        adc(1, 1, time),
        adc(2, 1, time ^ (1 << bit)),
        adc(2, 1, time + 5),
        adc(1, 1, time + 90),
      ];
      expect(timesIn([...(synchronised ? [sync(time - 900)] : []), ...items]).toSpliced(2, 1)).toEqual([
        time - 900,
        time,
        time + 5,
        time + 90,
      ]);
    }
  }
});

test('timestamps beyond 2^53 keep their last bit, and the flag of Miniball is no part of them', () => {
  const at = (top, middle, low) => `${(BigInt(top) << 48n) + (BigInt(middle) << 28n) + BigInt(low)}`;
  const items = [
    ...[
      adc(1, 1, 0),
      information(5, 0xfff0, 1),
      information(4, 7, 1),
      adc(1, 1, 1),
      information(5, 0xa5a5, 2),
      adc(1, 1, 11),
    ],
    ...[information(7, 0xfffff, 12), adc(1, 1, 12), information(5, 0xfff1, 13), information(4, 0, 13), adc(1, 1, 13)],
  ];
  const times = hitsIn([payload(items.slice(0, 6)), payload([information(4, 0x80000, 0), ...items.slice(6)])]).map(
    (hit) => hit.split(' ')[0],
  );
  expect(times).toEqual([
    at(0xfff0, 7, 0),
    at(0xfff0, 7, 1),
    at(0xfff0, 7, 11),
    at(0xfff0, 0xfffff, 12),
    at(0xfff1, 0, 13),
  ]);
});

const asic = (ident, value, time) => [0xc0000000 + ident * 0x1000 + value, WRAP + (time % WRAP)];

test("ISS's ASICs have their own clock, and its VME modules longer ticks", async () => {
  const items = Array.from({ length: 50 }, (_, n) => 5 * WRAP + 10_000 * n).flatMap((ticks) => [
    ...[sync(ticks), adc(1, 1173, ticks)],
    ...[information(7, Math.floor((4 * ticks) / WRAP), 4 * ticks), asic(3 * 128 + 9, 900, 4 * ticks + 30)],
  ]);
  const program = (setting) => `addresses = true
    tdr = { window_ns = 100, ${setting} }
    parameters.si = { group = 4099, item = 9, time = "ns" }
    spectra.t = { type = "sum", of = "si", channels = 128 }`;
  const without = await sortMade({ R: tdrFile(items) }, program('tick_ns = 4'));
  expect([Object.keys(without.addresses), Object.values(without.ignored)]).toEqual([['1:0'], [50]]);
  const both = await sortMade(
    { R: tdrFile(items) },
    program('tick_ns = 1, asic = true, channels = [{ group = "0-4095", tick_ns = 4 }]'),
  );
  expect([both.events, both.filled('t'), both.addresses['4099:9'].sum]).toEqual([50, { 30: 50 }, 45_000]);
});

test("a code 7 that runs ahead of code 4 is the ASICs' clock, though none of them has fired yet", () => {
  const times = [0, 1, 2, 3, 4].map((n) => 5 * WRAP + 1000 * n);
  expect(timesIn(times.flatMap((time) => [sync(time), information(7, 20, 4 * time), adc(1, 1, time)]))).toEqual(times);
});

test('unknown items cost only themselves, a block of them is bad, and both are reported', async () => {
  const pairs = (from) =>
    Array.from({ length: 20 }, (_, n) => [adc(1, 1, from + 1000 * n), adc(2, 1, from + 1000 * n + 5)]).flat();
  const junk = [[5, 5], adc(9, 9, 9), [6, 0x70000000]];
  const blocks = [pairs(0).toSpliced(11, 0, ...junk), Array(43).fill([5, 5]), pairs(50_000)];
  const sorted = await sortMade({ R: tdrFile(blocks.flat(), 43) });
  expect(sorted).toMatchObject({
    hits: 80,
    events: 40,
    bad_blocks: 1,
    damage: [
      { offset: 0, bytes: 24 },
      { offset: 16384, blocks: 1 },
    ],
  });
});

test('no bytes upset the decoder, and no hit is lost among sound items', () => {
  const word = fc.oneof(fc.nat(2 ** 32 - 1), fc.nat(WRAP - 1));
  const decoder = new TdrDecoder(true);
  const survives = fc.property(fc.array(fc.tuple(word, word), { maxLength: 60 }), (items) => {
    decoder.decode(payload(items), 'little', buffer);
    expect(buffer.count).toBeLessThanOrEqual(items.length);
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
  const item = fc.tuple(fc.integer({ min: 2 ** 31, max: 2 ** 32 - 2 }), fc.nat(WRAP - 1));
  const keepsEveryHit = fc.property(fc.array(item, { maxLength: 40 }), (items) => {
    expect(hitsIn([payload(items)])).toHaveLength(items.filter(([data]) => data >= 0xc0000000).length);
  });
  fc.assert(keepsEveryHit, { seed: 1, numRuns: 100 });
});

test('a hit just before its reference gates on a negative difference, also when filtered and read back', async () => {
  const program = `tdr = { window_ticks = 50, channels = [{ group = 2, offset_ticks = 7000 }] }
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
  const beside = { 'm.mjs': 'export function sortin(event) { if (event.timestamp > 0n) event.keep(); }' };
  const path = join(scratch(), 'kept');
  const items = [adc(9, 0, WRAP - 2), adc(1, 40, WRAP - 5), adc(1, 70, 900), adc(2, 60, 7001)];
  const first = await sortMade({ R: tdrFile(items) }, program, { beside, filter: { path } });
  const again = await sortMade({ R: readFileSync(path) }, program, { beside });
  for (const { filled } of [first, again]) expect([filled('dt'), filled('s')]).toEqual([{ '-3': 1, 3: 1 }, { 40: 1 }]);
});

describeWithShared('the cases of events', () => {
  const read = (name) => readFileSync(sharedFile('cases', 'events', name));
  const sort = (file, program, edit = (text) => text) =>
    sortMade({ [file]: read(file) }, edit(String(read(program)).replace('version = 1', '')));
  test.each([
    'good',
    'onelatechannel',
    'onebadtime',
    'turns2ms',
    'turns500ms',
    'asic',
    'topflag',
    'cuttrace',
    'onezeroitem',
    'zeropadded',
    'repeated',
  ])('%s_0 has its 100 pairs', async (name) => {
    const sorted = await sort(`${name}_0`, 'pairs.toml');
    expect(sorted).toMatchObject({ scalers: { pairs: 100 }, bad_blocks: 0, unplaced_hits: 0 });
    if (name === 'onelatechannel') expect(sorted.late_hits).toBe(100);
  });

  test('offset_0 has them once the offset is given', async () => {
    const offset = (text) => text.replace('[tdr]', '[tdr]\nchannels = [{ group = 2, offset_ticks = 5000 }]');
    expect((await sort('offset_0', 'pairs.toml', offset)).scalers.pairs).toBe(100);
  });

  test('a time belongs to its own hit', async () => {
    const { filled } = await sort('twohits_0', 'twohits.toml');
    expect(['prompt', 'late', 'et'].map(filled)).toEqual([
      { 500: 100 },
      { 900: 100 },
      { '500,2': 100, '900,150': 100 },
    ]);
  });
});
