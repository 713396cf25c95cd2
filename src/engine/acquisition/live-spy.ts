import { at } from '../../common/collections.js';
import { describeError, orUndefined } from '../../common/errors.js';
import { rmSync } from '../../common/file-system.js';
import type { GeneratorOptions } from '../../sort/generator/index.js';
import type { Timing } from '../../sort/program/program.js';
import { STREAMS } from '../../spy/block.js';
import type { SpySettings } from '../../spy/index.js';
import { ringPath } from '../../spy/settings.js';
import { type DataFault, simulatedWith } from './data-faults.js';
import { Rate } from './rates.js';
import type { ServiceClient } from './service-client.js';
import type { ServicePool } from './service-pool.js';
import type { SpyStatus } from './services/spy.js';

/** Each time fills half a ring, so this is some millions of hits. A file that is further behind goes on afterwards. */
const MOST_HURRIES = 200;
/** Old data has left the sort's event builder, and been reported, within so many seconds of leaving the spy. */
const BACKLOG_BEATS = 5;

/** The spy on its thread, and the rates of its streams. */
export class LiveSpy {
  status: SpyStatus | undefined;
  failure: string | undefined;
  readonly rates = STREAMS.map(() => ({ blocks: new Rate(), bytes: new Rate() }));
  /** Of the streams that are sorted and recorded, since the engine started. Blocks too big for a slot are lost too. */
  readonly totals = { blocks: 0, bytes: 0, lost: 0 };
  faults: readonly DataFault[] = [];
  #beatsSinceBacklog = Infinity;
  #client: ServiceClient<'spy'> | undefined;
  #timing: Timing | undefined;

  constructor(
    readonly settings: SpySettings,
    private readonly simulated: GeneratorOptions,
    private readonly services: ServicePool,
  ) {}

  get running(): boolean {
    return this.#client?.ended === false;
  }

  /** Whether old data is going through the sort, at a rate that is not the experiment's. */
  get isCatchingUp(): boolean {
    return this.running && this.#beatsSinceBacklog < BACKLOG_BEATS;
  }

  /** `placeReaders` runs when the rings exist and before anything is put in them. The spy listens even if it throws. */
  async start(placeReaders: () => Promise<void>): Promise<void> {
    const client = this.services.launch('spy', {
      onStatus: (status, atMs) => this.#absorb(status, atMs),
      onFailure: (cause) => this.#fail(cause),
    });
    const essential = (call: Promise<void>): Promise<void> =>
      client.openWith(call).catch((error: unknown) => {
        this.#fail(describeError(error));
        throw error;
      });
    [this.#client, this.status, this.failure] = [client, undefined, undefined];
    await essential(client.call('makeRings', this.settings));
    try {
      await placeReaders();
    } finally {
      const { options, share } = simulatedWith(this.simulated, this.faults);
      const { places, rings } = this.services;
      const readers = { places, stream: rings[0]?.stream, timing: this.#timing };
      await essential(client.call('listen', this.settings, options, share, readers));
    }
  }

  async simulate(faults: readonly DataFault[]): Promise<void> {
    const { options, share } = simulatedWith(this.simulated, faults);
    if (this.running) await this.#client?.call('simulate', options, share);
    this.faults = faults;
  }

  /** Resolves when list-mode files are being read as a program needs them. Never rejects. */
  async readFor(timing: Timing | undefined): Promise<void> {
    this.#timing = timing;
    if (timing && this.#readsFiles) await this.#client?.call('readFor', timing).catch(() => undefined);
  }

  /** Brings in the hits that list-mode files hold by now, with `makeRoom` to empty the rings. Never rejects. */
  async hurry(makeRoom: () => Promise<unknown>): Promise<void> {
    for (let times = 0; times < MOST_HURRIES && this.#readsFiles; times++) {
      await this.#client?.call('hurry').catch(() => undefined);
      if (!this.status?.isBehind) return;
      await makeRoom();
    }
  }

  /** Resolves when the totals are up to date. */
  async catchUp(): Promise<void> {
    await this.#client?.call('status').catch(() => undefined);
  }

  async stop(): Promise<void> {
    await this.#client?.close();
  }

  /** For the end of the engine. Each ring holds megabytes of memory for as long as its file exists. */
  removeRings(): void {
    for (const stream of STREAMS) orUndefined(() => rmSync(ringPath(this.settings.ringRoot, stream), { force: true }));
  }

  get #readsFiles(): boolean {
    return this.running && this.settings.source.kind === 'file';
  }

  #absorb(status: SpyStatus, atMs: number | undefined): void {
    const troubleBefore = this.status?.trouble;
    if ((status.backlog ?? 0) > (this.status?.backlog ?? 0)) this.#beatsSinceBacklog = 0;
    for (const text of [...status.warnings.slice(this.status?.warnings.length ?? 0), ...status.notes])
      this.services.log(`Spy: ${text}`);
    for (const { stream } of this.services.rings) {
      const [now, before] = [at(status.streams, stream - 1), this.status?.streams[stream - 1]];
      this.totals.blocks += now.blocks - (before?.blocks ?? 0);
      this.totals.bytes += now.bytes - (before?.bytes ?? 0);
      this.totals.lost += now.lost + now.oversized - (before ? before.lost + before.oversized : 0);
    }
    this.status = status;
    if (status.trouble !== troubleBefore) this.services.onChange();
    if (atMs === undefined) return;
    this.#beatsSinceBacklog++;
    this.services.clearUnusedPlaces();
    status.streams.forEach(({ blocks, bytes }, index) => {
      at(this.rates, index).blocks.add(blocks, atMs);
      at(this.rates, index).bytes.add(bytes, atMs);
    });
  }

  #fail(cause: string): void {
    this.failure = cause;
    for (const { blocks, bytes } of this.rates) for (const rate of [blocks, bytes]) rate.interrupt();
    this.services.onChange();
  }
}
