// The live sort at full speed, with and without the watch on its data. The two take turns of a second on one thread, so
// the watch is charged with all its work, although the engine does most of that beside the sorter.
import { DataWatch } from '../../dist/src/engine/acquisition/watch/data-watch.js';
import { DetectorWatch } from '../../dist/src/engine/acquisition/watch/detector-watch.js';
import { DiskWatch } from '../../dist/src/engine/acquisition/watch/disk.js';
import { NO_LOSSES } from '../../dist/src/engine/acquisition/watch/losses.js';
import { EventGenerator } from '../../dist/src/sort/generator/index.js';
import { allocateItems } from '../../dist/src/sort/items.js';
import { readProgram, shippedProgram } from '../../dist/src/sort/program/read.js';
import { allocateSample, Sampler } from '../../dist/src/sort/sample.js';
import { StreamSorter } from '../../dist/src/sort/stream-sorter.js';
import { percentile, report, SCALE } from './harness.js';

const TURNS = 40 * SCALE;
const generator = new EventGenerator(1);
const blocks = Array.from({ length: 256 }, () => generator.nextPayload(65_512));
const program = await readProgram(shippedProgram('egam2'), { window: () => Promise.resolve(undefined) });

const sample = allocateSample(program);
const sampler = new Sampler(sample);
const numbers = program.parameters[0].detectors;
const detectors = new DetectorWatch('ge', numbers, console.log);
const data = new DataWatch(
  { timeOfDay: () => '', inherited: [], isAcknowledged: () => false },
  new DiskWatch(0, () => Infinity),
);
let earlierHits = numbers.map(() => 0);

function watch(sorter, blockCount, events) {
  const totals = sorter.statistics().detectors.map(({ count }) => count);
  const hits = totals.map((count, member) => count - earlierHits[member]);
  earlierHits = totals;
  detectors.add({ hits, blocks: blockCount, seconds: 1 }, sample, () => false);
  const situation = { recording: 'on', source: 'listening', isExplained: () => false };
  data.observe({ seconds: 1, blocks: blockCount, bytes: 0, events, losses: NO_LOSSES, ...situation }, detectors);
  sampler.renew();
}

/** Events a second. */
function turn(sorter, afterwards) {
  const [startMs, before] = [performance.now(), sorter.statistics().events];
  let count = 0;
  while (performance.now() - startMs < 1000) sorter.sortBlock(blocks[count++ % blocks.length], 'big');
  sorter.flush();
  const events = sorter.statistics().events - before;
  afterwards?.(sorter, count, events);
  return (1000 * events) / (performance.now() - startMs);
}

const open = (options) => StreamSorter.open(program, allocateItems(program, { shared: true }), options);
const [watched, bare] = [await open({ sampler }), await open({})];
const turns = Array.from({ length: TURNS }, () => [turn(watched, watch), turn(bare)]);
if (detectors.states().some(({ lines }) => lines !== 'ok')) throw new Error('The lines were not being watched');
const mean = (side) => turns.reduce((sum, rates) => sum + rates[side], 0) / TURNS / 1e6;
const worst = percentile(
  turns.map(([ours, peer]) => ours / peer),
  10,
);
report('unwatched', [
  {
    measure: 'live sort with egam2',
    unit: 'million events/s',
    ours: mean(0),
    peer: mean(1),
    target: { ratioAtLeast: 0.95 },
  },
  { measure: 'ratio in the worst tenth of the seconds', ours: worst },
]);
