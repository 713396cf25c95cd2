// SORT beside plain C, each a whole process that reads a run and saves its spectra.
// A larger size is the same file several times.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, linkSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/common/random.js';
import { openDatabase } from '../../dist/src/index.js';
import { wrapPayload } from '../../dist/src/spy/block.js';
import { besideBench, EGAM, peerInstalled, percentile, report, SCALE, scratch } from './harness.js';

const BLOCK_BYTES = 32768;
const DISTINCT_MB = 32;
const RUN_MB = 1024;
const ROUNDS = SCALE === 1 ? 5 : 1;
const folder = scratch();

/** Events of 1 to 7 detectors, each with an energy and a time. The energies are a falling continuum that overflows. */
function makeBlock(random, sequence) {
  const words = [];
  while (2 * words.length < BLOCK_BYTES - 100) {
    const fold = Math.floor(random.between(1, 8));
    words.push(0xffff, 4 + 8 * fold);
    for (let hit = 0; hit < fold; hit++) {
      const energy = Math.floor(4400 * (1 - Math.sqrt(random.next())));
      words.push(0x4200 + Math.floor(random.between(1, 55)), energy, Math.floor(random.between(0, 4096)), 0);
    }
  }
  const payload = Buffer.from(Uint16Array.from([...words, 0xffff, 0]).buffer).swap16();
  return wrapPayload(payload, { sequence, stream: 1, payloadOrder: 'big' }, BLOCK_BYTES);
}

const random = new Random(1);
const piece = Buffer.concat(
  Array.from({ length: (DISTINCT_MB * 2 ** 20) / BLOCK_BYTES }, (_, n) => makeBlock(random, n)),
);

function writeRepeated(bytes) {
  return (name, megabytes) => {
    for (let written = 0; written < megabytes * 2 ** 20; written += bytes.length)
      appendFileSync(join(folder, name), bytes);
  };
}

/** The same events as a digitiser's hits, each up to 200 ns after its event began, and not in order of time. */
function writeCompass(name, megabytes) {
  const hits = Buffer.alloc(20 * 2 ** 20);
  const times = new Float64Array(hits.length / 20);
  let eventPs = 0;
  for (let hit = 0; hit < times.length;) {
    eventPs += Math.round(random.between(2e6, 2e7));
    for (let fold = Math.floor(random.between(1, 8)); fold > 0 && hit < times.length; fold--, hit++) {
      times[hit] = eventPs + Math.round(random.between(0, 2e5));
      hits.writeUInt16LE(Math.floor(random.between(1, 55)), 20 * hit + 2);
      hits.writeUInt16LE(Math.floor(4400 * (1 - Math.sqrt(random.next()))), 20 * hit + 12);
      hits.writeUInt32LE(0x4000, 20 * hit + 16);
    }
  }
  writeFileSync(join(folder, name), Buffer.from([0xe5, 0xca]));
  for (let piece = 0; piece < megabytes / 20; piece++) {
    times.forEach((time, hit) => {
      const ps = time + piece * eventPs;
      hits.writeUInt32LE(ps % 2 ** 32, 20 * hit + 4);
      hits.writeUInt32LE(Math.floor(ps / 2 ** 32), 20 * hit + 8);
    });
    appendFileSync(join(folder, name), hits);
  }
}

const SINGLES = `version = 1
parameters.ge = { group = "1-54", item = 0 }
spectra.ge = { type = "singles", of = "ge", channels = 4096 }
`;
writeFileSync(join(folder, 'singles.toml'), SINGLES);
writeFileSync(join(folder, 'matrix.toml'), `${SINGLES}spectra.gg = { type = "symmetric", of = "ge", channels = 4096 }`);
const COMPASS = String(readFileSync(join(folder, 'matrix.toml'))).replace(
  'group = "1-54", item = 0',
  'group = 0, item = "1-54"',
);
writeFileSync(join(folder, 'compass.toml'), `${COMPASS}\nevents.window_ns = 500`);

/** Runs a command, with the times that the shell gives for it. */
function timed(...command) {
  const script = 'TIMEFORMAT="%R %U %S"; time "$@"';
  const options = { cwd: folder, encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } };
  const { stdout, stderr, status } = spawnSync('bash', ['-c', script, 'bash', ...command], options);
  assert.equal(status, 0, stderr + stdout);
  const [wallS, userS, systemS] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { wallS, cpuS: userS + systemS, peakMb: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024, stdout };
}

const PEAK = join(folder, 'peak.cjs');
writeFileSync(PEAK, "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));");

function copiesOf(run) {
  const names = Array.from({ length: SCALE }, (_, index) => `${run}${index}`);
  for (const name of names) if (!existsSync(join(folder, name))) linkSync(join(folder, run), join(folder, name));
  return names;
}

function sort(run, program) {
  rmSync(join(folder, 'out'), { recursive: true, force: true });
  const command = `SORT ${copiesOf(run).join(' ')}${program === 'real' ? '' : ` program=${program}.toml out=out`}`;
  return timed(process.execPath, '-r', PEAK, EGAM, 'exec', '--json', command);
}

async function checkEqual(own, other) {
  const [{ result }, peer] = [own, other].map(({ stdout }) => JSON.parse(stdout));
  const names = Object.keys(result.spectra);
  const database = openDatabase(join(folder, 'out'));
  const spectra = await Promise.all(names.map((name) => database.readSpectrum(name)));
  const peerCounts = new Uint32Array(Uint8Array.from(readFileSync(join(folder, 'peer.out'))).buffer);
  let start = 0;
  spectra.forEach(({ counts }, index) => {
    const channel = counts.findIndex((count, at) => count !== peerCounts[start + at]);
    const counted = `${counts[channel]} counts in channel ${channel}, and C has ${peerCounts[start + channel]}`;
    assert.equal(channel, -1, `${names[index]} has ${counted}`);
    start += counts.length;
  });
  assert.equal(start, peerCounts.length);
  const overflow = names.filter((name) => name !== 'gg').reduce((sum, name) => sum + result.spectra[name].overflow, 0);
  assert.deepEqual([result.events, overflow], [peer.events, peer.overflow]);
}

const compile = (name, source) => peerInstalled('a C compiler', 'cc', ['-O2', '-o', join(folder, name), source]);
const hasC = compile('peer', besideBench('sort-peer.c'));
const plainC = (program) => timed('./peer', program, 'peer.out', ...copiesOf('long'));
const CASES = [
  { program: 'singles', write: writeRepeated(piece), targets: [2, undefined] },
  { program: 'matrix', write: writeRepeated(piece), targets: [0.4, 0.8] },
  { program: 'compass', write: writeCompass, targets: [1, undefined] },
];

const SHARED = join(besideBench('.'), '..', '..', '..', 'shared', 'ebye');
if (existsSync(SHARED) && compile('yardstick', join(SHARED, 'yardstick.c'))) {
  CASES.unshift({
    program: 'real',
    write: writeRepeated(readFileSync(join(SHARED, 'R61_0.blocks000-063'))),
    targets: [1.1, 1.7],
    peer: () => timed('sh', '-c', 'for run; do ./yardstick "$run"; done', 'sh', ...copiesOf('long')),
    check: (own, peer) => assert.equal(JSON.parse(own.stdout).result.events, SCALE * parseInt(peer.stdout)),
  });
} else console.error('The real run is left out, since ../shared is not there.');

const rows = [];
for (const { program, write, targets, peer = plainC, check = checkEqual } of CASES) {
  for (const name of readdirSync(folder).filter((each) => /^(long|short)/.test(each))) rmSync(join(folder, name));
  write('long', RUN_MB);
  write('short', RUN_MB / 4);
  // Or else the first program to save would wait for the run to reach the disk.
  execFileSync('sync', ['long', 'short'], { cwd: folder });
  const [ours, peers] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(sort('long', program));
    if (hasC) peers.push(peer(program));
  }
  if (hasC) await check(ours[0], peers[0]);
  const median = (runs, field) =>
    percentile(
      runs.map((run) => run[field]),
      50,
    );
  const both = (field, ratioAtMost) => ({
    unit: 's',
    ours: median(ours, field),
    peer: median(peers, field),
    ...(ratioAtMost && { target: { ratioAtMost } }),
  });
  const peakMb = median(ours, 'peakMb');
  rows.push(
    { measure: `${program}, ${RUN_MB * SCALE} MB, elapsed`, ...both('wallS', targets[0]) },
    { measure: `${program}, processor`, ...both('cpuS', targets[1]) },
    { measure: `${program}, peak memory`, unit: 'MB', ours: peakMb },
    {
      measure: `${program}, memory over that for a quarter of the run`,
      ours: peakMb / sort('short', program).peakMb,
      target: { atMost: 1.1 },
    },
  );
}
report('C', rows);
