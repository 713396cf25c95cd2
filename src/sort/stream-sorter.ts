import type { ByteOrder } from '../spy/block.js';
import { kindOfBlock } from './block-kind.js';
import type { EventBatch } from './events.js';
import type { FilterTarget } from './filter-file.js';
import { NO_HITS } from './hits/hit-counts.js';
import { LiveBuilder } from './hits/live-builder.js';
import { allocateItems, type SortItems } from './items.js';
import { matchesFor } from './parameters.js';
import type { Program, Window } from './program/program.js';
import type { Sampler } from './sample.js';
import { Sorter } from './sorter.js';
import type { Hit, SortStatistics } from './statistics.js';

export interface StreamOptions {
  /** A new file, for the events that the module keeps. Without it they are kept nowhere. */
  filter?: FilterTarget | undefined;
  /** Is shown the hits of the detectors. */
  sampler?: Sampler | undefined;
}

const MAX_HITS_SHOWN = 256;

/** Sorts blocks as they come, into items that others may look at meanwhile. */
export class StreamSorter {
  readonly #detectors: readonly number[];
  readonly #detectorHits: Float64Array;
  #builder: LiveBuilder | undefined;
  #totals = { blocks: 0, badBlocks: 0 };
  #hasHadEurogam = false;
  #lastEvent: Hit[] | null = null;

  static async open(
    program: Program,
    items = allocateItems(program),
    { filter, sampler }: StreamOptions = {},
  ): Promise<StreamSorter> {
    for (const parameter of program.parameters) if (parameter.kind === 'matched') matchesFor(parameter, null);
    return new StreamSorter(await Sorter.open(program, items, { filter }), sampler);
  }

  private constructor(
    private readonly sorter: Sorter,
    private readonly sampler: Sampler | undefined,
  ) {
    const { detectors } = sorter.program;
    this.#detectors = detectors === null ? [] : sorter.columns.planOf(detectors).detectors;
    this.#detectorHits = new Float64Array(this.#detectors.length);
  }

  get program(): Program {
    return this.sorter.program;
  }

  /** Takes a payload without its header. A damaged one is counted, and the cause is given. */
  sortBlock(payload: Uint8Array, order: ByteOrder, stream = 1): string | undefined {
    if (this.sorter.stopped !== null) return undefined;
    const cause = this.#take(payload, order, stream);
    this.#totals[cause === undefined ? 'blocks' : 'badBlocks']++;
    return cause;
  }

  /** The next block of a stream does not follow on from the last. */
  interrupt(stream = 1): void {
    this.#builder?.interrupt(stream);
  }

  /** Tells it how much time has passed, since timestamped hits wait only so long for earlier ones. */
  wait(ms: number): void {
    this.#builder?.wait(ms);
  }

  /** Brings the items up to date. */
  flush(): void {
    this.sorter.complete();
  }

  /** Sorts the hits that were waiting for earlier ones, and forgets the clock. */
  endRun(): void {
    this.#builder?.endRun();
  }

  /** Ends the run, calls the module's `finish`, closes its filter file and flushes. */
  finish(): void {
    try {
      this.endRun();
    } finally {
      this.sorter.finishModule();
      this.flush();
    }
  }

  /** Zeroes the items and the statistics. */
  clear(): void {
    this.sorter.clear();
    this.#builder?.clearCounts();
    this.#detectorHits.fill(0);
    [this.#totals, this.#lastEvent] = [{ blocks: 0, badBlocks: 0 }, null];
  }

  setGate(name: string, window: Window): void {
    this.sorter.setGate(name, window);
  }

  /** The overflows are those as of the last flush. */
  statistics(): SortStatistics {
    const { events, spectra, scalers, stopped } = this.sorter;
    return {
      ...this.#totals,
      events,
      overflows: Object.fromEntries(spectra.flatMap((spectrum) => spectrum.overflowsByName())),
      saturated: spectra.flatMap((spectrum) => spectrum.saturatedNames()),
      hits: this.#builder?.counts ?? NO_HITS,
      scalers: Object.fromEntries(scalers.map(({ plan, value }) => [plan.name, value])),
      detectors: this.#detectors.map((detector, member) => ({ detector, count: this.#detectorHits[member] ?? 0 })),
      lastEvent: this.#lastEvent,
      stopped,
    };
  }

  results(): SortItems {
    return this.sorter.results();
  }

  #take(payload: Uint8Array, order: ByteOrder, stream: number): string | undefined {
    const { sorter } = this;
    const { timing } = sorter.program;
    // Once Eurogam blocks have come, one that looks like TDR items is a damaged one.
    const isEurogam = this.#hasHadEurogam && timing.table === null;
    const kind = kindOfBlock(payload, order, !isEurogam && !timing.needsWindow && timing.table === null);
    if (timing.table !== null && kind === 'eurogam')
      return 'it holds Eurogam events, and the program is for timestamped hits';
    if (timing.table !== null || kind === 'hits' || kind === 'tdr') {
      this.#builder ??= new LiveBuilder(sorter.kernels, timing, (events) =>
        this.#sort(() => sorter.sortEvents(events)),
      );
      return this.#builder.addBlock(payload, order, stream);
    }
    const cause = this.#sort(() => sorter.sortBlock(payload, order));
    this.#hasHadEurogam ||= kind === 'eurogam';
    return cause;
  }

  #sort<Result>(work: () => Result): Result {
    const { sorter } = this;
    const before = sorter.events;
    const result = work();
    if (sorter.events > before) this.#note(sorter.columns.batch);
    return result;
  }

  #note(batch: EventBatch): void {
    const { columns, program } = this.sorter;
    if (program.detectors !== null) {
      const hits = columns.parameter(program.detectors)();
      const [{ members, count }, tallies] = [hits, this.#detectorHits];
      for (let entry = 0; entry < count; entry++)
        tallies[members[entry] ?? 0] = (tallies[members[entry] ?? 0] ?? 0) + 1;
      this.sampler?.add(hits);
    }
    this.#lastEvent = batch.lastEvent(MAX_HITS_SHOWN);
  }
}
