import { Random } from '../../../common/random.js';
import { every } from '../../../common/timers.js';
import type { EventGenerator, GeneratorOptions } from '../../../sort/generator/index.js';
import type { ListFollower } from '../../../sort/follow/list-source.js';
import type { Timing } from '../../../sort/program/program.js';
import type { Calibration } from '../../../spectra/items.js';
import { HEADER_BYTES } from '../../../spy/block.js';
import { type FileHelp, type Spy, type SpyCounters, type SpySettings, startSpy } from '../../../spy/index.js';
import type { SourceState } from '../../../spy/sources/source.js';
import { type ReaderPlace, slowestReader } from './reader-places.js';
import type { Service, ServiceEnvironment } from './service.js';

export interface SpyStatus extends SpyCounters, SourceState {
  warnings: readonly string[];
  /** The source has no more to give. */
  ended: boolean;
  /** For the log, since the last report. */
  notes: string[];
  /** As the list-mode file that is being read states it. */
  calibration: Calibration | undefined;
  /** The last call of `hurry` could not give all that there was. */
  isBehind: boolean;
}

/** What a source of files must know of those who read the rings. */
export interface Readers {
  places: readonly ReaderPlace[];
  /** The stream for list-mode hits. */
  stream: number | undefined;
  timing: Timing | undefined;
}

/** About 3300 events a second. */
const SIMULATED = { seed: 1995, periodMs: 250, mostBytes: 16_384, leastShare: 0.8 };

export class SpyService implements Service<SpyStatus> {
  #spy: Spy | undefined;
  #lists: ListFollower | undefined;
  readonly #notes: string[] = [];
  #ended = false;
  #feed: { generator: EventGenerator; share: number } | undefined;
  #seed = SIMULATED.seed;

  constructor(private readonly environment: ServiceEnvironment) {}

  /** Lets readers take their places before the first block comes. */
  async makeRings(settings: SpySettings): Promise<void> {
    await (await startSpy({ ...settings, source: { kind: 'feed' } })).stop();
  }

  async listen(settings: SpySettings, simulated: GeneratorOptions, share: number, readers: Readers): Promise<void> {
    const { source } = settings;
    const help = source.kind === 'file' ? await this.#helpForFiles(readers, source.bytesPerSecond !== undefined) : {};
    const spy = await startSpy(settings, { onNote: (text) => this.#notes.push(text) }, help);
    this.#spy = settings.source.kind === 'feed' ? { ...spy, description: 'SIMULATED events' } : spy;
    spy.ended.then(() => (this.#ended = true), this.environment.fail);
    if (settings.source.kind !== 'feed') return;
    await this.simulate(simulated, share);
    const random = new Random(SIMULATED.seed);
    const roomBytes = Math.min(settings.blockBytes, SIMULATED.mostBytes) - HEADER_BYTES;
    let blocksDue = 0;
    every(this.environment.timers, SIMULATED.periodMs, () => {
      const feed = this.#feed;
      blocksDue += feed?.share ?? 0;
      if (!feed || blocksDue < 1) return;
      blocksDue--;
      spy.feed(1, feed.generator.nextPayload(Math.floor(roomBytes * random.between(SIMULATED.leastShare, 1))));
    });
  }

  /** Changes what the generator makes, and the share of its usual rate that it gives. */
  async simulate(options: GeneratorOptions, share: number): Promise<void> {
    const { EventGenerator } = await import('../../../sort/generator/index.js');
    this.#feed = share > 0 ? { generator: new EventGenerator(this.#seed++, options), share } : undefined;
  }

  readFor(timing: Timing): void {
    this.#lists?.readFor(timing);
  }

  async hurry(): Promise<void> {
    await this.#lists?.hurry();
  }

  status(): SpyStatus | undefined {
    const [spy, lists] = [this.#spy, this.#lists];
    if (!spy) return undefined;
    return {
      ...spy.counters(),
      ...(spy.state?.() ?? { description: spy.description }),
      warnings: [...spy.warnings],
      ended: this.#ended,
      notes: this.#notes.splice(0),
      calibration: lists?.calibration,
      isBehind: lists?.isBehind ?? false,
    };
  }

  async close(): Promise<void> {
    await this.#spy?.stop();
  }

  /** A file with a rate of its own stands in for a live source, and so goes on when nothing reads it. */
  async #helpForFiles({ places, stream, timing }: Readers, hasRate: boolean): Promise<FileHelp> {
    const { ListFollower } = await import('../../../sort/follow/list-source.js');
    const { timers } = this.environment;
    return {
      lists: { timers, follow: (...given) => (this.#lists = new ListFollower(...given, { timers, timing, stream })) },
      slowestReader: (each) => slowestReader(places, each) ?? (hasRate ? Infinity : undefined),
    };
  }
}
