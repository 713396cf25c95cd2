import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { claimValves } from '../../src/engine/valve-claim.js';
import { launch } from '../support/egam.js';
import { modbusServer } from '../support/modbus-server.js';
import { scratch } from '../support/scratch.js';

vi.mock('node:dns/promises', () => ({
  lookup: (host) =>
    host === 'alias' ? Promise.resolve([{ address: '127.0.0.1' }]) : Promise.reject(new Error('no DNS')),
}));

const planOf = (...modules) => ({ cards: modules.map(({ unit = 1, ...link }) => ({ link, unit })) });

describe.each([...new Set([process.platform, 'darwin'])])('a claim on %s', (platform) => {
  async function claim(owner, ...modules) {
    const release = await claimValves(planOf(...modules), owner, platform);
    onTestFinished(release);
    return release;
  }

  it('refuses a second owner under any name, until the first lets go', async () => {
    const { port } = await modbusServer();
    const release = await claim('first \u001b[2J', { host: '127.0.0.1', port });
    for (const host of ['127.0.0.1', 'localhost', 'LOCALHOST.', '0:0:0:0:0:0:0:1', '::ffff:7f00:1', 'alias']) {
      await expect(claim('second', { host, port, unit: 255 }), host).rejects.toThrow(/controlled by first \[2J$/);
    }
    release();
    await claim('second', { host: 'localhost', port });
  });

  it('leaves other units free, keeps nothing when refused, and needs no DNS', async () => {
    const { port } = await modbusServer();
    const units = [2, 3, 4].map((unit) => ({ host: 'nameless', port, unit }));
    await claim('first', units[1]);
    await expect(claim('second', ...units)).rejects.toThrow('unit 3 is already controlled by first');
    await claim('third', units[0], units[2]);
  });

  it('takes a serial line whole, through any link to it', async () => {
    const folder = scratch({ tty: '' });
    symlinkSync(join(folder, 'tty'), join(folder, 'by-id'));
    await claim('first', { device: join(folder, 'tty') });
    await expect(claim('second', { device: join(folder, 'by-id'), unit: 9 })).rejects.toThrow('by first');
  });

  it('ends with kill -9', async () => {
    const module = { host: '127.0.0.1', port: (await modbusServer()).port };
    const holder = launch(process.execPath, [
      '--input-type=module',
      '-e',
      `const { claimValves } = await import(${JSON.stringify(packageFile('dist/src/engine/valve-claim.js'))});
       await claimValves(${JSON.stringify(planOf(module))}, 'doomed', '${platform}');
       console.log('held'); process.stdin.resume();`,
    ]);
    await expect.poll(() => holder.stdout).toContain('held');
    await expect(claim('heir', module)).rejects.toThrow('by doomed');
    holder.child.kill('SIGKILL');
    await holder.ended;
    await claim('heir', module);
  });
});
