import { createHash } from 'node:crypto';
import { describeError, orUndefined } from '../../common/errors.js';
import { endUse, markInUse } from '../../common/in-use.js';
import type { TaskControl } from '../../common/task.js';
import { readTextFile } from '../../common/text-file.js';
import type { FilterTarget } from '../../sort/filter-file.js';
import type { GeneratorOptions } from '../../sort/generator/index.js';
import type { Program } from '../../sort/program/program.js';
import { allocateSample, type HitSample } from '../../sort/sample.js';
import type { SortStatistics } from '../../sort/statistics.js';
import type { LiveDirectory } from '../../spectra/database/live.js';
import type { Item } from '../../spectra/items.js';
import { inTurns } from '../../spectra/turns.js';
import type { Exposure, NamedItems } from './live-copy.js';
import { LiveItems } from './live-items.js';
import { Rate } from './rates.js';
import type { ServiceClient } from './service-client.js';
import type { ServicePool } from './service-pool.js';
import type { Boundary } from './services/follower.js';
import type { SorterStatus } from './services/sorter.js';
import { addStatistics, NO_STATISTICS, type SortProgress } from './totals.js';

const HEAD_START_SHARES = [0.7, 0.1, 0.1, 0.1];

export interface SortOwner {
  live: LiveDirectory;
  services: ServicePool;
  /** The site's time, as the log gives it. */
  timeText: (agoS: number) => string;
  onProgress: (sort: LiveSort, progress: SortProgress) => void;
}

const NO_EXPOSURE: Exposure = { measured: null, realTimeS: 0 };

/** One program and its spectra, through any number of starts and stops. */
export class LiveSort {
  readonly items: LiveItems;
  readonly fingerprint: string;
  readonly eventRate = new Rate();
  readonly sample: HitSample | undefined;
  /** Since the spectra were last empty. */
  statistics = NO_STATISTICS;
  exposure = NO_EXPOSURE;
  /** By stream. */
  readonly rings = new Map<number, { waiting: number; missed: number }>();
  /** Why it stopped by itself. */
  failure: string | undefined;
  #client: ServiceClient<'sorter'> | undefined;
  #filter: FilterTarget | undefined;
  #earlier = NO_STATISTICS;
  #earlierRealTimeS = 0;
  #clearings = 0;
  readonly #missedByClient = new Map<number, number>();

  constructor(
    readonly program: Program,
    private readonly owner: SortOwner,
    /** The file that PROGRAM was given, or null for the site's own program. */
    readonly path: string | null = null,
  ) {
    this.items = new LiveItems(program, owner.live);
    this.sample = allocateSample(program);
    this.fingerprint = fingerprintOf(program);
  }

  get running(): boolean {
    return this.#client?.ended === false;
  }

  /** Adds to the counts that are there. If it cannot start, it throws and stays as it was. */
  async start(filter?: FilterTarget): Promise<void> {
    const { items, sample } = this;
    const { services } = this.owner;
    this.#followGates();
    [this.#earlier, this.#earlierRealTimeS, this.#clearings] = [this.statistics, this.exposure.realTimeS, 0];
    this.#missedByClient.clear();
    const client = services.launch('sorter', {
      onStatus: (status, atMs) => this.#absorb(status, atMs),
      onFailure: (cause) => this.#fail(cause),
    });
    const { program, planned, byAddress } = items;
    if (filter) markInUse(filter.path, 'is being written by the sort: STOP closes it');
    this.#filter = filter;
    await client
      .openWith(
        client.call('open', {
          program,
          items: planned,
          byAddress,
          rings: services.rings,
          place: client.place,
          filter,
          sample,
        }),
      )
      .catch((error: unknown) => {
        this.#interrupt();
        throw error;
      });
    [this.#client, this.failure] = [client, undefined];
  }

  /** Takes up the spectra, gates and totals that the same program had before a restart. */
  async restore(items: NamedItems, statistics: SortStatistics, exposure: Exposure): Promise<void> {
    await inTurns(this.items.restoring(items));
    this.statistics = { ...NO_STATISTICS, ...statistics, stopped: null };
    this.exposure = exposure;
  }

  async headStart(events: number, simulated: GeneratorOptions): Promise<void> {
    // Faults begin part of the way through, so that the detectors have a past to be judged against.
    for (const [stage, share] of HEAD_START_SHARES.entries()) {
      await this.#client?.call(
        'headStart',
        share * events,
        stage === 0 ? { ...simulated, dead: [], noisy: [], wide: simulated.noisy } : simulated,
        stage,
      );
    }
    this.#interrupt();
  }

  /** Also dismisses a failure. */
  async stop(): Promise<void> {
    try {
      await this.#client?.close();
    } finally {
      this.#interrupt();
      this.failure = undefined;
    }
  }

  async clear(): Promise<void> {
    if (this.running) {
      this.#followGates();
      await this.#client?.call('clear');
    } else {
      this.items.zero();
      this.#forget();
      this.statistics = {
        ...NO_STATISTICS,
        detectors: this.statistics.detectors.map((each) => ({ ...each, count: 0 })),
      };
    }
  }

  /** Resolves when the items hold every block that has come so far. */
  async catchUp(): Promise<void> {
    this.#followGates();
    // The spectra are worth saving even if the sorter fails just now.
    if (this.running) await this.#client?.call('catchUp').catch(() => undefined);
  }

  /** The steps of a change of run. A sorter that fails in one has its own alarm, and the run must still change. */
  async hold(): Promise<void> {
    if (this.running) await this.#client?.call('hold').catch(() => undefined);
  }

  async endRun(boundary: Boundary | undefined): Promise<void> {
    if (this.running) await this.#client?.call('endRun', boundary).catch(() => undefined);
  }

  async release(): Promise<void> {
    if (this.running) await this.#client?.call('release').catch(() => undefined);
  }

  /** Copies of the items, whose spectra say when they began and how long they have counted. */
  async snapshots(control?: TaskControl): Promise<[name: string, item: Item][]> {
    const { measured, realTimeS } = this.exposure;
    const times = { measured, realTimeS: Math.round(100 * realTimeS) / 100 || null };
    const copies = await inTurns(this.items.snapshots(), control);
    return copies.map(([name, item]) => [name, item.type === 'spectrum' ? { ...item, ...times } : item]);
  }

  #absorb(status: SorterStatus, atMs: number | undefined): void {
    const { statistics, rings, byAddress, clearings, progress } = status;
    if (clearings !== this.#clearings) this.#forget();
    this.#clearings = clearings;
    this.statistics = addStatistics(this.#earlier, statistics);
    this.items.update(this.statistics.scalers, byAddress);
    const realTimeS = this.#earlierRealTimeS + status.realTimeS;
    const measured = this.exposure.measured ?? (this.statistics.events > 0 ? this.owner.timeText(realTimeS) : null);
    this.exposure = { measured, realTimeS };
    this.owner.onProgress(this, progress);
    for (const { stream, waiting, missed } of rings) {
      const newly = missed - (this.#missedByClient.get(stream) ?? 0);
      this.#missedByClient.set(stream, missed);
      this.rings.set(stream, { waiting, missed: (this.rings.get(stream)?.missed ?? 0) + newly });
    }
    if (atMs === undefined) return;
    this.eventRate.add(this.statistics.events, atMs);
    if (statistics.stopped === null) this.#followGates();
    else void this.#endForModule(statistics.stopped);
  }

  #followGates(): void {
    for (const [name, window] of this.items.takeEditedGates()) {
      this.owner.services.log(`Gate ${name} of the sort has a new window`);
      if (!this.running) continue;
      this.#client?.call('setGate', name, window).catch((error: unknown) => {
        this.owner.services.log(`Gate ${name} keeps its old window: ${describeError(error)}`);
      });
    }
  }

  async #endForModule(cause: string): Promise<void> {
    await this.#client?.close().catch(() => undefined);
    this.#fail(cause);
  }

  #fail(cause: string): void {
    this.failure = cause;
    this.#interrupt();
    this.owner.services.onChange();
  }

  #interrupt(): void {
    if (this.#filter && !this.running) endUse(this.#filter.path);
    this.eventRate.interrupt();
    for (const ring of this.rings.values()) ring.waiting = 0;
  }

  #forget(): void {
    [this.#earlier, this.#earlierRealTimeS, this.exposure] = [NO_STATISTICS, 0, NO_EXPOSURE];
    this.eventRate.interrupt();
    this.rings.clear();
  }
}

/** The same for two programs that count alike. A gate from a window record is saved as it stands, and so is left out. */
function fingerprintOf(program: Program): string {
  const gates = program.gates.map((gate) => ({ ...gate, window: gate.record === null ? gate.window : null }));
  const module = program.module === null ? '' : orUndefined(() => readTextFile(program.module ?? ''));
  return createHash('sha256')
    .update(JSON.stringify({ ...program, gates, module }))
    .digest('hex');
}
