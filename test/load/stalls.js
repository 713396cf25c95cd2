// One login types without a pause while another gives the heaviest commands, one after the other. Each echo is timed.
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { hashPassword, Users } from '../../dist/src/access/users.js';
import { freePort } from '../../dist/src/autofill/plant/server.js';
import { percentile, report } from '../bench/harness.js';
import { openViewer } from '../bench/terminal/viewer.js';
import { readOptions } from './options.js';
import { connect, putAhead, startEngine, startPlant } from './processes.js';
import { footprintOf } from './shift/footprint.js';
import { ringRoot } from './shift/stream.js';
import { KEYS, LEAD, RUB_OUT } from './shift/terminals.js';
import { makeSite, wireSite } from './site.js';
import { heavyCommands } from './stalls/commands.js';

const GAP_MS = 20;
const MAX_DRAWING_MS = 60_000;
const SIZE = { columns: 80, rows: 24 };

const { scale } = readOptions({ scale: 1 }, []);
const maxWaitMs = 60_000 * Math.max(1, scale);
const site = makeSite(0.5);
const plant = await startPlant(site, [1000, 2500], 1);
const port = await freePort();
wireSite(site, plant.port, { tables: `[ssh]\nport = ${port}` });
new Users(join(site.work, 'users')).save([{ name: 'crew', group: 1, hash: hashPassword('crew', 4), keys: [] }]);
// The rings' place is in memory, and so is another disk.
const commands = await heavyCommands(scale, dirname(ringRoot()));
const engine = startEngine(site);
await engine.ready;
putAhead(process);
const { run } = await connect(site, undefined, maxWaitMs);
const [typist, other] = [await logIn(), await logIn()];
await typist.answerMs(LEAD + KEYS[0], KEYS[0]);

async function logIn() {
  const viewer = await openViewer(port, SIZE);
  await viewer.answerMs('', 'working');
  return viewer;
}

/** A key that is held up stands for all that would have been typed meanwhile, or a long stall would count only once. */
function withHeldUp(ms) {
  return Array.from({ length: Math.ceil(ms / GAP_MS) }, (_, count) => ms - count * GAP_MS);
}

let typed = 0;
async function echoesDuring(work) {
  let [ended, echoesMs, residentMb] = [false, [], 0];
  const working = work().finally(() => (ended = true));
  working.catch(() => {});
  while (!ended) {
    const key = KEYS[++typed % 2];
    echoesMs = echoesMs.concat(withHeldUp(await typist.answerMs(RUB_OUT.repeat(2) + LEAD + key, key, maxWaitMs)));
    residentMb = Math.max(residentMb, footprintOf(engine.child.pid).residentMb);
    await pause(GAP_MS);
  }
  await working;
  return { echoesMs, residentMb };
}

/** A report stays on the screen for some ticks of its clock. */
async function onScreen(line, answer) {
  await other.answerMs(` ${line}\r`, answer, MAX_DRAWING_MS);
  await pause(2500 * Math.min(1, scale));
}

const rows = [];
let [failed, residentMb] = [0, 0];
for (const { line, answer } of commands) {
  const name = `${line.replace(/ \/\S+/, ' (other disk)')}${answer ? ', on a screen' : ''}`;
  console.log(name);
  try {
    const during = await echoesDuring(() => (answer ? onScreen(line, answer) : run(line)));
    residentMb = Math.max(residentMb, during.residentMb);
    rows.push({ measure: `${name}: p99`, unit: 'ms', ours: percentile(during.echoesMs, 99), target: { atMost: 100 } });
  } catch (error) {
    failed++;
    console.log(`${name} failed: ${error.message}`);
  }
}
report('peer', [
  ...rows,
  { measure: 'keys timed', ours: typed },
  { measure: 'resident memory, most', unit: 'MB', ours: residentMb },
  { measure: 'commands that failed', ours: failed, target: { atMost: 0 } },
]);
process.exit();
