import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { compileSource } from '../../src/autofill/config/compile.js';
import { ModbusIo } from '../../src/autofill/io/modbus/driver.js';
import { realTimers } from '../../src/common/timers.js';
import { readSite } from '../../src/engine/site/site.js';
import { startEgam } from './egam.js';
import { scratch } from './scratch.js';

const channelsOf = (card) => (channel) => ({ card, channel });
export const [adc, relay, input] = [0xa000, 0xb000, 0xc000].map(channelsOf);
export const COILS = { valve1: 0, valve2: 1, spare: 2, inlet: 5, outlet: 6, exhaust: 7, inhibit: 10 };
export const SENSORS = { detector1: 0, detector2: 1, manifold: 5 };

/** Two detectors and an empty position, on one manifold. */
const SOURCE = `Test stand
1 May 2027
09:00
0
1
"Tank" A000 7
3
"One"   1 1 -100 30 1 99 99 A000 0 B000 0 C000 0 0 0
"Two"   2 1 -100 30 1 99 99 A000 1 B000 1 C000 1 0 0
"Spare" 3 0 -100 30 1 99 99 A000 2 B000 2 C000 2 0 0
1
B000 5 B000 6 A000 5 -100 10 1 0
1
B000 7
`;

export const tcp = (port, host = '127.0.0.1') => `host = "${host}"\nport = ${port}`;

/** A work directory. `link` says where the cards are, unless one has its own lines. */
export function standSite(
  link,
  { adc = link, relay = link, input = link, io = '', more = '', inhibitOn = 'B000' } = {},
) {
  const card = (address, kind, lines) => (lines ? `[[io.card]]\naddress = ${address}\nkind = "${kind}"\n${lines}` : '');
  const site = `[autofill]
source = "stand.src"
timezone = "UTC"
liquid_confirm_s = 0.2
dewar_inhibit = { card = 0x${inhibitOn}, channel = 10 }
[io]
driver = "${link ? 'modbus' : 'simulator'}"
${io}
${card('0xA000', 'adc', adc)}
${card('0xB000', 'relay', relay)}
${card('0xC000', 'input', input)}
${more}
`;
  return scratch({ 'site.toml': site, 'stand.src': SOURCE });
}

/** A started driver, with `outputs` written on every step as the fill cycle would. */
export async function driverFor(work, { timers = realTimers, amend = () => {} } = {}) {
  const { settings, io: plan } = readSite(work);
  const setup = { array: compileSource(join(work, 'stand.src'), { settings }), settings };
  amend(setup);
  const io = new ModbusIo(setup, plan, timers);
  const rig = { io, outputs: [], stepping: true, statuses: () => io.cards().map(({ status }) => status) };
  await io.start();
  const steps = setInterval(() => rig.stepping && io.write(rig.outputs), 25);
  onTestFinished(async () => {
    clearInterval(steps);
    await io.stop();
  });
  return rig;
}

/** `egam plant` on a port of the system's choosing, once it is ready. */
export async function startPlant(work, ...args) {
  const run = startEgam(['plant', '--work', work, '--port', '0', ...args]);
  await expect.poll(() => run.stdout + run.stderr).toMatch(/^ready.*\n|^egam:|^error/m);
  expect(run.stderr).toBe('');
  return Object.assign(run, { port: Number(/:(\d+)$/m.exec(run.stdout)[1]) });
}
