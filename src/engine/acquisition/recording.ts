import { relative, resolve } from 'node:path';
import { isWithin } from '../../access/files.js';
import type { DiskReserve } from '../../common/disk-reserve.js';
import { describeError, orUndefined, UserError } from '../../common/errors.js';
import { lstatSync, truncateSync } from '../../common/file-system.js';
import { endUse, wasInUse } from '../../common/in-use.js';
import { SECOND_MS } from '../../common/units.js';
import type { Site } from '../site/site.js';
import type { BufferedStore } from '../store/buffered-store.js';
import { fileAt, type Place, type RunFileName } from './run-files.js';
import type { ServiceClient } from './service-client.js';
import type { ServicePool } from './service-pool.js';
import type { RecordedFile, RecorderStatus } from './services/recorder.js';

/** The record in the store that says what is being recorded, so that the next start can go on with it. */
export const RECORDING = 'recording';

export interface RecordingOwner {
  site: Site;
  store: Pick<BufferedStore, 'records' | 'write'>;
  reserve: () => DiskReserve | undefined;
  /** As the log gives times. */
  timeText: (wallMs: number) => string;
}

/** Writes the blocks to run files. */
export class Recording {
  status: RecorderStatus | undefined;
  failure: string | undefined;
  /** Since the engine started. */
  readonly totals = { bytes: 0, missed: 0 };
  #client: ServiceClient<'recorder'> | undefined;
  #mayResume = true;

  constructor(
    /** Undefined lets the data decide. */
    private readonly blockBytes: number | undefined,
    private readonly services: ServicePool,
    private readonly owner: RecordingOwner,
    /** Hears how far each file has come. */
    private readonly onFile: (file: RecordedFile) => void,
  ) {}

  get running(): boolean {
    return this.#client?.ended === false;
  }

  async start(run: RunFileName, from = 0): Promise<void> {
    if (this.running)
      throw new UserError(`${this.status?.file ?? 'A file'} is being recorded: NEWFILE changes to another`);
    const client = this.services.launch('recorder', {
      onStatus: (status) => this.#absorb(status),
      onFailure: (cause) => {
        this.failure = cause;
        this.#release();
        this.services.onChange();
      },
    });
    const plan = {
      rings: this.services.rings,
      place: client.place,
      blockBytes: this.blockBytes,
      reserve: this.owner.reserve(),
    };
    this.status = undefined;
    await client.openWith(client.call('open', plan, { run, number: from }));
    [this.#client, this.failure, this.#mayResume] = [client, undefined, false];
  }

  /** Goes on with what was being recorded when the engine last ended. `whyNot` makes that a warning instead. Never rejects. */
  async resume(whyNot?: string): Promise<void> {
    const place = this.#place;
    if (!place || !this.#mayResume) return;
    this.#mayResume = false;
    const last = fileAt(place);
    try {
      const closed = await closeOff(last.path);
      if (closed) this.onFile({ file: last.name, blocks: closed.blocks, bytes: closed.bytes });
      if (whyNot) throw new UserError(whyNot);
      await this.start(place.run, place.number + 1);
      const { timeText } = this.owner;
      const gap = closed
        ? `nothing was recorded for ${Math.round((Date.now() - closed.endedMs) / SECOND_MS)} s, since ${last.name} ended at ${timeText(closed.endedMs)}`
        : `${last.name} has gone, so the gap is not known`;
      this.services.log(`The recording goes on in ${this.status?.file ?? ''} after the restart: ${gap}`);
    } catch (error) {
      this.failure = `${place.run.name} could not go on after the restart: ${describeError(error)}`;
    }
  }

  /** Goes on to the run's next file, or to the first of another run. */
  async changeFile(newRun?: RunFileName): Promise<void> {
    const [last, client] = [this.#place, this.#client];
    if (!last || !client || !this.running) throw new UserError('Nothing is being recorded: TAPE starts a recording');
    const run = newRun ?? last.run;
    await client.call('changeFile', { run, number: run.path === last.run.path ? last.number + 1 : 0 });
  }

  async catchUp(): Promise<void> {
    if (this.running) await this.#client?.call('catchUp').catch(() => undefined);
  }

  /** Ends the recording for good, and dismisses a failure. */
  async stop(): Promise<void> {
    try {
      await this.suspend();
    } finally {
      if (this.#place) this.#keep(undefined);
    }
  }

  /** Closes the file, and leaves the recording to go on at the next start. */
  async suspend(): Promise<void> {
    this.failure = undefined;
    try {
      await this.#client?.close();
    } finally {
      this.#release();
    }
  }

  get #place(): Place | undefined {
    const { site, store } = this.owner;
    const place = store.records.get(RECORDING) as Place | undefined;
    return place && withPath(place, resolve(site.directory, place.run.path));
  }

  /** A path in the work directory is stored relative to it, so that a site that is moved or copied records in its own. */
  #keep(place: Place | undefined): void {
    const { site, store } = this.owner;
    const isOwn = place && isWithin(site.directory, place.run.path);
    const stored = isOwn ? withPath(place, relative(site.directory, place.run.path)) : place;
    store.write({ records: new Map([[RECORDING, stored]]) });
  }

  #release(): void {
    if (this.#place) endUse(fileAt(this.#place).path);
  }

  #absorb(status: RecorderStatus): void {
    const before = this.status;
    this.status = status;
    this.totals.missed += status.missed - (before?.missed ?? 0);
    this.totals.bytes -= before?.bytes ?? 0;
    for (const { file, blocks, bytes } of [...status.ended, status]) {
      this.totals.bytes += bytes;
      this.onFile({ file, blocks, bytes });
    }
    if (!before || status.ended.length > 0) this.#keep(status.place);
  }
}

const withPath = ({ run, number }: Place, path: string): Place => ({ run: { ...run, path }, number });

/** Cuts off the part of a block that a crash can leave, and says what the file holds and when it was last written. */
async function closeOff(path: string): Promise<{ blocks: number; bytes: number; endedMs: number } | undefined> {
  const stats = orUndefined(() => lstatSync(path));
  if (!stats?.isFile()) return undefined;
  const { RunFile } = await import('../../spy/run-file.js');
  const file = orUndefined(() => new RunFile(path));
  file?.close();
  const blocks = file ? Math.floor(stats.size / file.blockBytes) : 0;
  const bytes = blocks * (file?.blockBytes ?? 0);
  // Only a file that is still marked was cut short. Any other may be someone's own by now.
  if (file && bytes < stats.size && wasInUse(path)) orUndefined(() => truncateSync(path, bytes));
  endUse(path);
  return { blocks, bytes, endedMs: stats.mtimeMs };
}
