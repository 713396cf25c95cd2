import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { egam } from '../../support/egam.js';
import { modbusServer } from '../../support/modbus-server.js';
import { adc, COILS, driverFor, relay, SENSORS, standSite, startPlant, tcp } from '../../support/modbus-site.js';

describe('egam plant', () => {
  it('prints tables that reach it, takes faults, and outlives its input', async () => {
    const work = standSite('');
    const plant = await startPlant(work, '--speed', '20', '--fault', 'UNPLUG 2');
    const file = join(work, 'site.toml');
    const tables = plant.stdout.replace(/^ready.*/m, '');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/\[io\].*/s, tables));
    const rig = await driverFor(work);
    await expect.poll(() => rig.io.millivolts(adc(SENSORS.detector2))).toBeGreaterThan(6900);

    plant.child.stdin.end('nonsense\nmend unplug 2\nFAILED C000\n');
    await expect.poll(rig.statuses).toEqual(['OK', 'OK', 'FAILED']);
    expect(plant.stdout).toContain('faults: none\nfaults: FAILED C000\n');
    expect(plant.stderr).toMatch(/^egam: "NONSENSE" is not a fault/);
    rig.outputs = [relay(COILS.inlet), relay(COILS.outlet)];
    await expect.poll(() => rig.io.millivolts(adc(SENSORS.manifold))).toBeGreaterThan(-100);
    await rig.io.stop();
    plant.child.kill('SIGINT');
    expect(await plant.ended).toBe(0);
  });

  it('survives malformed requests', async () => {
    const plant = await startPlant(standSite(tcp(502)));
    const random = new Random(3);
    const socket = connect(plant.port, '127.0.0.1').resume();
    for (const code of [1, 2, 3, 4, 5, 6, 15, 16, 43, 99]) {
      for (let length = 0; length < 12; length++) {
        const data = Array.from({ length }, () => random.between(0, 16));
        socket.write(Buffer.of(0, 1, 0, 0, 0, length + 2, 1, code, ...data));
      }
    }
    await once(socket.end(), 'close');
    const { statuses } = await driverFor(standSite(tcp(plant.port)));
    expect([statuses(), plant.stderr]).toEqual([['OK', 'OK', 'OK'], '']);
  });

  it('says so when its port is taken', async () => {
    const { port } = await modbusServer();
    expect(await egam(['plant', '--work', standSite(tcp(port))])).toMatchObject({
      status: 1,
      stderr: `egam: Cannot listen on 127.0.0.1:${port}: the address is in use\n`,
    });
  });
});
