// One thread's share of an offline sort.
import type { Progress } from '../common/task.js';
import { counted } from '../common/words.js';
import { RunFile } from '../spy/run-file.js';
import type { FilterTarget } from './filter-file.js';
import { allocateItems, type SortItems } from './items.js';
import type { Program } from './program/program.js';
import { Sorter } from './sorter.js';
import type { SortStatistics } from './statistics.js';
import type { DamageReport } from './summary.js';

export interface Run {
  /** What the results and messages call it. */
  name: string;
  path: string;
}

export interface ShareJob {
  /** With their sizes at the start, so that all threads stop at one place in a file that is growing. */
  runs: (Run & { bytes: number })[];
  program: Program;
  filter: FilterTarget | undefined;
  thread: number;
  /** Shared. For each run, how many lots of its blocks have been taken. */
  lotsTaken: Int32Array;
  /** Shared. For each thread, the events that it has sorted. */
  eventsSorted: Float64Array;
}

export interface Share {
  statistics: SortStatistics;
  kept: number;
  items: SortItems;
  damage: (DamageReport & { run: number })[];
}

export const MAX_DAMAGE_REPORTS = 5;
const BLOCKS_A_LOT = 128;

/** Every thread reads every block, so all agree on where the blocks are. The first to come to a lot sorts it. */
export async function sortShare(job: ShareJob, progress: Progress): Promise<Share> {
  const { runs, program, filter, thread, lotsTaken, eventsSorted } = job;
  // Shared memory goes back to the caller's thread without being copied.
  const sorter = await Sorter.open(program, allocateItems(program, { shared: true }), { filter, watched: false });
  const totalBytes = runs.reduce((sum, { bytes }) => sum + bytes, 0);
  const damage: Share['damage'] = [];
  let earlierBytes = 0;

  const sortFile = (file: RunFile, run: number, name: string, bytes: number): void => {
    let ordinal = 0;
    let mine = false;
    for (const piece of file.read()) {
      const { offset } = piece;
      if (sorter.stopped !== null || offset >= bytes) break;
      const lot = ordinal++ / BLOCKS_A_LOT;
      if (Number.isInteger(lot)) mine = Atomics.compareExchange(lotsTaken, run, lot, lot + 1) === lot;
      if (!mine) continue;
      const blocks = piece.kind === 'damage' ? piece.blocks : 1;
      if (piece.kind === 'damage') sorter.skipBlocks(blocks);
      const cause = piece.kind === 'damage' ? piece.cause : sorter.sortBlock(piece.payload, piece.header.payloadOrder);
      if (cause !== undefined && damage.length < MAX_DAMAGE_REPORTS)
        damage.push({ run, file: name, offset, blocks, cause });
      eventsSorted[thread] = sorter.events;
      // A module can be slow, and otherwise a word a lot is plenty.
      if (!Number.isInteger(lot) && program.module === null) continue;
      const percent = Math.min(99, Math.floor((100 * (earlierBytes + offset)) / totalBytes));
      progress(
        `Sorting ${name}: ${percent}%, ${counted(
          eventsSorted.reduce((sum, each) => sum + each),
          'event',
        )}`,
      );
    }
    sorter.endRun();
    earlierBytes += bytes;
  };
  try {
    runs.forEach((run, index) => withRunFile(run, (file) => sortFile(file, index, run.name, run.bytes)));
  } finally {
    sorter.finish();
  }
  return { items: sorter.results(), statistics: sorter.statistics(), kept: sorter.kept, damage };
}

export function withRunFile<T>({ path, name }: Run, use: (file: RunFile) => T): T {
  const file = new RunFile(path, name);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
