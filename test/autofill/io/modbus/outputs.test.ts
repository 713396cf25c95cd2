import { describe, expect, it } from 'vitest';
import { writesTo } from '../../../support/modbus-server.js';
import {
  adc,
  ALL_OK,
  coilWrites,
  input,
  intervals,
  relay,
  startedStand,
  timesOf,
  virtualStand,
  weld,
} from '../../../support/virtual-modbus.js';

const SHUT_ALL = ['0+3 off', '5+2 off', '10+1 off'];
const refuse = (address, order) => (request) => (writesTo(request, address) ? order : undefined);

describe('writing', () => {
  it('begins by shutting every output in runs of neighbours, whatever the cycle has asked for', async () => {
    const stand = virtualStand();
    stand.unit.coils.fill(1, 0, 7);
    stand.io.write([relay(0)]);
    await stand.start();
    expect([coilWrites(stand.unit), stand.unit.on(), stand.startMs]).toEqual([SHUT_ALL, [3, 4], 0]);
    expect(stand.unit.writes().map(({ code }) => code)).toEqual([15, 15, 5]);
  });

  it('sends changes at once, offs before ons, and then reads them back', async () => {
    const stand = await startedStand();
    await stand.open(2, 6);
    await stand.pass(10);
    stand.forget();
    await stand.open(0, 1, 5);
    expect(coilWrites(stand.unit)).toEqual(['2+1 off', '6+1 off', '0+2 on', '5+1 on']);
    expect(stand.unit.requests.map(({ code }) => code).slice(4)).toEqual([1]);
    await stand.pass(2000);
    expect(stand.unit.writes()).toHaveLength(4);
  });

  it('tells an output to go off before it obeys the cycle, on a new connection to a slow module', async () => {
    const stand = await startedStand();
    await stand.pass(300);
    stand.forget();
    stand.unit.script = () => ({ afterMs: 100 });
    stand.connections[0].close();
    await stand.pass(50);
    await stand.open(10);
    await stand.pass(500);
    expect(coilWrites(stand.unit)).toEqual([...SHUT_ALL, '10+1 on']);
  });

  it('repeats a refused shutting once ahead of the polls that are overdue, and then lets them have their turn', async () => {
    const stand = await startedStand();
    await stand.open(0);
    stand.unit.script = ({ code }) => (code === 5 ? { afterMs: 300, exception: 4 } : undefined);
    stand.forget();
    await stand.open();
    await stand.pass(600);
    expect(stand.unit.requests.map(({ code }) => code)).toEqual([5, 5, 4, 2, 1]);
  });

  it('fails the card of a module that hangs up at every write', async () => {
    const stand = await startedStand();
    stand.unit.script = ({ values }) => (values ? 'hang up' : undefined);
    await stand.open(0);
    await stand.pass(3000);
    expect(stand.details()[1]).toContain('position 1 valve (B000/0) cannot be written');
  });

  it('shuts the outputs a second after the cycle has stopped stepping', async () => {
    const stand = await startedStand();
    await stand.open(0);
    stand.stepping = false;
    expect(await stand.until(() => stand.unit.on().length === 0)).toBe(1000);
  });

  it('shuts the outputs of a card that cannot be read back, and opens none', async () => {
    const stand = await startedStand();
    await stand.open(0);
    stand.unit.script = ({ code }) => (code === 1 ? 4 : undefined);
    await stand.until(() => !stand.io.works(relay(0)));
    await stand.open(0, 1);
    expect([stand.unit.on(), stand.statuses()]).toEqual([[], ['OK', 'FAILED', 'OK']]);
  });

  it('goes coil by coil after a refusal, twice at once and then every 250 ms', async () => {
    const stand = await startedStand();
    await stand.open(0, 1);
    stand.unit.script = refuse(0, 4);
    stand.forget();
    await stand.open();
    expect([coilWrites(stand.unit), stand.unit.on()]).toEqual([['0+2 off', '0+1 off', '1+1 off'], [0]]);
    stand.forget();
    await stand.pass(1000);
    expect(timesOf(stand.unit, 5)).toEqual([250, 500, 750, 1000]);
    stand.forget();
    await stand.open(0, 1);
    expect([coilWrites(stand.unit).sort(), stand.unit.on()]).toEqual([
      ['0+1 on', '0+1 on', '1+1 on'],
      [0, 1],
    ]);
  });

  it('takes turns with the sensors while writes time out', async () => {
    const stand = await startedStand();
    await stand.open(0, 2, 5);
    stand.unit.script = ({ values }) => (values ? 'silence' : undefined);
    stand.forget();
    await stand.open();
    await stand.pass(4000);
    expect(stand.unit.requests.map(({ values }) => (values ? 'w' : 'r')).join('')).toMatch(/^(wr+){7,}w?$/);
    expect([stand.io.works(adc(0)), stand.connections.length]).toEqual([true, 1]);
  });

  it('puts the dewar inhibit on a coil of an input card, beside the contact of that channel', async () => {
    const stand = await startedStand({
      amend: ({ settings }) => (settings.dewarInhibit = input(1)),
      cards: { input: { first: 8 } },
    });
    stand.outputs = [input(1)];
    weld(stand.unit, 1, 9);
    await stand.pass(50);
    expect([stand.unit.on(), stand.io.input(input(1))]).toEqual([[9], false]);
    stand.outputs = [];
    await stand.pass(1500);
    expect([stand.io.stuckOn(input(1)), stand.io.works(input(1)), stand.io.works(input(0))]).toEqual([
      true,
      false,
      true,
    ]);
  });
});

describe('an output that reads back wrongly', () => {
  it('is named after a second of staying on, and is well as soon as it goes off', async () => {
    const stand = await startedStand();
    await stand.open(1, 5);
    const free = weld(stand.unit, 1, 1, 5);
    await stand.open();
    expect(await stand.until(() => stand.statuses()[1] === 'FAILED')).toBe(1000);
    expect(stand.details()).toEqual(['', 'position 2 valve (B000/1) stays on, manifold A inlet (B000/5) stays on', '']);
    expect([0, 1].map((n) => stand.io.works(relay(n)))).toEqual([true, false]);
    free();
    await stand.pass(250);
    expect(stand.statuses()).toEqual(ALL_OK);
  });

  it('stays failed for 30 s after it would not come on, unless it is seen to come on', async () => {
    const stand = await startedStand();
    const fail = async () => {
      const free = weld(stand.unit, 0, 0);
      await stand.open(0);
      expect(await stand.until(() => !stand.io.works(relay(0)))).toBe(1000);
      expect(stand.details()[1]).toBe('position 1 valve (B000/0) stays off');
      free();
    };
    await fail();
    await stand.open();
    expect(await stand.until(() => stand.io.works(relay(0)), 40_000)).toBe(30_000);
    await fail();
    expect(await stand.until(() => stand.io.works(relay(0)))).toBe(250);
  });

  it('has a fresh second for each change', async () => {
    const stand = await startedStand();
    weld(stand.unit, 0, 0);
    await stand.open(0);
    await stand.pass(900);
    weld(stand.unit, 1, 0);
    await stand.open();
    expect(await stand.until(() => !stand.io.works(relay(0)))).toBe(1000);
  });

  it('holds up the self-test until there is a verdict on it', async () => {
    const stand = virtualStand();
    stand.unit.script = refuse(6, 4);
    await stand.start();
    expect([stand.startMs, stand.details()[1]]).toEqual([1000, 'manifold A outlet (B000/6) cannot be written']);
    weld(stand.unit, 1, 6);
    await stand.pass(250);
    expect(stand.details()[1]).toBe('manifold A outlet (B000/6) stays on');
  });

  it('is switched on again at the next poll if it drops, and that is no stray output', async () => {
    const stand = await startedStand();
    await stand.open(0);
    for (let round = 0; round < 6; round++) {
      stand.unit.coils[0] = 0;
      expect(await stand.until(() => stand.unit.coils[0] === 1)).toBe(250);
    }
    expect([stand.statuses(), stand.io.takeStrayOutputs()]).toEqual([ALL_OK, []]);
  });
});

describe('an output that comes on by itself', () => {
  const VALVE_3 = 'The output for position 3 valve (card B000, channel 2) came on by itself.';

  it('is shut at the next poll though no fill runs, and is reported once each time', async () => {
    const stand = await startedStand();
    stand.stepping = false;
    for (let round = 0; round < 3; round++) {
      [stand.unit.coils[2], stand.unit.coils[5]] = [1, 1];
      expect(await stand.until(() => stand.unit.on().length === 0)).toBe(250);
      expect(stand.io.takeStrayOutputs()).toEqual([
        VALVE_3,
        expect.stringContaining('manifold A inlet (card B000, channel 5)'),
      ]);
      await stand.pass(1000);
      expect([stand.io.takeStrayOutputs(), stand.io.stuckOn(relay(2))]).toEqual([[], false]);
    }
    expect(intervals(timesOf(stand.unit, 1)).sort()).toEqual([0, 250]);
  });

  it('is one event, however long it stays on', async () => {
    const stand = await startedStand();
    await stand.pass(1000);
    stand.unit.script = ({ values }) => values && { afterMs: 100 };
    weld(stand.unit, 1, 2);
    await stand.pass(300);
    expect([stand.io.takeStrayOutputs(), stand.io.stuckOn(relay(2))]).toEqual([[VALVE_3], false]);
    await stand.pass(3000);
    stand.connections[0].close();
    await stand.pass(1000);
    expect([stand.io.takeStrayOutputs(), stand.io.stuckOn(relay(2))]).toEqual([[], true]);
  });

  it('is not one that was on at the start, or that was slow to come on', async () => {
    const stand = virtualStand();
    weld(stand.unit, 1, 2);
    await stand.start();
    expect(stand.io.stuckOn(relay(2))).toBe(true);
    weld(stand.unit, 0, 0);
    await stand.open(0);
    weld(stand.unit, 1, 0);
    await stand.open();
    expect(stand.io.takeStrayOutputs()).toEqual([]);
  });
});

describe('an output that is stuck on', () => {
  async function stuck() {
    const stand = await startedStand();
    await stand.open(0, 1);
    await stand.pass(1000);
    const free = weld(stand.unit, 1, 0);
    const stuckOn = () => stand.io.stuckOn(relay(0));
    expect(stuckOn()).toBe(false);
    await stand.open();
    return Object.assign(stand, { free, stuckOn });
  }

  it('is so from half a second after it was told to shut, until it reads as off', async () => {
    const { io, until, free, stuckOn } = await stuck();
    expect(await until(stuckOn)).toBe(500);
    expect([relay(1), relay(15), adc(0)].map((channel) => io.stuckOn(channel))).toEqual([false, false, false]);
    free();
    expect(await until(() => !stuckOn())).toBe(250);
    expect(io.takeStrayOutputs()).toEqual([]);
  });

  it('stays so while its module is silent', async () => {
    const stand = await stuck();
    stand.unit.script = () => 'silence';
    await stand.pass(6000);
    expect([stand.statuses()[1], stand.stuckOn()]).toEqual(['NOT PRESENT', true]);
  });

  it('is not one that is told to be on, or whose read-back merely lags', async () => {
    const told = await stuck();
    await told.pass(600);
    await told.open(0);
    await told.pass(600);
    const lagging = await stuck();
    lagging.free();
    await expect(lagging.until(lagging.stuckOn, 1000)).rejects.toThrow('Not within');
    expect(told.stuckOn()).toBe(false);
  });
});
