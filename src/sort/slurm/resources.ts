// What a task asks for when the user does not say.
import { sumOf } from '../../common/collections.js';
import { workingBytesFor } from '../counting/increments.js';
import type { Piece, SortPlan } from '../files/plan.js';
import { MAX_HELD_HITS } from '../hits/builder.js';
import { HIT_BYTES } from '../hits/hit-buffer.js';
import { bytesOfEach, bytesOfPasses, channelsIn } from '../items.js';
import type { Resources } from './job.js';
import { bytesIn } from './split.js';

export interface Wishes {
  partition?: string | undefined;
  account?: string | undefined;
  threads?: number | undefined;
  tasks?: number | undefined;
  minutes?: number | undefined;
  memoryMib?: number | undefined;
}

const MIB = 2 ** 20;
/** Enough for a disk that gives each task only 17 MB/s. */
const MINUTES = { toStart: 10, aGigabyte: 1, aGigabyteWithModule: 5 };
const MEMORY_MIB = { process: 512, thread: 64 };

export function resourcesFor(plan: SortPlan, tasks: readonly Piece[][], wishes: Wishes): Resources {
  const hasModule = plan.program.module !== null;
  // A module sorts on one thread.
  const cpus = hasModule ? 1 : (wishes.threads ?? 1);
  const gigabytes = tasks.reduce((most, pieces) => Math.max(most, bytesIn(pieces)), 0) / 1e9;
  const minutes =
    MINUTES.toStart + Math.round(gigabytes * (hasModule ? MINUTES.aGigabyteWithModule : MINUTES.aGigabyte));
  return {
    partition: wishes.partition,
    account: wishes.account,
    cpus,
    minutes: wishes.minutes ?? minutes,
    memoryMib: wishes.memoryMib ?? memoryMibFor(plan, cpus),
    estimated: (['minutes', 'memoryMib'] as const).filter((limit) => wishes[limit] === undefined),
  };
}

function memoryMibFor({ program: { spectra }, runs }: SortPlan, threads: number): number {
  // The part that is written may be as large as the counts.
  const counts = 2 * sumOf(spectra.map((each) => each.items.length * (bytesOfEach(each) + bytesOfPasses(each))));
  const working = sumOf(spectra.map((each) => each.passes * workingBytesFor(channelsIn(each) * each.items.length)));
  const held = runs.some(({ clock }) => clock) ? MAX_HELD_HITS * HIT_BYTES : 0;
  return MEMORY_MIB.process + threads * MEMORY_MIB.thread + Math.ceil((counts + threads * working + held) / MIB);
}
