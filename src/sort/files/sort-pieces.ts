// Sorts some pieces of a plan on the threads of this machine.
import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { at, clamp, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { type Progress, startTask } from '../../common/task.js';
import { type CubeTargets, startCube } from '../cube/writer.js';
import { workingBytesFor } from '../counting/increments.js';
import { countsFor } from '../counting/spectrum-counter.js';
import type { FilterTarget } from '../filter-file.js';
import { EventBuilder } from '../hits/builder.js';
import { HIT_BYTES } from '../hits/hit-buffer.js';
import { allocateItems, channelsIn, type SortItems } from '../items.js';
import { Kernels } from '../kernels.js';
import { Sorter } from '../sorter.js';
import { buildRun, USUAL_HELD_HITS } from './build-run.js';
import { allocateQueue } from './event-queue.js';
import { isDivisible, type Piece, type SortPlan } from './plan.js';
import { addReading, newReading, type Reading } from './reading.js';
import { HOLDS_TOO_FEW, RUNS_TO_BUILD, Share, type ShareJob } from './share.js';
import type { SharedPart } from './share-worker.js';

export interface PieceOptions {
  filter?: FilterTarget | undefined;
  cubes?: CubeTargets | undefined;
  /** Chosen to suit the machine and the work, unless it is given. */
  threads?: number | undefined;
}

/** A sorter that holds all that was counted, and has not been completed. */
export interface Counted {
  sorter: Sorter;
  reading: Reading;
}

/** Less than this is sorted before another thread has warmed up. */
const BYTES_A_THREAD = 2 ** 26;
/** The threads share the spectra, and together take no more than this besides. */
const MAX_WORKING_BYTES = 2 ** 31;
const THREAD_BYTES = 2 ** 25;
/** One thread builds events about as fast as so many others can sort them. */
const HELPERS_A_RUN = 3;

export function allocateCounts({ program }: SortPlan): { items: SortItems; shared: ShareJob['counts'] } {
  // Shared memory also goes back to the caller's thread without being copied.
  const items = allocateItems(program, { shared: true });
  return { items, shared: program.spectra.map((plan) => countsFor(plan, items)) };
}

export async function sortPieces(
  plan: SortPlan,
  pieces: readonly Piece[],
  options: PieceOptions,
  progress: Progress,
): Promise<Counted> {
  // A module must see each event once, so the disorder is measured before it sees any.
  const usual = plan.runs.map(() => USUAL_HELD_HITS);
  const hopeful =
    plan.program.module === null
      ? await sortOnThreads(plan, pieces, { ...options, heldHits: usual }, progress)
      : undefined;
  if (hopeful) return hopeful;
  const heldHits = await measureHolds(plan, pieces, progress);
  const counted = await sortOnThreads(plan, pieces, { ...options, heldHits }, progress);
  if (!counted) throw new UserError('A run changed while it was being sorted: sort it again');
  return counted;
}

/** For each run, how many hits must be held back. That depends on the run alone, and not on what is sorted with it. */
async function measureHolds(plan: SortPlan, pieces: readonly Piece[], progress: Progress): Promise<number[]> {
  const holds = plan.runs.map(() => USUAL_HELD_HITS);
  const goOn = (_: number, file: string): boolean => {
    progress(`Measuring the disorder in ${file}`);
    return true;
  };
  let builder: EventBuilder | undefined;
  for (const { run } of pieces.filter((piece) => at(plan.runs, piece.run).clock)) {
    for (;;) {
      builder ??= new EventBuilder(new Kernels(), plan.program.timing, () => undefined);
      const wanted = await buildRun({ plan, run, builder, heldHits: at(holds, run), reading: newReading(), goOn });
      if (wanted === undefined) break;
      holds[run] = wanted;
      builder.end();
    }
  }
  return holds;
}

/** Gives undefined if `heldHits` proves too few for a run. */
async function sortOnThreads(
  plan: SortPlan,
  pieces: readonly Piece[],
  options: PieceOptions & { heldHits: readonly number[] },
  progress: Progress,
): Promise<Counted | undefined> {
  const { filter, cubes, heldHits } = options;
  for (const target of cubes?.values() ?? []) startCube(target);
  // A module must see its events in order.
  const threads =
    plan.program.module === null
      ? (options.threads ??
        threadsFor(
          plan,
          pieces,
          heldHits.reduce((a, b) => Math.max(a, b), 0),
        ))
      : 1;
  const timedRuns = pieces.filter(({ run }) => at(plan.runs, run).clock).length;
  const { items, shared } = allocateCounts(plan);
  const job: Omit<ShareJob, 'thread'> = {
    plan,
    pieces,
    heldHits,
    counts: shared,
    cubes,
    lotsTaken: new Int32Array(new SharedArrayBuffer(4 * pieces.length)),
    state: new Int32Array(new SharedArrayBuffer(12)),
    bytesRead: new Float64Array(new SharedArrayBuffer(8 * threads)),
    eventsSorted: new Float64Array(new SharedArrayBuffer(8 * threads)),
    queue: allocateQueue(timedRuns > 0 ? threads - 1 : 0),
  };
  job.state[RUNS_TO_BUILD] = timedRuns;

  const stop = new AbortController();
  setMaxListeners(threads, stop.signal);
  try {
    // This thread's own share never pauses, so the others must have been started before it.
    const started = await Promise.all(
      Array.from({ length: threads - 1 }, (_, other) =>
        startTask<SharedPart>(
          workerFile('bundle/share-worker'),
          { ...job, thread: other + 1 },
          { signal: stop.signal, progress },
        ),
      ),
    );
    const others = Promise.all(started.map(({ output }) => output));
    let share: Share | undefined = undefined;
    others.catch(() => share?.stopAll());
    const sorter = await Sorter.open(plan.program, items, { filter, cubes, shared });
    share = new Share({ ...job, thread: 0 }, sorter, progress);
    await share.sort().finally(() => sorter.finishModule());
    // It adds its own waiting counts while the others add theirs.
    sorter.flush();
    const parts = await others;
    if (job.state[HOLDS_TOO_FEW] !== 0) return undefined;
    for (const { part } of parts) sorter.addPart(part);
    return {
      sorter,
      reading: [share.reading, ...parts.map(({ reading }) => reading)].reduce(addReading, newReading()),
    };
  } finally {
    stop.abort();
  }
}

function threadsFor({ program, runs }: SortPlan, pieces: readonly Piece[], heldHits: number): number {
  const spectra = program.spectra.map((plan) => plan.passes * workingBytesFor(channelsIn(plan) * plan.items.length));
  const isTimed = runs.some(({ clock }) => clock);
  const bytesEach = THREAD_BYTES + sumOf(spectra) + (isTimed ? heldHits * HIT_BYTES : 0);
  const useful = pieces.map(({ run, from, to }) => {
    const planned = at(runs, run);
    return Math.min(
      (to - from) / BYTES_A_THREAD,
      planned.clock ? 1 + HELPERS_A_RUN : isDivisible(planned) ? Infinity : 1,
    );
  });
  return clamp(Math.floor(Math.min(sumOf(useful), MAX_WORKING_BYTES / bytesEach)), 1, availableParallelism());
}
