import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { freePort } from '../../src/autofill/plant/server.js';
import { packageFile } from '../../src/common/package.js';
import { launch, serve } from '../support/egam.js';
import { adc, driverFor, input, relay, standSite, startPlant, tcp } from '../support/modbus-site.js';
import { scratch } from '../support/scratch.js';

async function pymodbus(kind, where) {
  const peer = launch('/usr/bin/python3', [packageFile('test/interop/modbus-peer.py'), kind, String(where)]);
  await expect.poll(() => peer.stdout + peer.stderr).toMatch(/^ready/m);
  return Object.assign(peer, { on: () => JSON.parse(peer.stdout.match(/(?<=^on ).*\]/gm)?.at(-1) ?? 'null') });
}

/** pymodbus at the far end of a pair of pseudo-terminals. */
async function serialLine(folder = scratch()) {
  const ends = ['near', 'far'].map((end) => join(folder, end));
  const socat = launch(
    'socat',
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  await expect.poll(() => ends.every((end) => existsSync(end))).toBe(true);
  return { folder, socat, peer: await pymodbus('rtu', ends[1]), link: `device = "${ends[0]}"\nparity = "none"` };
}

async function exercise(link, peer) {
  const rig = await driverFor(standSite(link));
  expect(rig.statuses()).toEqual(['OK', 'OK', 'OK']);
  expect([0, 7].map((n) => rig.io.millivolts(adc(n)))).toEqual([-600, -607]);
  expect([1, 2].map((n) => rig.io.input(input(n)))).toEqual([false, true]);
  // Coil 3 is not the site's.
  await expect.poll(peer.on).toEqual([3]);
  rig.outputs = [1, 5, 6].map(relay);
  await expect.poll(peer.on).toEqual([1, 3, 5, 6]);
  expect(await rig.io.stop()).toEqual([]);
  await expect.poll(peer.on).toEqual([3]);
}

describe('the driver against pymodbus', () => {
  it('works over TCP', async () => {
    const port = await freePort();
    await exercise(tcp(port), await pymodbus('tcp', port));
  });

  it('works over RTU', async () => {
    const { link, peer } = await serialLine();
    await exercise(link, peer);
  });

  it('works beside a dead unit on the same line', async () => {
    const { link, peer } = await serialLine();
    const rig = await driverFor(standSite(link, { input: `${link}\nunit = 2`, io: 'timeout_ms = 200' }));
    await expect.poll(rig.statuses).toEqual(['OK', 'OK', 'NOT PRESENT']);
    rig.outputs = [relay(0)];
    await expect.poll(peer.on).toEqual([0, 3]);
  });

  it("runs RTU on the controller's thread, and finds a line again that was unplugged", async () => {
    const first = await serialLine();
    const engine = await serve(standSite(first.link));
    const screen = async () => JSON.stringify(await engine.exec('SHOW'));
    expect((await engine.exec('SHOW 2')).sensor_mv).toBe(-601);
    first.socat.child.kill('SIGTERM');
    await expect.poll(screen).toContain('NOT PRESENT');
    const { peer } = await serialLine(first.folder);
    await expect.poll(screen).not.toContain('NOT PRESENT');
    await engine.exec('UNAVOID 1', 'FILL 1');
    await expect.poll(peer.on).toEqual([3, 5, 6, 7, 10]);
    engine.child.kill('SIGTERM');
    expect(await engine.ended).toBe(0);
    await expect.poll(peer.on).toEqual([3]);
  });
});

describe('mbpoll against egam plant', () => {
  const TYPES = { coils: '0', inputs: '1', registers: '3', holding: '4' };

  async function mbpoll(port, table, address, ...values) {
    const options = ['-m', 'tcp', '-p', port, '-a', 1, '-0', '-1', '-t', TYPES[table], '-r', address];
    const run = launch('mbpoll', [...options, '127.0.0.1', ...values].map(String));
    if ((await run.ended) !== 0) return run.stderr;
    return values.length > 0 ? 'written' : Number(/^\[\d+\]:\s+(?:\d+ \()?(-?\d+)/m.exec(run.stdout)[1]);
  }

  it('purges a manifold, and sees a bias shutdown and an exception', async () => {
    const { port } = await startPlant(standSite(tcp(502)), '--speed', '500', '--fault', 'WARM 2');
    expect(await mbpoll(port, 'registers', 5)).toBeLessThan(-600);
    expect(await mbpoll(port, 'coils', 5, 1, 1)).toBe('written');
    await expect.poll(() => mbpoll(port, 'registers', 5)).toBeGreaterThan(-100);
    await expect.poll(() => mbpoll(port, 'inputs', 1)).toBe(1);
    expect(await mbpoll(port, 'inputs', 0)).toBe(0);
    expect(await mbpoll(port, 'registers', 900)).toContain('Illegal data address');
  });

  it('has its valves dropped by a watchdog that it arms and does not feed', async () => {
    const more =
      '[[io.watchdog]]\ncard = 0xB000\ntimeout_s = 0.5\nfeed = { register = 40, values = "counter", period_s = 0.1 }';
    const plant = await startPlant(standSite(tcp(502), { more }));
    await mbpoll(plant.port, 'coils', 0, 1);
    expect(await mbpoll(plant.port, 'coils', 0)).toBe(1);
    expect(await mbpoll(plant.port, 'holding', 40, 1)).toBe('written');
    await expect.poll(() => mbpoll(plant.port, 'coils', 0)).toBe(0);
    expect(plant.stdout).toContain('was not fed');
  });
});
