// Kills a busy engine at random moments, and checks after each that nothing it had acknowledged is lost.
import { copyFileSync, existsSync, rmSync, truncateSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Random } from '../../dist/src/common/random.js';
import { report } from '../bench/harness.js';
import {
  acquisitionTables,
  acquisitionUsers,
  prepareAcquisition,
  SET,
  SORTED,
  writePrograms,
} from './kills/acquisition.js';
import { CHECKS, partialFiles } from './kills/audit.js';
import { Ledger } from './kills/ledger.js';
import { prepare, usersOf } from './kills/users.js';
import { readOptions } from './options.js';
import { connect, startEngine, startPlant } from './processes.js';
import { ringRoot } from './shift/stream.js';
import { makeSite, wireSite } from './site.js';

const MAX_LIFE_MS = 1200;
const MAX_WAIT_FOR_SET_MS = 10_000;
const SHARE_WHILE_STARTING = 0.1;
const SHARE_AMONG_RENAMES = 0.3;
const VALVES = 'valves left open by a start';
const REFUSALS = 'commands that failed before a kill';

/** Each is done after every kill, to show that the rig notices. */
const FAULTS = {
  // The engine then starts from its spare copy. Taking only the log would lose nothing just after a checkpoint.
  'lost-writes': () =>
    ['egam.db', 'egam.db-wal', 'egam.db-shm', 'last-good.json'].forEach((name) =>
      rmSync(join(site.work, name), { force: true }),
    ),
  'torn-spectrum': () => truncateSync('small-ones.spec1', 1000),
  'partial-files': () => [1, 2, 3].forEach((each) => writeFileSync(`.${Date.now()}-${each}.part`, '')),
  'mixed-set': () => copyFileSync('small-ones.spec1', `${SET}/stale.spec1`),
  'lost-run': () => [...ledger.runs.keys()].forEach((file) => truncateSync(file, 0)),
  'lost-live': () => rmSync(join(site.work, 'saved-live'), { recursive: true }),
  'deaf-module': () => plant.ask('fault', { deaf: true }),
};

const { kills, seed, faults } = readOptions({ kills: 200, seed: 1 }, Object.keys(FAULTS));
const [moments, ledger, site] = [new Random(seed), new Ledger(), makeSite(0.05)];
const users = [...usersOf(ledger, new Random(seed + 1)), ...acquisitionUsers(ledger, new Random(seed + 2))];
const plant = await startPlant(site, [20, 250], seed);
const problems = Object.fromEntries([...Object.keys(CHECKS), VALVES, REFUSALS].map((name) => [name, new Set()]));
const met = { whileStarting: 0, withValvesOpen: 0, withPartialFiles: 0, withSetsHalfMade: 0 };
let [killed, startMs] = [0, 0];

function found(check, lines) {
  for (const line of lines) {
    if (!problems[check].has(line) && problems[check].size < 5) console.log(`After kill ${killed}, ${check}: ${line}`);
    problems[check].add(line);
  }
}

async function restart(work) {
  const begunMs = performance.now();
  const engine = startEngine(site);
  await engine.ready;
  startMs = performance.now() - begunMs;
  const open = await plant.ask('openSinceMark');
  if (open > 0) found(VALVES, [`${open} at start ${killed + 1}`]);
  const { run, close } = await connect(site);
  await work(run);
  close();
  return engine;
}

const audit = (thorough) => async (run) => {
  for (const [name, check] of Object.entries(CHECKS)) found(name, await check(run, ledger, thorough));
};

async function kill(engine) {
  engine.child.kill('SIGKILL');
  const status = await engine.ended;
  if (status !== 'SIGKILL') throw new Error(`The engine had ended by itself, with ${status}`);
  if (++killed % 20 === 0) console.log(`${killed} kills`);
  if ((await plant.ask('mark')) > 0) met.withValvesOpen++;
}

/** The renames of a set take a few milliseconds, which a moment that is picked blindly would hardly ever hit. */
async function amongRenames() {
  const folder = existsSync(SORTED) && moments.next() < 0.5 ? SORTED : SET;
  let renames = Math.ceil(moments.between(0, 10));
  const watcher = watch(folder);
  const reached = new Promise((resolve) =>
    watcher.on('change', (_, name) => name.endsWith('.spec1') && --renames <= 0 && resolve()),
  );
  await Promise.race([reached, pause(MAX_WAIT_FOR_SET_MS)]);
  watcher.close();
}

async function killAtWork(engine) {
  const before = new Set(partialFiles(site.work));
  const clients = await Promise.all(users.map(() => connect(site)));
  const working = users.map(async (user, index) => {
    try {
      for (;;) await user(clients[index].run);
    } catch (error) {
      if (!engine.child.killed) found(REFUSALS, [error.message]);
    }
  });
  // Clocks are no guide on a slow machine, so the first life lasts until there is something of each kind to lose.
  for (let waits = 0; waits < 600 && killed === 0 && !ledger.hasSomeOfEach(); waits++) await pause(100);
  await (moments.next() < SHARE_AMONG_RENAMES ? amongRenames() : pause(moments.between(0, MAX_LIFE_MS)));
  await kill(engine);
  await Promise.all(working);
  if (partialFiles(site.work).some((name) => !before.has(name))) met.withPartialFiles++;
  if ([SET, SORTED].some((folder) => existsSync(`${folder}/.egam-lock`))) met.withSetsHalfMade++;
  for (const fault of faults) await FAULTS[fault]();
}

async function killWhileStarting() {
  const engine = startEngine(site);
  await pause(moments.between(0, startMs));
  await kill(engine);
  met.whileStarting++;
}

writePrograms(site);
wireSite(site, plant.port, { tables: acquisitionTables(ringRoot()) });
await killAtWork(await restart((run) => prepare(run, ledger).then(() => prepareAcquisition(run, ledger))));
while (killed < kills) {
  if (moments.next() < SHARE_WHILE_STARTING) await killWhileStarting();
  else await killAtWork(await restart(audit(false)));
}
await restart(async (run) => {
  await audit(true)(run);
  // A folder is cleared of what dead writers left when it is next written to.
  for (const folder of ['.', SET, SORTED]) await run(`CREATE SPECTRUM ${folder}/last`);
});

const some = { atLeast: 1 };
report('peer', [
  { measure: 'kills', ours: killed },
  { measure: 'kills during a start', ours: met.whileStarting },
  { measure: 'kills with valves open', ours: met.withValvesOpen },
  { measure: 'kills with a file half written', ours: met.withPartialFiles },
  { measure: 'kills with a set half in place', ours: met.withSetsHalfMade },
  { measure: 'changes cut short', ours: ledger.settings.cutShort + ledger.spectra.cutShort + ledger.sets.cutShort },
  {
    measure: 'commands and notes acknowledged',
    ours: [...ledger.entries.values()].reduce((a, b) => a + b, 0),
    target: some,
  },
  { measure: 'fill records shown', ours: ledger.fills.size, target: some },
  { measure: 'saves acknowledged', ours: ledger.spectra.acknowledged, target: some },
  { measure: 'saves of sets acknowledged', ours: ledger.sets.acknowledged, target: some },
  { measure: 'run files shown', ours: ledger.runsChecked, target: some },
  ...Object.entries(problems).map(([measure, lines]) => ({ measure, ours: lines.size, target: { atMost: 0 } })),
  { measure: 'partial files left', ours: partialFiles(site.work).length, target: { atMost: 0 } },
]);
process.exit();
