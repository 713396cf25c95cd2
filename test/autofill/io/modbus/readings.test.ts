import { describe, expect, it } from 'vitest';
import { moduleName } from '../../../../src/autofill/io/modbus/plan.js';
import {
  adc,
  ALL_OK,
  card,
  input,
  intervals,
  LINE,
  MODULE,
  relay,
  startedStand,
  timesOf,
  virtualStand,
} from '../../../support/virtual-modbus.js';

const reads = (unit, code) => [
  ...new Set(unit.requests.flatMap((each) => (each.code === code ? `${each.first}+${each.count}` : []))),
];
const dewarsOn = (channels) => (setup) =>
  (setup.array.dewars = channels.map((n) => ({ name: `dewar ${n}`, sensor: adc(n) })));

describe('a reading', () => {
  it('is the signed register at `first` plus the channel, scaled', async () => {
    const stand = virtualStand({
      size: 40,
      cards: { adc: { first: 20, scale: 0.5, offset: -10 }, input: { first: 30 } },
    });
    stand.unit.registers.splice(20, 2, -32768, 1000);
    stand.unit.inputs[31] = 1;
    const { io } = stand;
    expect([io.millivolts(adc(0)), io.input(input(0)), io.works(adc(0))]).toEqual([null, null, false]);
    expect(io.cards()[0]).toEqual({
      address: 0xa000,
      kind: 'adc',
      status: 'NOT PRESENT',
      detail: `${MODULE}: no reply yet`,
    });
    await stand.start();
    expect([io.millivolts(adc(0)), io.millivolts(adc(1)), io.input(input(0)), io.input(input(1))]).toEqual([
      -16394,
      490,
      false,
      true,
    ]);
  });

  it('does not exist for an output, or for a channel that is not wired', async () => {
    const { io } = await startedStand();
    const answers = [relay(0), adc(9)].map((channel) => [io.millivolts(channel), io.input(channel), io.ageMs(channel)]);
    expect([answers, io.works(adc(9))]).toEqual([Array(2).fill([null, null, Infinity]), false]);
  });

  it('is taken at the polling period, but contacts every 100 ms and coils every 250 ms at most', async () => {
    const stand = await startedStand();
    stand.stepping = false;
    await stand.pass(1000);
    expect([4, 2, 1].map((code) => intervals(timesOf(stand.unit, code)))).toEqual([[40], [100], [250]]);
  });

  it.each([
    [200, 1000],
    [1000, 1500],
  ])('is dated from its request, and with a time-out of %i ms lasts for %i ms', async (timeoutMs, lastsMs) => {
    const stand = virtualStand({ timeoutMs });
    stand.unit.script = ({ code }) => (code === 4 ? { afterMs: 30 } : undefined);
    await stand.start();
    expect(stand.io.ageMs(adc(0))).toBe(30);
    stand.unit.script = () => ({ afterMs: 5000 });
    await stand.until(() => stand.io.millivolts(adc(0)) === null);
    expect(stand.io.ageMs(adc(0))).toBe(lastsMs + 10);
  });
});

describe('the reads of a card', () => {
  it.each([
    ['reach across 16 unused addresses, and no more', [22, 40], ['0+23', '40+1']],
    ['cover 125 registers at most', Array.from({ length: 12 }, (_, n) => 15 + 10 * n).concat(124), ['0+125', '125+1']],
  ])('%s', async (_, channels, expected) => {
    const { unit, statuses } = await startedStand({ size: 200, amend: dewarsOn(channels) });
    expect([reads(unit, 4), statuses()]).toEqual([expected, ALL_OK]);
  });

  it('are one request wherever the card begins', async () => {
    const { unit } = await startedStand({ size: 200, cards: { adc: { first: 100 } } });
    expect(reads(unit, 4)).toEqual(['100+6']);
  });

  it('go around addresses that the module does not have', async () => {
    const stand = await startedStand();
    stand.unit.script = ({ code, first, count }) => (code === 4 && first <= 3 && first + count > 3 ? 2 : undefined);
    stand.forget();
    await stand.pass(100);
    expect([reads(stand.unit, 4), reads(stand.unit, 2)]).toEqual([['0+6', '0+3', '5+1'], ['0+3']]);
    expect([stand.statuses(), stand.io.millivolts(adc(5))]).toEqual([ALL_OK, -620]);
  });

  it('are not split for any other exception, and fail if an address in use is missing', async () => {
    const stand = virtualStand();
    stand.unit.script = ({ code }) => ({ 4: 4, 2: 2 })[code];
    await stand.start();
    expect(reads(stand.unit, 4)).toEqual(['0+6']);
    expect(stand.details()).toEqual([
      `${MODULE}: exception 4 (device failure)`,
      '',
      `${MODULE}: exception 2 (illegal address)`,
    ]);
  });

  it('keep the coils of two cards of one module apart', async () => {
    const moreCards = [card(1, 'relay', { first: 12 })];
    const stand = await startedStand({
      moreCards,
      amend: ({ array }) => (array.exhaustValves = [{ card: 1, channel: 0 }]),
    });
    stand.outputs = [relay(0), { card: 1, channel: 0 }];
    await stand.pass(1500);
    expect([reads(stand.unit, 1).sort(), stand.unit.on(), stand.details()]).toEqual([
      ['0+11', '12+1'],
      [0, 12],
      ['', '', '', ''],
    ]);
  });
});

describe('a sensor card that answers badly', () => {
  const GARBLED = ['FAILED', 'garbled or late replies'];
  const withByte = (index, value) => (reply) => Buffer.from(reply).fill(value, index, index + 1);

  it.each([
    ['silence', 'silence', 'NOT PRESENT', 'no reply'],
    [
      'exception 1',
      1,
      'FAILED',
      'exception 1 (illegal function); if the module has its readings in holding registers, give the card table = "holding"',
    ],
    ['exception 5', 5, 'FAILED', 'exception 5 (working)'],
    ['exception 6', 6, 'FAILED', 'exception 6 (busy)'],
    ['exception 0', 0, 'FAILED', 'exception 0 (unknown)'],
    ['exception 10', 10, 'NOT PRESENT', 'no reply behind the gateway'],
    ['exception 11', 11, 'NOT PRESENT', 'no reply behind the gateway'],
    ['another unit', withByte(0, 2), ...GARBLED],
    ['another function', withByte(1, 3), ...GARBLED],
    ['a wrong byte count', withByte(2, 2), ...GARBLED],
    ['a byte too few', (reply) => reply.subarray(0, -1), ...GARBLED],
    ['an exception that is too long', () => Buffer.of(1, 0x84, 4, 0, 0), 'FAILED', 'exception 4 (device failure)'],
  ])('with %s has no reading at once, and is lost in 2 to 3 s', async (_, order, status, cause) => {
    const stand = await startedStand();
    stand.unit.script = ({ code }) => (code === 4 ? order : undefined);
    await stand.pass(550);
    expect([stand.io.millivolts(adc(0)), stand.statuses()]).toEqual([null, ALL_OK]);
    await stand.pass(1450);
    expect(stand.statuses()).toEqual(ALL_OK);
    await stand.pass(1000);
    expect([stand.statuses(), stand.details()[0], stand.io.works(adc(0))]).toEqual([
      [status, 'OK', 'OK'],
      `${MODULE}: ${cause}`,
      false,
    ]);
  });

  it('is not lost for one failure after a long time in service', async () => {
    const stand = await startedStand();
    await stand.pass(3000);
    stand.unit.script = ({ code }) => (code === 4 ? 2 : undefined);
    await stand.pass(500);
    expect([stand.io.millivolts(adc(0)), stand.statuses()]).toEqual([null, ALL_OK]);
  });

  it('is tried every 250 ms, and every second once it is lost', async () => {
    const stand = await startedStand();
    stand.unit.script = ({ code }) => (code === 4 ? 4 : undefined);
    stand.forget();
    await stand.pass(5000);
    expect(intervals(timesOf(stand.unit, 4))).toEqual([250, 1000]);
    stand.unit.script = () => undefined;
    await stand.pass(1000);
    expect([stand.statuses(), stand.connections.length]).toEqual([ALL_OK, 1]);
  });

  it('keeps its first cause until its status changes', async () => {
    const stand = await startedStand();
    const causes = [];
    for (const order of [4, 6, 'silence', 11]) {
      stand.unit.script = ({ code }) => (code === 4 ? order : undefined);
      await stand.pass(3000);
      causes.push(stand.details()[0].split(': ')[1]);
    }
    expect(causes).toEqual(['exception 4 (device failure)', 'exception 4 (device failure)', 'no reply', 'no reply']);
  });

  it('is like a write whose echo is wrong, which is no proof that it was done', async () => {
    const stand = await startedStand();
    stand.unit.script = ({ code }) => (code === 5 ? withByte(3, 9) : undefined);
    await stand.open(0);
    await stand.pass(1500);
    expect(stand.details()[1]).toBe('position 1 valve (B000/0) cannot be written');
  });
});

describe('the card tables', () => {
  it.each([
    [{ cards: { adc: null } }, 0, 'NOT PRESENT', 'no [[io.card]] table in site.toml'],
    [
      { cards: { relay: { kind: 'input', first: 8 } } },
      1,
      'FAILED',
      'its kind is "input" in site.toml, but position 1 valve needs "relay"',
    ],
    [
      { amend: ({ settings }) => (settings.dewarInhibit = adc(9)) },
      0,
      'FAILED',
      'its kind is "adc" in site.toml, but dewar fill inhibit needs "relay"',
    ],
    [{ cards: { adc: { first: 65_531 } } }, 0, 'FAILED', 'A000/5 lies beyond Modbus address 65535'],
    [{ cards: { adc: { first: 65_530 } }, size: 65_536 }, 0, 'OK', ''],
    [{ amend: dewarsOn([5]) }, 0, 'OK', ''],
    [
      {
        moreCards: [card(1, 'relay', { first: 1 })],
        amend: ({ array }) => (array.exhaustValves = [{ card: 1, channel: 0 }]),
      },
      0,
      'FAILED',
      '0001/0 has the same Modbus address as B000/1',
    ],
  ])('give a verdict on a channel that has no place of its own (%#)', async (options, index, status, detail) => {
    const { io } = await startedStand(options);
    expect(io.cards()[index]).toMatchObject({ status, detail });
    expect(io.cards().filter((each) => each.status !== 'OK')).toHaveLength(status === 'OK' ? 0 : 1);
  });

  it('name a module by its link and unit', () => {
    const names = [LINE, { host: '::1', port: 502 }].map((link) => moduleName({ link, unit: 3 }));
    expect(names).toEqual(['/dev/line unit 3', '[::1]:502 unit 3']);
  });
});
