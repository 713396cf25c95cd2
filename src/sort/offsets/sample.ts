// The first hits of a run, as a list of times for each channel.
import { at } from '../../common/collections.js';
import { Random } from '../../common/random.js';
import type { Progress } from '../../common/task.js';
import { counted } from '../../common/words.js';
import { ITEM_BITS, ITEM_MASK } from '../address.js';
import { buildRun } from '../files/build-run.js';
import type { SortPlan } from '../files/plan.js';
import { newReading } from '../files/reading.js';
import { EventBuilder, MAX_HELD_HITS } from '../hits/builder.js';
import type { DataClock } from '../hits/clock.js';
import { HIT_WORDS, HitBuffer } from '../hits/hit-buffer.js';
import { PAGE_HITS } from '../hits/held-hits.js';
import { Kernels } from '../kernels.js';
import type { Timing } from '../program/program.js';
import { FIRST_ASIC_GROUP } from '../tdr/items.js';
import { spreadOverSteps } from './clock-steps.js';
import type { Times } from './times.js';

export const MAX_SAMPLE_HITS = 2 ** 22;
/** About a day. Further from the middle of the sample, a number would hold a time to no better than 16 ps. */
const FURTHEST_PS = 1e17;

export interface Channel extends Times {
  group: number;
  /** Null in TDR data, where it holds only flags. */
  item: number | null;
}

export interface Sample {
  /** In order of address. */
  channels: Channel[];
  hits: number;
  isWholeRun: boolean;
  restarts: number;
  damagedPlaces: number;
}

/** Keeps the hits in order of time, and notes where the clock started again. */
class Collector extends EventBuilder {
  hitsRead = 0;
  readonly restartsAt: number[] = [];

  constructor(
    timing: Timing,
    private readonly kept: HitBuffer,
  ) {
    super(new Kernels(), timing, ({ hits, hitCount }) => kept.take(hits, 0, hitCount));
  }

  override add(hitsAt: number, count: number): void {
    this.hitsRead += count;
    super.add(hitsAt, count);
  }

  override restart(): void {
    super.restart();
    this.restartsAt.push(this.kept.count);
  }
}

/** Reads the plan's first run. If its clock starts again the offsets may change, so only the longest stretch is kept. */
export async function readSample(plan: SortPlan, clock: DataClock, progress: Progress): Promise<Sample> {
  const kept = HitBuffer.holding(MAX_SAMPLE_HITS + PAGE_HITS);
  const [builder, reading] = [new Collector(plan.program.timing, kept), newReading()];
  const goOn = (_: number, file: string): boolean => {
    progress(`Reading ${file}: ${counted(builder.hitsRead, 'hit')}`);
    return builder.hitsRead < MAX_SAMPLE_HITS;
  };
  await buildRun({ plan, run: 0, builder, heldHits: MAX_HELD_HITS, reading, goOn });
  const ends = [...builder.restartsAt, kept.count];
  const stretches = ends.map((to, index) => ({ from: ends[index - 1] ?? 0, to }));
  const { from, to } = stretches.reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
  return {
    channels: byChannel(kept, from, to, clock),
    hits: to - from,
    isWholeRun: builder.hitsRead < MAX_SAMPLE_HITS,
    restarts: builder.restartsAt.length,
    damagedPlaces: reading.damagedPlaces,
  };
}

function byChannel(hits: HitBuffer, from: number, to: number, { isTdr, tickPs }: DataClock): Channel[] {
  const hasItems = (address: number): boolean => !isTdr || address >> ITEM_BITS >= FIRST_ASIC_GROUP;
  const keyOf = (hit: number): number => hits.addressAt(hit) & (hasItems(hits.addressAt(hit)) ? ~0 : ~ITEM_MASK);
  const lists = new Map<number, { count: number; ticks: Float64Array }>();
  const none = new Float64Array(0);
  for (let hit = from; hit < to; hit++) {
    const list = lists.get(keyOf(hit));
    if (list) list.count++;
    else lists.set(keyOf(hit), { count: 1, ticks: none });
  }
  for (const list of lists.values()) [list.ticks, list.count] = [new Float64Array(list.count), 0];
  const { words } = hits;
  const middle = ((from + to) >> 1) * HIT_WORDS;
  const [low, high] = [at(words, middle) >>> 0, at(words, middle + 1)];
  for (let hit = from; hit < to; hit++) {
    const [list, place] = [lists.get(keyOf(hit)), hit * HIT_WORDS];
    const tick = ((words[place + 1] ?? 0) - high) * 2 ** 32 + (((words[place] ?? 0) >>> 0) - low);
    // A clock that has stuck, or a hit of several items, would otherwise make a peak out of one moment.
    if (list && Math.abs(tick * tickPs) < FURTHEST_PS && tick !== list.ticks[list.count - 1])
      list.ticks[list.count++] = tick;
  }
  const random = new Random(1);
  return [...lists]
    .sort(([a], [b]) => a - b)
    .map(([address, { ticks, count }]) => ({
      group: address >> ITEM_BITS,
      item: hasItems(address) ? address & ITEM_MASK : null,
      ...spreadOverSteps(ticks.subarray(0, count), tickPs, random),
    }));
}
