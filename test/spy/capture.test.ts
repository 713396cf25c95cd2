import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../src/common/errors.js';
import { PcapReader } from '../../src/spy/capture/pcap.js';
import { Tap } from '../../src/spy/capture/tap.js';
import { scratch } from '../support/scratch.js';
import { bytesOf } from './blocks.js';
import { callsOf, collector, cutUp, numbered, spyOn, words32 } from './wire.js';

const PORT = 10205;
const BLOCKS = [0, 1, 2].map((number) => numbered(number, 600));
const hex = (text: string) => Buffer.from(text, 'hex');

function ipPackets(data: Buffer, id: number, { version = 4, port = PORT } = {}) {
  const pieces = [...cutUp(Buffer.concat([bytesOf([999, port, 8 + data.length, 0]), data]), 128)];
  return pieces.map((piece, index) => {
    const more = Number(index < pieces.length - 1);
    const header =
      version === 4
        ? [0x4500, 20 + piece.length, id, (more << 13) | (index * 16), 0x4011, 0, 0x7f00, 1, 0x7f00, 1]
        : [0x6000, 0, 8 + piece.length, 0x2c40, ...Array(16).fill(1), 0x1100, (index * 128) | more, 0, id];
    return Buffer.concat([bytesOf(header), piece]);
  });
}

const datagrams = (options = {}) =>
  callsOf(BLOCKS, { size: 300 })
    .flat()
    .map((each, id) => ipPackets(each, id, options));

function pcap(frames: Buffer[], { link = 101, little = true, magic = 0xa1b2c3d4 } = {}) {
  const records = frames.flatMap((frame) => [words32([0, 0, frame.length, frame.length], little), frame]);
  return Buffer.concat([words32([magic, little ? 0x40002 : 0x20004, 0, 0, 65535, link], little), ...records]);
}

function pcapng(frames: Buffer[], little: boolean) {
  function section(type: number, words: number[], data = Buffer.alloc(0)) {
    const body = Buffer.concat([words32(words, little), data, Buffer.alloc(-data.length & 3)]);
    return Buffer.concat([words32([type, body.length + 12], little), body, words32([body.length + 12], little)]);
  }
  const half = (value: number) => (little ? value : value << 16);
  return Buffer.concat([
    section(0x0a0d0d0a, [0x1a2b3c4d, half(1), -1, -1]),
    section(1, [half(1), 0]),
    section(1, [half(101), 0]),
    section(5, [0, 0, 0]),
    ...frames.map((frame) => section(6, [1, 0, 0, frame.length, frame.length], frame)),
  ]);
}

function read(file: Buffer, pieceBytes = 50) {
  const collected = collector();
  const [reader, tap] = [new PcapReader('x'), new Tap(PORT, collected.intake)];
  for (const piece of cutUp(file, pieceBytes)) for (const packet of reader.push(piece)) tap.take(packet);
  reader.end();
  tap.end();
  return collected;
}

test.each([
  ['Ethernet', 1, `${'00'.repeat(12)}0800`],
  ['two VLAN tags', 1, `${'00'.repeat(12)}88a80001810000020800`],
  ['FDDI', 10, `50${'00'.repeat(12)}aaaa030000000800`],
  ['Linux cooked', 113, `${'00'.repeat(14)}0800`],
  ['Linux cooked 2', 276, `0800${'00'.repeat(18)}`],
  ['BSD loopback', 0, '02000000'],
])('%s, in both byte orders and time units, with trailers', (_, link, header) => {
  const frames = datagrams().flatMap((packets) => packets.map((ip) => Buffer.concat([hex(header), ip, hex('ffff')])));
  expect(read(pcap(frames, { link })).payloads()).toEqual(BLOCKS);
  expect(read(pcap(frames, { link, little: false, magic: 0xa1b23c4d })).payloads()).toEqual(BLOCKS);
});

test.each([4, 6])('pcapng with IPv%i pieces reversed and repeated', (version) => {
  const frames = datagrams({ version }).flatMap((packets) => [packets.at(-1), ...packets.toReversed()]);
  for (const little of [true, false]) expect(read(pcapng(frames, little)).payloads()).toEqual(BLOCKS);
});

test('a missing or overlapping IP piece loses its block, and other ports are foreign', () => {
  const [missing, overlapping] = [datagrams(), datagrams()];
  missing[2].splice(1, 1);
  overlapping[2][1].writeUInt16BE(0x2008, 6);
  for (const packets of [missing, overlapping]) {
    const { payloads, counts } = read(pcap(packets.flat()));
    expect(payloads()).toEqual([BLOCKS[0], BLOCKS[2]]);
    expect(counts.lost).toBe(1);
  }
  const { intake } = read(pcap(datagrams({ port: 53 }).flat()));
  expect(intake.counters.foreign).toBe(6);
  expect(intake.warnings).toEqual(['The capture has no UDP datagram for port 10205']);
});

test('unfinished datagrams are forgotten, oldest first', () => {
  const [first, ...rest] = datagrams().flat();
  const strays = (count: number) => Array.from({ length: count }, (_, id) => ipPackets(numbered(0), 100 + id)[0]);
  expect(read(pcap([first, ...strays(10), ...rest])).payloads()).toEqual(BLOCKS);
  expect(read(pcap([first, ...strays(100), ...rest])).payloads()).toEqual(BLOCKS.slice(1));
});

test('what cannot be read is named', async () => {
  expect(() => read(numbered(0))).toThrow('not a pcap or pcapng file');
  expect(read(pcap([numbered(0)], { link: 105 })).intake.warnings[0]).toContain('Link type 105');
  expect(read(pcap([datagrams()[0][0].subarray(0, 60)])).intake.warnings[0]).toContain('cut short');
  const path = join(scratch({ a: pcap(datagrams().flat()).subarray(0, -5) }), 'a');
  await expect(spyOn({ kind: 'pcap', path: import.meta.filename })).rejects.toThrow('not a pcap');
  const { spy, counts } = await spyOn({ kind: 'pcap', path, port: PORT, bytesPerSecond: 1e9 });
  await spy.ended;
  expect(counts()).toMatchObject({ blocks: 2, lost: 1 });
  expect(spy.warnings).toEqual([`${path} ends within a packet`]);
});

test('a damaged capture is read or refused, and never crashes', () => {
  const files = [pcap(datagrams().flat()), pcapng(datagrams({ version: 6 }).flat(), true)];
  const changes = fc.array(fc.tuple(fc.integer({ min: 0, max: 2500 }), fc.nat(255)), { maxLength: 20 });
  fc.assert(
    fc.property(fc.constantFrom(...files), changes, (sound, damage) => {
      const file = Buffer.from(sound);
      for (const [offset, value] of damage) file[offset] = value;
      try {
        read(file, 700);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    }),
    { seed: 3, numRuns: 1000 },
  );
});
