import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { egam, serve } from '../support/egam.js';
import { modbusServer, writesTo } from '../support/modbus-server.js';
import { COILS, SENSORS, standSite, startPlant, tcp } from '../support/modbus-site.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

const { valve1, inlet, outlet, exhaust, inhibit } = COILS;
const [DRY, LIQUID] = [-620, -5];
const FILLING = [valve1, inlet, exhaust, inhibit];

/** An engine that is filling detector 1. */
async function midFill() {
  const server = await modbusServer();
  const work = standSite(tcp(server.port));
  const engine = await serve(work);
  await engine.exec('UNAVOID 1', 'FILL 1');
  await expect.poll(server.on).toEqual([inlet, outlet, exhaust, inhibit]);
  server.registers[SENSORS.manifold] = LIQUID;
  await expect.poll(server.on).toEqual(FILLING);
  server.registers[SENSORS.manifold] = DRY;
  return { server, work, engine };
}

const lastFill = async (engine) => (await engine.exec('FTIMES 1')).fills[0]?.status;
const screen = async (engine) => JSON.stringify(await engine.exec('SHOW'));

describe('an engine on Modbus', () => {
  it('makes a whole fill, while a second controller is refused and touches nothing', async () => {
    const { server, work, engine } = await midFill();
    const second = await egam(['serve', '--work', standSite(tcp(server.port, 'localhost'))]);
    expect(second).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${work} (process ${engine.child.pid}`),
    });
    expect([server.connections, server.on()]).toEqual([1, FILLING]);

    server.registers[SENSORS.detector1] = LIQUID;
    await expect.poll(server.on).not.toContain(valve1);
    server.registers[SENSORS.detector1] = DRY;
    await expect.poll(server.on).toEqual([inhibit]);
    expect(await lastFill(engine)).toBe('OK');
  });

  it.each(['SIGTERM', 'SIGINT', 'SIGQUIT'])('shuts every valve on %s', async (signal) => {
    const { server, engine } = await midFill();
    engine.child.kill(signal);
    expect([await engine.ended, server.on()]).toEqual([0, []]);
  });

  it('fails its exit with the name of a valve that would not shut', async () => {
    const { server, engine } = await midFill();
    server.script = (request) => (writesTo(request, inlet) ? 4 : undefined);
    engine.child.kill('SIGTERM');
    expect([await engine.ended, server.on()]).toEqual([1, [inlet]]);
    expect(engine.stderr).toContain('manifold A inlet (B000/5) is still on');
  });

  it('shuts what kill -9 left open with its first writes, and flags the fill', async () => {
    const { server, work, engine } = await midFill();
    engine.child.kill('SIGKILL');
    await engine.ended;
    expect(server.on()).toEqual(FILLING);
    server.requests.length = 0;
    const again = await serve(work);
    expect(server.requests[0]).toMatchObject({ code: 15, first: 0, values: [0, 0, 0] });
    await expect.poll(server.on).toEqual([inhibit]);
    expect((await again.exec('SHOW 1')).flags).toContain('FILL_ABTD');
  });

  it('raises an alarm for a lost link, and shuts the valves when it returns', async () => {
    const { server, engine } = await midFill();
    await server.close();
    await expect.poll(() => screen(engine)).toContain('cards A000, B000, C000 NOT PRESENT');
    expect((await engine.exec('SHOW 1')).sensor_mv).toBeNull();
    await server.listen();
    await expect.poll(server.on).toEqual([inhibit]);
    await expect.poll(() => screen(engine)).not.toContain('NOT PRESENT');
    expect(await lastFill(engine)).toBe('FILL_ABTD');
  });
});

describeWithShared('the shared bench site', () => {
  const read = (name) => readFileSync(sharedFile('bench-site', name), 'utf8');
  const benchOn = (port) =>
    scratch({ 'bench.src': read('bench.src'), 'site.toml': read('site.toml').replaceAll('5020', port) });

  it('fills against egam plant', async () => {
    const { port } = await startPlant(benchOn(1));
    const engine = await serve(benchOn(port));
    await engine.exec('UNAVOID 1', 'FILL 1');
    await expect.poll(() => lastFill(engine), { interval: 500 }).toBe('OK');
  });
});
