import { describe, expect, it } from 'vitest';
import { writesTo } from '../../../support/modbus-server.js';
import {
  adc,
  ALL_OK,
  coilWrites,
  input,
  intervals,
  LINE,
  MODULE,
  relay,
  timesOf,
  virtualStand,
  weld,
} from '../../../support/virtual-modbus.js';

const pairs = (...list) => list.map(([register, value]) => ({ register, value }));
const TIMEOUT = pairs([100, 5000]);
const FEED = { register: 101, values: [7], periodMs: 1000 };
const isSetup = ({ code, first }) => code === 3 || (code === 6 && first !== FEED.register);

/** A module that reads its holding registers back, unless `holding` is null. */
async function guarded({ holding = {}, script, setup = TIMEOUT, feed, ...options } = {}) {
  const stand = virtualStand({ watchdog: { setup, feed }, pollMs: 250, ...options });
  Object.assign(stand.unit, { holding: holding ?? undefined }, script && { script });
  const log = () =>
    stand.unit.requests
      .filter(({ code }) => code === 3 || code === 6)
      .map(({ first, value }) => (value === undefined ? `${first}?` : `${first}=${value}`));
  const feedTimes = () => stand.unit.requests.filter(({ first }) => first === FEED.register).map(({ atMs }) => atMs);
  return Object.assign(await stand.start(), { log, feedTimes });
}

/** Applies the order to the next request of that function code only. */
function once(unit, code, order) {
  const orders = [order];
  unit.script = (request) => (request.code === code ? orders.pop() : undefined);
}

describe('the set-up', () => {
  it('is read first, and only what differs is written and read again', async () => {
    const stand = await guarded({ setup: pairs([100, 0xaaaa], [102, 1], [103, 2]), holding: { 102: 1 } });
    expect(stand.log()).toEqual(['100?', '102?', '103?', '100=43690', '103=2', '100?', '103?']);
    expect([stand.statuses(), stand.startMs]).toEqual([ALL_OK, 0]);
  });

  it('is left alone on a module whose running watchdog refuses it', async () => {
    const stand = await guarded({ holding: { 100: 5000 }, script: ({ code }) => (code === 6 ? 1 : undefined) });
    await stand.pass(41_000);
    expect([stand.log(), stand.statuses()]).toEqual([['100?', '100?', '100?'], ALL_OK]);
    expect(timesOf(stand.unit, 3)).toEqual([0, 20_000, 40_000]);
  });

  it('is written every 20 s to a module that refuses to read it', async () => {
    const stand = await guarded({ holding: null });
    await stand.pass(20_000);
    expect([stand.log(), stand.statuses()]).toEqual([['100?', '100=5000', '100?', '100=5000'], ALL_OK]);
  });

  it.each(['silence', 'hang up'])('is read only once from a module that meets function 3 with %s', async (order) => {
    const stand = await guarded({
      setup: pairs([100, 5], [102, 1]),
      script: ({ code }) => (code === 3 ? order : undefined),
    });
    expect(stand.log()).toEqual(['100?', '100=5', '102=1']);
    await stand.pass(1000);
    stand.forget();
    await stand.open(0);
    expect([stand.log(), stand.statuses()]).toEqual([['100=5', '102=1'], ALL_OK]);
  });

  it('is read again if a lost reply led to a write that was refused', async () => {
    const orders = ['silence'];
    const script = ({ code }) => ({ 3: () => orders.pop(), 6: () => 1 })[code]?.();
    const stand = await guarded({ holding: { 100: 5000 }, script });
    expect([stand.log(), stand.statuses()]).toEqual([['100?', '100=5000', '100?'], ALL_OK]);
  });

  it('is not rewritten because one read was lost, once the module has shown that it reads', async () => {
    const stand = await guarded();
    stand.forget();
    once(stand.unit, 3, 'silence');
    await stand.open(0);
    await stand.pass(2000);
    expect([stand.log(), stand.statuses()]).toEqual([['100?', '100?'], ALL_OK]);
  });

  it('repeats a whole stop, set and start sequence when one value differs', async () => {
    const setup = pairs([99, 0], [100, 5000], [102, 3], [99, 1]);
    const stand = await guarded({ setup, holding: { 99: 1, 102: 3 } });
    expect(stand.log()).toEqual(['99?', '100?', '102?', '99=0', '100=5000', '99=1', '100?']);
    stand.forget();
    await stand.open(0);
    expect(stand.log()).toEqual(['99?', '100?', '102?']);
  });

  it('may have command registers, which never read back as they were written', async () => {
    const forgetful = (kept) =>
      new Proxy({}, { set: (target, key, value) => ((target[key] = key === kept ? value : 0), true) });
    const withSetting = await guarded({ setup: pairs([100, 5000], [102, 1]), holding: forgetful('100') });
    const onlySequence = await guarded({ setup: pairs([102, 0xbecf], [102, 0xaffe]), holding: forgetful('') });
    expect(onlySequence.log()).toEqual(['102?', '102=48847', '102=45054']);
    const nothingKept = await guarded({ holding: forgetful('') });
    expect([withSetting, onlySequence, nothingKept].map(({ details }) => details()[1])).toEqual([
      '',
      '',
      `${MODULE}: watchdog register 100 does not keep the value 5000`,
    ]);
  });

  it('sends nothing when the watchdog is declared with no set-up and no feed', async () => {
    const stand = await guarded({ setup: [] });
    await stand.open(0);
    await stand.pass(21_000);
    expect([stand.log(), stand.statuses(), stand.startMs, stand.unit.on()]).toEqual([[], ALL_OK, 0, [0]]);
  });
});

describe('a module that has restarted', () => {
  it.each([
    ['a lost reply', ({ unit }) => once(unit, 4, 'silence')],
    ['a garbled reply', ({ unit }) => once(unit, 2, (reply) => reply.subarray(0, -1))],
    ['an exception', ({ unit }) => once(unit, 1, 6)],
    ['a new connection', ({ connections }) => connections[0].close()],
    ['a coil that dropped', ({ unit }) => unit.coils.fill(0)],
    ['a coil that came on', ({ unit }) => (unit.coils[2] = 1)],
    ['the opening of a valve', ({ open }) => open(0, 1)],
    ['a lost reply to a write', ({ unit, open }) => (once(unit, 5, 'silence'), open())],
    ['a feed that was refused', ({ unit }) => once(unit, 6, 3)],
  ])('is set up again after %s', async (_, happen) => {
    const stand = await guarded({ feed: FEED });
    await stand.open(0);
    await stand.pass(500);
    stand.unit.holding = {};
    await happen(stand);
    await stand.pass(1000);
    expect([stand.unit.holding[100], stand.statuses()]).toEqual([5000, ALL_OK]);
  });

  it('is not suspected without cause, nor for a card that stays lost until that comes back', async () => {
    const stand = await guarded();
    await stand.open(0);
    stand.forget();
    await stand.pass(1000);
    await stand.open();
    await stand.pass(1000);
    expect(stand.log()).toEqual([]);
    stand.unit.script = ({ code }) => (code === 2 ? 4 : undefined);
    await stand.until(() => stand.statuses()[2] === 'FAILED');
    stand.forget();
    await stand.pass(3000);
    expect(stand.log()).toEqual([]);
    stand.unit.script = () => undefined;
    await stand.pass(1000);
    expect(stand.log()).toEqual(['100?']);
  });

  it('is not suspected over and over for one coil that will not come on', async () => {
    const stand = await guarded();
    weld(stand.unit, 0, 0);
    stand.forget();
    await stand.open(0);
    await stand.pass(3000);
    expect(stand.log()).toEqual(['100?']);
  });

  it('is set up before it is fed', async () => {
    const stand = await guarded({ feed: FEED, script: () => ({ afterMs: 10 }) });
    await stand.pass(500);
    stand.unit.holding = {};
    stand.forget();
    stand.connections[0].close();
    await stand.pass(400);
    expect(stand.log()).toEqual(['100?', '100=5000', '100?', '101=7']);
  });
});

describe('a set-up that cannot be armed', () => {
  it('fails the output card at the third try, stops no fill, and is tried every 5 s', async () => {
    const stand = await guarded({ script: ({ code }) => (code === 6 ? 3 : undefined) });
    const detail = `${MODULE}: watchdog register 100: exception 3 (illegal value)`;
    expect([stand.startMs, stand.statuses(), stand.details()[1]]).toEqual([1000, ['OK', 'FAILED', 'OK'], detail]);
    expect(stand.io.works(relay(0))).toBe(true);
    stand.unit.script = ({ code }) => (code === 6 ? 4 : undefined);
    await stand.pass(5000);
    expect([timesOf(stand.unit, 6), stand.details()[1]]).toEqual([[0, 500, 1000, 6000], detail]);
    await stand.open(0);
    stand.unit.script = () => undefined;
    await stand.pass(5000);
    expect(stand.statuses()).toEqual(ALL_OK);
  });

  it('is not an alarm for failures that are not in a row', async () => {
    const stand = await guarded();
    for (let round = 0; round < 4; round++) {
      stand.unit.holding = {};
      once(stand.unit, 6, 6);
      await stand.open(round % 2);
      expect(stand.statuses()).toEqual(ALL_OK);
      await stand.pass(500);
    }
  });

  it('fails the cards of a module that has no outputs, and no card of another module', async () => {
    const stand = await guarded({ cards: { relay: { unit: 2 } }, script: ({ code }) => (code === 6 ? 2 : undefined) });
    expect(stand.statuses()).toEqual(['FAILED', 'OK', 'FAILED']);
  });

  it('fails an input card that drives the dewar inhibit', async () => {
    const amend = ({ settings }) => (settings.dewarInhibit = input(10));
    const stand = await guarded({ amend, script: ({ code }) => (code === 6 ? 2 : undefined) });
    expect(stand.statuses()).toEqual(['OK', 'FAILED', 'FAILED']);
  });

  it('does not stop the feeding of a watchdog that runs', async () => {
    const stand = await guarded({ feed: FEED, script: (request) => (isSetup(request) ? 1 : undefined) });
    await stand.pass(7000);
    expect([stand.feedTimes().length, intervals(stand.feedTimes())]).toEqual([7, [1000]]);
  });

  it('costs no time-outs while a valve is open, and is tried again under the dewar inhibit', async () => {
    const stand = await guarded({ feed: FEED, script: (request) => (isSetup(request) ? 'silence' : undefined) });
    await stand.until(() => stand.statuses()[1] === 'FAILED');
    expect(stand.log()).toEqual(expect.arrayContaining(['100?', '100=5000']));
    expect(timesOf(stand.unit, 3)).toHaveLength(1);
    stand.forget();
    await stand.open(0, 10);
    await stand.pass(8000);
    expect([new Set(stand.log()), intervals(stand.feedTimes())]).toEqual([new Set(['101=7']), [1000]]);
    stand.unit.script = () => undefined;
    await stand.open(10);
    expect(stand.statuses()).toEqual(ALL_OK);
  });
});

describe('a check of the set-up', () => {
  it('lets a valve shut and the sensors be read between any two of its requests', async () => {
    const setup = pairs([100, 1], [102, 1], [103, 1], [104, 1]);
    const stand = await guarded({ setup, pollMs: 40 });
    stand.unit.script = (request) => (isSetup(request) ? { afterMs: 100 } : undefined);
    stand.unit.holding = {};
    await stand.open(0);
    await stand.pass(550);
    expect(stand.io.ageMs(adc(0))).toBeLessThanOrEqual(200);
    await stand.open();
    expect(await stand.until(() => stand.unit.on().length === 0)).toBe(50);
  });

  it('waits until a silent module answers', async () => {
    const stand = await guarded({ feed: FEED, cards: { adc: { link: LINE, unit: 2 } } });
    stand.unit.script = () => 'silence';
    await stand.pass(300);
    stand.forget();
    await stand.pass(5000);
    expect(stand.log()).toEqual([]);
  });

  it('is dropped at a stop', async () => {
    const stand = await guarded({ feed: FEED, script: () => ({ afterMs: 10 }) });
    await stand.pass(100);
    stand.forget();
    await stand.finish(stand.io.stop());
    expect([stand.log(), coilWrites(stand.unit)]).toEqual([[], ['0+3 off', '5+2 off', '10+1 off']]);
  });
});

describe('the feed', () => {
  it.each([
    [
      [0xaaaa, 0x5555],
      ['101=43690', '101=21845', '101=43690'],
    ],
    ['counter', ['101=1', '101=2', '101=3']],
  ])('writes %s in turn, once in each period', async (values, expected) => {
    const stand = await guarded({ setup: [], feed: { ...FEED, values } });
    await stand.pass(3000);
    expect([stand.log(), intervals(stand.feedTimes())]).toEqual([expected, [1000]]);
  });

  it('stops within a second of the last step of the cycle', async () => {
    const stand = await guarded({ feed: { ...FEED, periodMs: 100 } });
    await stand.pass(500);
    stand.stepping = false;
    await stand.pass(3000);
    expect(stand.feedTimes().at(-1)).toBe(1450);
  });

  it('is tried again every half second, and is an alarm from the third failure in a row', async () => {
    const stand = await guarded({ feed: FEED });
    stand.unit.script = ({ code }) => (code === 6 ? 2 : undefined);
    stand.forget();
    await stand.pass(1000);
    expect(stand.statuses()).toEqual(ALL_OK);
    await stand.pass(50);
    stand.unit.script = ({ code }) => (code === 6 ? 4 : undefined);
    await stand.pass(500);
    expect(stand.details()[1]).toBe(`${MODULE}: watchdog register 101: exception 2 (illegal address)`);
    expect([stand.feedTimes(), timesOf(stand.unit, 3)]).toEqual([[50, 550, 1050, 1550], [50]]);
    stand.unit.script = () => undefined;
    await stand.pass(500);
    expect(stand.statuses()).toEqual(ALL_OK);
  });

  it('pauses for two watchdog time-outs when a valve refuses to shut, once the other fills are over', async () => {
    const stand = await guarded({ feed: FEED });
    await stand.open(0, 1);
    stand.unit.script = (request) => (writesTo(request, 0) || writesTo(request, 2) ? 4 : undefined);
    await stand.open(1);
    await stand.pass(2500);
    await stand.open();
    await stand.pass(11_000);
    expect(stand.feedTimes()).toEqual([0, 1000, 2000, 12_500, 13_500]);
  });

  it('goes on when the output that refuses its writes is off', async () => {
    const stand = await guarded({ feed: FEED, script: (request) => (writesTo(request, 0) ? 4 : undefined) });
    await stand.pass(3000);
    expect(stand.feedTimes()).toHaveLength(3);
  });
});
