import { describe, expect, it } from 'vitest';
import { DEAD_OUTPUT_HELD_MS } from '../../../src/autofill/io/modbus/coil.js';
import { realTimers } from '../../../src/common/timers.js';
import { modbusServer, writesTo } from '../../support/modbus-server.js';
import { adc, COILS, driverFor, input, relay, standSite, tcp } from '../../support/modbus-site.js';

const USED = Object.values(COILS);
const UNUSED = [3, 4, 8, 9, 11, 12, 13, 14, 15];

async function stand(site = {}, options = {}) {
  const server = await modbusServer();
  const rig = await driverFor(standSite(tcp(server.port), site), options);
  async function open(...channels) {
    rig.outputs = channels.map(relay);
    await expect.poll(server.on).toEqual(channels);
  }
  /** Waits while the driver makes so many more requests. */
  async function pass(count) {
    const { length } = server.requests;
    await expect.poll(() => server.requests.length).toBeGreaterThan(length + count);
  }
  return Object.assign(rig, { server, open, pass });
}

describe('outputs', () => {
  it('are all shut before anything else, spare positions too, and no other coil is written', async () => {
    const server = await modbusServer();
    server.coils.fill(1);
    await driverFor(standSite(tcp(server.port)));
    expect(server.on()).toEqual(UNUSED);
    expect(server.requests.slice(0, 3).flatMap(({ values }) => values)).toEqual(USED.map(() => 0));
  });

  it('go off before others go on', async () => {
    const { server, open } = await stand();
    await open(1, 6);
    server.requests.length = 0;
    await open(0, 5);
    expect(server.writes().flatMap(({ values }) => values)).toEqual([0, 0, 1, 1]);
  });

  it('are put right when something else changes them', async () => {
    const { server, open, statuses } = await stand();
    await open(0);
    server.coils.splice(0, 2, 0, 1);
    await expect.poll(server.on).toEqual([0]);
    expect(statuses()).toEqual(['OK', 'OK', 'OK']);
  });

  it('fail one by one: a coil that stays on is named, and its neighbours work', async () => {
    const { server, io, outputs } = await stand();
    server.afterWrite = () => (server.coils[1] = 1);
    server.afterWrite();
    await expect
      .poll(() => io.cards()[1])
      .toMatchObject({ status: 'FAILED', detail: 'position 2 valve (B000/1) stays on' });
    expect([io.works(relay(0)), io.works(relay(1))]).toEqual([true, false]);
    outputs.push(relay(0));
    await expect.poll(server.on).toEqual([0, 1]);
    server.afterWrite = () => {};
    await expect.poll(() => io.cards()[1].status).toBe('OK');
  });

  it('of a dead group name their card, and stay failed for a while after the fill has given up', async () => {
    let skewMs = 0;
    const rig = await stand({}, { timers: { ...realTimers, nowMs: () => performance.now() + skewMs } });
    rig.server.afterWrite = () => rig.server.coils.fill(0, 0, 3);
    rig.outputs = [relay(0), relay(1)];
    const detail = 'position 1 valve (B000/0) stays off, position 2 valve (B000/1) stays off';
    await expect.poll(() => rig.io.cards()[1].detail).toBe(detail);
    rig.outputs = [];
    await rig.pass(20);
    expect(rig.io.cards()[1].detail).toBe(detail);
    skewMs = DEAD_OUTPUT_HELD_MS;
    await expect.poll(() => rig.io.works(relay(0))).toBe(true);
  });

  it('fail the self-test when writes are refused', async () => {
    const server = await modbusServer();
    server.script = (request) => (writesTo(request, 6) ? 4 : undefined);
    const { io } = await driverFor(standSite(tcp(server.port)));
    expect(io.cards()[1].detail).toBe('manifold A outlet (B000/6) cannot be written');
  });

  it('can have the inhibit on an input card, and release it on a stop', async () => {
    const rig = await stand({ inhibitOn: 'C000' });
    rig.outputs = [input(10)];
    await expect.poll(rig.server.on).toEqual([10]);
    expect([await rig.io.stop(), rig.server.on()]).toEqual([[], []]);
  });
});

describe('a stop', () => {
  it('shuts all the others when one valve refuses in any way, and reports that one', async () => {
    const refuseBy = async (order) => {
      const { server, io, open } = await stand();
      await open(...USED);
      server.script = (request) => (writesTo(request, 0) ? order : undefined);
      const stuck = await io.stop();
      expect(server.on(), order).toEqual([0]);
      expect(stuck[0], order).toMatch(/^position 1 valve \(B000\/0\) (is still|may still be) on/);
      if (order !== 'hang up') expect(stuck, order).toHaveLength(1);
    };
    await Promise.all([4, 'silence', 'hang up'].map(refuseBy));
  });

  it('is not undone by a later step', async () => {
    const { server, io, open } = await stand();
    await open(0, 5);
    const stopping = io.stop();
    io.write([relay(0)]);
    expect([await stopping, server.on()]).toEqual([[], []]);
  });

  it('does not let a dead module hold up another, and says what it could not check', async () => {
    const other = await modbusServer();
    const rig = await stand({ inhibitOn: 'C000', input: tcp(other.port) });
    rig.outputs = [relay(0), input(10)];
    await expect.poll(() => [rig.server.on(), other.on()]).toEqual([[0], [10]]);
    rig.server.script = () => 'silence';
    const stopping = rig.io.stop();
    const otherShut = expect.poll(other.on).toEqual([]);
    expect(await Promise.race([stopping, otherShut.then(() => 'shut')])).toBe('shut');
    const module = `127.0.0.1:${rig.server.port} unit 1`;
    expect(await stopping).toEqual([
      `position 1 valve (B000/0) may still be on, as it cannot be read back from ${module}`,
      `5 outputs of ${module} could not be checked`,
    ]);
  });
});

describe('a lost link', () => {
  it('loses its cards with one steady cause, and comes back with every valve shut', async () => {
    const loseBy = async (cut, mend) => {
      const rig = await stand();
      const { server, io } = rig;
      await rig.open(0, 5);
      // The last thing that the cycle asked for is still "open".
      rig.stepping = false;
      await cut(server);
      await expect.poll(rig.statuses).toEqual(Array(3).fill('NOT PRESENT'));
      expect([io.millivolts(adc(0)), io.input(input(0)), io.works(relay(0))]).toEqual([null, null, false]);
      expect(new Set(io.cards().map(({ detail }) => detail)).size).toBe(1);
      server.requests.length = 0;
      await mend(server);
      await expect.poll(rig.statuses).toEqual(Array(3).fill('OK'));
      await rig.pass(10);
      expect(server.on()).toEqual([]);
      expect(server.writes().flatMap(({ values }) => values)).not.toContain(1);
    };
    const script = (order) => (server) => (server.script = () => order);
    await Promise.all([
      loseBy(
        (server) => server.close(),
        (server) => server.listen(),
      ),
      loseBy(script('silence'), script(undefined)),
      loseBy(script('hang up'), script(undefined)),
    ]);
  });

  it('is not one missed reply', async () => {
    const { server, io, open, pass } = await stand();
    await open(0);
    const orders = ['silence'];
    server.requests.length = 0;
    server.script = ({ code }) => (code === 4 ? orders.pop() : undefined);
    await pass(10);
    expect([orders, io.works(adc(0)), server.connections, server.writes()]).toEqual([[], true, 1, []]);
  });

  it('still has its valves told to shut, in case only the replies are lost', async () => {
    const { server, open } = await stand();
    await open(0, 5);
    server.script = () => () => Buffer.alloc(0);
    await expect.poll(server.on).toEqual([]);
    server.script = () => undefined;
  });
});

describe('the watchdog', () => {
  const watchdog = (values) => ({
    more: `[[io.watchdog]]\ncard = 0xB000\nsetup = [{ register = 100, value = 5000 }]
           feed = { register = 101, values = ${values}, period_s = 0.05 }`,
  });
  const written = (server, register) =>
    server.requests.filter(({ code, first }) => code === 6 && first === register).map(({ value }) => value);

  it.each([
    ['[7]', [7, 7, 7]],
    ['[0xAAAA, 0x5555]', [0xaaaa, 0x5555, 0xaaaa]],
    ['"counter"', [1, 2, 3]],
  ])('is fed with %s', async (values, expected) => {
    const { server } = await stand(watchdog(values));
    await expect.poll(() => written(server, 101).slice(0, 3)).toEqual(expected);
  });

  it('is set up at each connection, and starves when the cycle stops stepping', async () => {
    const rig = await stand(watchdog('[1]'));
    await rig.server.close();
    await rig.server.listen();
    await expect.poll(() => written(rig.server, 100)).toEqual([5000, 5000]);
    await rig.open(0);
    rig.stepping = false;
    await expect.poll(rig.server.on).toEqual([]);
    rig.server.requests.length = 0;
    await rig.pass(10);
    expect(written(rig.server, 101)).toEqual([]);
  });

  it('raises an alarm when it is refused, but stops no fill', async () => {
    const { server, io } = await stand(watchdog('[1]'));
    server.script = ({ code }) => (code === 6 ? 2 : undefined);
    await expect.poll(() => io.cards()[1].detail).toMatch(/watchdog register 101: exception 2/);
    expect(io.works(relay(0))).toBe(true);
  });
});
