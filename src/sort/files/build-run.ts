import { at } from '../../common/collections.js';
import { type EventBuilder, MAX_HELD_HITS } from '../hits/builder.js';
import { PAGE_HITS } from '../hits/held-hits.js';
import type { FileFacts, HitReader } from '../hits/hit-reader.js';
import type { Lane } from '../hits/lane.js';
import { BlockReader } from './block-reader.js';
import type { SortPlan } from './plan.js';
import { openHits, type SortFile } from './probe.js';
import { noteIgnored, noteSkipped, type Reading } from './reading.js';

/** So many hits are held back at first, which is 8 MiB. */
export const USUAL_HELD_HITS = 2 ** 19;
/** So few hits that come too late are strays, and not worth sorting again for. */
const STRAYS = { always: 8, share: 1e-6 };

export interface RunJob {
  plan: SortPlan;
  run: number;
  builder: EventBuilder;
  heldHits: number;
  reading: Reading;
  /** Is told how many more bytes have been read, and gives false to stop the run. */
  goOn: (bytes: number, file: string) => boolean;
}

interface Source {
  lane: Lane;
  /** Those that have not been opened. */
  files: SortFile[];
  name: string;
  reader: HitReader | undefined;
  bytesRead: number;
  /** Where its clock stands, which is unknown until it has been read. */
  time: bigint | undefined;
  state: 'reading' | 'at a restart' | 'ended';
}

/**
 * Reads the lanes of a run in step, always the one that is furthest behind, and has their events built. If that proves to
 * need more hits held back, it gives up and says how many.
 */
export async function buildRun(job: RunJob): Promise<number | undefined> {
  const { plan, run, builder, heldHits, reading, goOn } = job;
  const { clock, lanes, startsAtZero } = at(plan.runs, run);
  if (!clock) throw new Error('Eurogam events need no building');
  builder.begin(clock, startsAtZero ? 0n : undefined);
  const sources = lanes.map((files): Source => ({
    lane: builder.newLane(),
    files: [...files],
    name: '',
    reader: undefined,
    bytesRead: 0,
    time: undefined,
    state: 'reading',
  }));
  let [facts, hitsRead]: [FileFacts, number] = [{}, 0];

  const openNext = async (source: Source): Promise<boolean> => {
    const [{ reader: earlier }, file] = [source, source.files.shift()];
    if (earlier) {
      source.reader = undefined;
      earlier.close();
      noteIgnored(reading, earlier.ignored);
      if (earlier instanceof BlockReader) reading.blocks += earlier.blocks;
      facts = { ...earlier.facts };
    }
    if (!file) return false;
    [source.name, source.bytesRead] = [file.name, 0];
    source.reader = await openHits(
      file,
      plan.program.timing,
      (skipped) => noteSkipped(reading, run, file.name, skipped),
      earlier,
    );
    return true;
  };

  try {
    for (let source; (source = nextOf(sources, builder));) {
      const { lane } = source;
      const before = lane.hits.count;
      let hasMore = true;
      while (hasMore && lane.hits.room > PAGE_HITS / 2 && !source.reader?.read(lane.hits))
        hasMore = await openNext(source);
      hitsRead += lane.hits.count - before;
      source.state = lane.pass(!hasMore) ? 'at a restart' : hasMore ? 'reading' : 'ended';
      if (sources.length > 1) source.time = lane.latest?.middle;
      if (sources.every(({ time, state }) => time !== undefined || state !== 'reading' || sources.length === 1))
        builder.releaseAllBut(heldHits + 2 * PAGE_HITS * lanes.length);
      const { shortfall } = builder;
      if (shortfall.hits > STRAYS.always + STRAYS.share * hitsRead && heldHits < MAX_HELD_HITS)
        return Math.min(MAX_HELD_HITS, Math.max(4 * heldHits, Math.ceil(2 * (heldHits + shortfall.heldHits))));
      const bytesRead = source.reader?.bytesRead ?? source.bytesRead;
      if (!goOn(bytesRead - source.bytesRead, source.name)) break;
      source.bytesRead = bytesRead;
    }
    builder.end();
    reading.runs.push({ run, counts: builder.takeCounts(), seconds: builder.seconds, facts });
    return undefined;
  } finally {
    for (const { reader } of sources) reader?.close();
  }
}

/** A lane whose clock has started again waits until the others have come to the end of the old one. */
function nextOf(sources: readonly Source[], builder: EventBuilder): Source | undefined {
  let next: Source | undefined;
  for (const source of sources) {
    if (source.state !== 'reading') continue;
    if (source.time === undefined) return source;
    if (next?.time === undefined || source.time < next.time) next = source;
  }
  const waiting = sources.filter(({ state }) => state === 'at a restart');
  if (next || waiting.length === 0) return next;
  builder.restart();
  for (const source of waiting) [source.state, source.time] = ['reading', undefined];
  return waiting[0];
}
