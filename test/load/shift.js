// A night shift in one engine, with every load at once. The valves are timed at the plant.
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { hashPassword, Users } from '../../dist/src/access/users.js';
import { freePort } from '../../dist/src/autofill/plant/server.js';
import { Random } from '../../dist/src/common/random.js';
import { percentile, report } from '../bench/harness.js';
import { readOptions } from './options.js';
import { connect, startEngine, startPlant } from './processes.js';
import { flatnessRows, footprintOf } from './shift/footprint.js';
import { Pulses } from './shift/pulses.js';
import { freeUdpPort, ringRoot, startStream, watchSort } from './shift/stream.js';
import { deafTerminal, DISPLAYS, stall, view } from './shift/terminals.js';
import { keepFilling, runScript, SCRIPTS, workOnMatrices } from './shift/work.js';
import { addressOf, BIAS_CARD, makeSite, wireSite } from './site.js';

const MAX_SILENCE_S = 30;
const MAX_WARM_UP_S = 90;

/** Each is done as the measuring begins, to show that the rig notices. */
const FAULTS = {
  'silent-card': () => plant.ask('fault', { silentInputs: addressOf({ card: BIAS_CARD, channel: 0 }) }),
  'dead-stream': () => stream.stop(),
};

const defaults = { seconds: 60, minutes: undefined, viewers: 30, rate: 30, 'timeout-ms': 500, seed: 1 };
const options = readOptions({ ...defaults, 'only-stream': false }, Object.keys(FAULTS));
const hasUsers = !options['only-stream'];
const site = makeSite(0.5);
const plant = await startPlant(site, [1000, 2500], options.seed);
const [sshPort, udpPort] = [await freePort(), await freeUdpPort()];
const serial = await deafTerminal(join(site.work, 'tty'));
wireSite(site, plant.port, {
  io: `timeout_ms = ${options['timeout-ms']}`,
  tables: `[ssh]\nport = ${sshPort}
[[serial]]\ndevice = "${serial.device}"
[spy]\nsource = "udp"\nport = ${udpPort}\nring_blocks = 128\nring_root = "${ringRoot()}"
[sort]\nprogram = "egam2"`,
});
new Users(join(site.work, 'users')).save([{ name: 'crew', group: 1, hash: hashPassword('crew', 4), keys: [] }]);
const engine = startEngine(site);
await engine.ready;
const { run } = await connect(site);
for (const display of DISPLAYS) await run(display);

const stream = startStream(site, udpPort, options.rate);
const [pulses, random] = [new Pulses(), new Random(options.seed)];
const typing = { echoesMs: [], logins: 0 };
const keepRunning = (name, work) => pulses.keep(name, async (beat) => work((await connect(site, beat)).run, beat));
keepRunning('fills', keepFilling);
keepRunning('sort', (run, beat) => Promise.race([watchSort(run, beat), stream.ended]));
if (hasUsers) {
  keepRunning('stalled serial port', (run, beat) => stall(serial, run, beat));
  keepRunning('matrix work', workOnMatrices);
  for (const name of Object.keys(SCRIPTS)) keepRunning(name, (run) => runScript(run, name));
}
for (let index = 0; hasUsers && index < options.viewers; index++) {
  pulses.keep(`viewer ${index + 1}`, (beat) => {
    const onEcho = (ms) => beat(typing.echoesMs.push(ms));
    return view({ port: sshPort, index, random, signal: pulses.signal, onEcho, onLogin: () => typing.logins++ });
  });
  await pause(200);
}
for (let waitedS = 0; pulses.awaited.length > 0; waitedS++, await pause(1000)) {
  if (waitedS > MAX_WARM_UP_S) throw new Error(`These loads never began: ${pulses.awaited.join(', ')}`);
}

const whileStarting = await plant.ask('tally');
pulses.begin();
for (const fault of options.faults) await FAULTS[fault]();
const samples = [];
const endMs = performance.now() + 1000 * (options.minutes ? 60 * options.minutes : options.seconds);
while (performance.now() < endMs) {
  await pause(1000);
  samples.push(footprintOf(engine.child.pid));
  if (options.minutes && samples.length % 60 === 0) {
    const level = (name) =>
      percentile(
        samples.slice(-60).map((sample) => sample[name]),
        25,
      ).toFixed(0);
    console.log(
      `Minute ${samples.length / 60}: ${level('residentMb')} MB, ${level('threads')} threads, ${level('descriptors')} descriptors`,
    );
  }
}
const loads = pulses.end();
const { manifoldsOpen, longestStallMs, delaysMs: later } = await plant.ask('tally');
const delaysMs = [...whileStarting.delaysMs, ...later];
const sent = await stream.stop();
// The engine's counts are up to a second old.
await pause(2000);
const { streams, sort } = await run('SPY');
engine.child.kill();
const status = await engine.ended;

const [none, some] = [{ atMost: 0 }, { atLeast: 1 }];
const spread = (measure, values, target) => [
  { measure: `${measure}, count`, ours: values.length, target: some },
  { measure: `${measure}, median`, unit: 'ms', ours: percentile(values, 50) },
  { measure: `${measure}, p99`, unit: 'ms', ours: percentile(values, 99) },
  { measure: `${measure}, worst`, unit: 'ms', ours: percentile(values, 100), target },
];
const silence = (name, those) => ({
  measure: `longest silence of ${name}`,
  unit: 's',
  ours: Math.max(...those.map(({ silenceMs }) => silenceMs / 1000)),
  target: { atMost: MAX_SILENCE_S },
});
const isViewer = ({ name }) => name.startsWith('viewer');
const viewerRows = () => [
  ...spread('key to echo', typing.echoesMs),
  { measure: 'ssh logins', ours: typing.logins, target: { atLeast: options.viewers } },
  silence('any viewer', loads.filter(isViewer)),
];
const lossTarget = hasUsers ? undefined : none;
report('peer', [
  ...spread('liquid to valve shut', delaysMs, { atMost: 250 }),
  { measure: "the plant's own longest stall", unit: 'ms', ours: longestStallMs },
  { measure: 'valves shut too early', ours: delaysMs.filter((ms) => ms < 0).length, target: none },
  { measure: 'manifolds filling, fewest', ours: percentile(manifoldsOpen, 0), target: some },
  { measure: 'manifolds filling, median', ours: percentile(manifoldsOpen, 50), target: { atLeast: 3 } },
  { measure: 'stream', unit: 'MB/s', ours: sent.bytes / sent.seconds / 1e6, target: { atLeast: options.rate } },
  { measure: 'blocks sent', ours: sent.blocks },
  { measure: 'blocks lost before the spy', ours: sent.blocks - streams[0].blocks, target: lossTarget },
  { measure: 'blocks missed by the sort', ours: streams[0].missed, target: lossTarget },
  { measure: 'blocks sorted', unit: '%', ours: (100 * sort.blocks) / sent.blocks, target: { atLeast: 95 } },
  { measure: 'events sorted', ours: sort.events, target: some },
  ...(hasUsers ? viewerRows() : []),
  { measure: 'loads that died', ours: loads.filter(({ died }) => died).length, target: none },
  ...loads.filter((load) => !isViewer(load)).map((load) => silence(load.name, [load])),
  { measure: 'resident memory, most', unit: 'MB', ours: Math.max(...samples.map(({ residentMb }) => residentMb)) },
  ...(options.minutes ? flatnessRows(samples) : []),
  { measure: 'failures at the stop', ours: Number(status !== 0), target: none },
]);
process.exit();
