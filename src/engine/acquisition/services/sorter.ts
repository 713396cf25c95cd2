import { setImmediate as nextTurn } from 'node:timers/promises';
import { sumOf } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { every } from '../../../common/timers.js';
import { SECOND_MS } from '../../../common/units.js';
import type { FilterTarget } from '../../../sort/filter-file.js';
import type { GeneratorOptions } from '../../../sort/generator/index.js';
import type { Program, SortItems, SortStatistics, Window } from '../../../sort/index.js';
import { type HitSample, Sampler } from '../../../sort/sample.js';
import { StreamSorter } from '../../../sort/stream-sorter.js';
import type { Spectrum } from '../../../spectra/items.js';
import { addStatistics, NO_STATISTICS, type SortProgress } from '../totals.js';
import { AddressMirror } from './address-mirror.js';
import { type Boundary, Follower, type RingPlan, type RingStatus } from './follower.js';
import type { Service, ServiceEnvironment } from './service.js';

export interface SorterPlan extends RingPlan {
  program: Program;
  items: SortItems;
  byAddress: Map<string, Spectrum>;
  filter: FilterTarget | undefined;
  sample: HitSample | undefined;
}

export interface SorterStatus {
  statistics: SortStatistics;
  rings: RingStatus[];
  /** Those that are new or have moved. */
  byAddress: Map<string, Spectrum> | undefined;
  /** How often it has been cleared, which tells a report from before a clearing from one after. */
  clearings: number;
  /** How long it has sorted since it started or was last cleared. */
  realTimeS: number;
  progress: SortProgress;
}

const HEAD_START = { seed: 1992, blockBytes: 65_536, eventsPerS: 3300 };

export class SorterService implements Service<SorterStatus> {
  #open: { sorter: StreamSorter; items: SortItems; follower: Follower; mirror: AddressMirror } | undefined;
  #clearings = 0;
  #closed = false;
  #sampler: Sampler | undefined;
  /** All that has been cleared away, so that progress can be told across a clearing. */
  #cleared = NO_STATISTICS;
  #reported = { totals: NO_STATISTICS, missed: 0, atMs: 0 };
  #clearedAtMs = 0;
  /** Set while it stands at the end of a run. */
  #endedAtMs: number | undefined;

  constructor(private readonly environment: ServiceEnvironment) {}

  async open({ program, items, byAddress, rings, place, filter, sample }: SorterPlan): Promise<void> {
    const { timers } = this.environment;
    const sampler = (this.#sampler = sample && new Sampler(sample));
    const sorter = await StreamSorter.open(program, items, { filter, sampler });
    const follower = new Follower({ rings, place }, this.environment, ({ payload, header, lost }, stream) => {
      if (lost > 0) sorter.interrupt(stream);
      sorter.sortBlock(payload, header.payloadOrder, stream);
    });
    every(timers, SECOND_MS, () => {
      sampler?.renew();
      try {
        if (!this.#closed) sorter.wait(SECOND_MS);
      } catch (error) {
        this.environment.fail(error);
      }
    });
    this.#clearedAtMs = this.#reported.atMs = timers.nowMs();
    this.#open = { sorter, items, follower, mirror: new AddressMirror(byAddress) };
  }

  /** Sorts simulated events, as if the run had begun some minutes ago. */
  async headStart(events: number, simulated: GeneratorOptions, stage: number): Promise<void> {
    const { EventGenerator } = await import('../../../sort/generator/index.js');
    const generator = new EventGenerator(HEAD_START.seed + stage, simulated);
    while (generator.events < events && !this.#closed) {
      const before = generator.events;
      this.#sampler?.renew();
      this.#open?.sorter.sortBlock(generator.nextPayload(HEAD_START.blockBytes), 'big');
      const pretendedMs = (SECOND_MS * (generator.events - before)) / HEAD_START.eventsPerS;
      this.#clearedAtMs -= pretendedMs;
      this.#reported.atMs -= pretendedMs;
      await nextTurn();
    }
  }

  setGate(name: string, window: Window): void {
    this.#open?.sorter.setGate(name, window);
  }

  /** Sorts what waits in the rings. The answer to any call brings the items up to date. */
  catchUp(): void {
    this.#open?.follower.drain();
  }

  /** Sorts no further for now, so that it cannot get ahead of the place where the recorder will end its file. */
  hold(): void {
    this.#open?.follower.hold();
  }

  /** Sorts the held blocks up to the end of a run, as SORT would sort its files. */
  endRun(boundary: Boundary | undefined): void {
    this.#open?.follower.takeUpTo(boundary);
    this.#open?.sorter.endRun();
    this.#endedAtMs = this.environment.timers.nowMs();
  }

  release(): void {
    this.#endedAtMs = undefined;
    this.#open?.follower.release();
  }

  /** Blocks that are held are sorted afterwards, at their release. */
  clear(): void {
    if (!this.#open) throw new UserError('The sort has not started yet');
    this.catchUp();
    this.#cleared = addStatistics(this.#cleared, this.#open.sorter.statistics());
    this.#open.sorter.clear();
    this.#open.mirror.clear();
    this.#clearings++;
    this.#clearedAtMs = this.#endedAtMs ?? this.environment.timers.nowMs();
  }

  status(): SorterStatus | undefined {
    if (!this.#open) return undefined;
    const { sorter, items, follower, mirror } = this.#open;
    sorter.flush();
    const byAddress = sorter.program.addresses ? mirror.update(sorter.results(), items) : undefined;
    const [statistics, rings, atMs] = [
      sorter.statistics(),
      follower.status(),
      this.#endedAtMs ?? this.environment.timers.nowMs(),
    ];
    const [totals, missed] = [addStatistics(this.#cleared, statistics), sumOf(rings.map((ring) => ring.missed))];
    const before = this.#reported;
    this.#reported = { totals, missed, atMs };
    const progress = {
      events: totals.events - before.totals.events,
      blocks: totals.blocks - before.totals.blocks,
      badBlocks: totals.badBlocks - before.totals.badBlocks,
      unplacedHits: totals.hits.unplaced - before.totals.hits.unplaced,
      missedBlocks: missed - before.missed,
      hits: totals.detectors.map(({ count }, member) => count - (before.totals.detectors[member]?.count ?? 0)),
      seconds: (atMs - before.atMs) / SECOND_MS,
    };
    const realTimeS = (atMs - this.#clearedAtMs) / SECOND_MS;
    return { statistics, rings, byAddress, clearings: this.#clearings, realTimeS, progress };
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.release();
      this.catchUp();
    } finally {
      this.#open?.follower.close();
      this.#open?.sorter.finish();
    }
  }
}
