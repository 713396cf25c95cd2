import { lstatSync, truncateSync } from 'node:fs';
import type { DiskReserve } from '../../common/disk-reserve.js';
import { attempt, describeError, orUndefined, UserError } from '../../common/errors.js';
import { endUse, markInUse, wasInUse } from '../../common/in-use.js';
import { SECOND_MS } from '../../common/units.js';
import type { BufferedStore } from '../store/buffered-store.js';
import type { ServiceClient } from './service-client.js';
import type { ServicePool } from './service-pool.js';
import type { RecorderStatus, RunFileName } from './services/recorder.js';

/** The record in the store that says what is being recorded, so that the next start can go on with it. */
const RECORD = 'recording';
const IN_USE = 'is being recorded: NEWFILE or TAPE OFF closes it';

interface Place {
  run: RunFileName;
  number: number;
  blockBytes: number;
}

export interface RecordingOwner {
  store: Pick<BufferedStore, 'records' | 'write'>;
  reserve: () => DiskReserve | undefined;
  /** As the log gives times. */
  timeText: (wallMs: number) => string;
}

/** Writes the blocks to run files: those of the run R61 are R61_0, R61_1 and so on. */
export class Recording {
  status: RecorderStatus | undefined;
  failure: string | undefined;
  #client: ServiceClient<'recorder'> | undefined;
  #mayResume = true;

  constructor(
    private readonly blockBytes: number,
    private readonly services: ServicePool,
    private readonly owner: RecordingOwner,
  ) {}

  get running(): boolean {
    return this.#client?.ended === false;
  }

  async start(run: RunFileName, from = 0): Promise<void> {
    if (this.running)
      throw new UserError(`${this.status?.file ?? 'A file'} is being recorded: NEWFILE changes to another`);
    const client = this.services.launch('recorder', {
      onStatus: (status) => (this.status = status),
      onFailure: (cause) => {
        this.failure = cause;
        this.#release();
        this.services.onChange();
      },
    });
    const { rings } = this.services;
    const open = (file: RunFileName): Promise<void> =>
      client.call('open', rings, this.blockBytes, file, this.owner.reserve());
    await client.openWith(this.#goOnIn(run, from, open));
    [this.#client, this.failure, this.#mayResume] = [client, undefined, false];
  }

  /** Goes on with what was being recorded when the engine last ended. `whyNot` makes that a warning instead. Never rejects. */
  async resume(whyNot?: string): Promise<void> {
    const place = this.#place;
    if (!place || !this.#mayResume) return;
    this.#mayResume = false;
    const last = fileOf(place.run, place.number);
    try {
      if (whyNot) throw new UserError(whyNot);
      const endedMs = closeOff(last.path, place.blockBytes);
      await this.start(place.run, place.number + 1);
      const { timeText } = this.owner;
      const gap =
        endedMs === undefined
          ? `${last.name} has gone, so the gap is not known`
          : `nothing was recorded for ${Math.round((Date.now() - endedMs) / SECOND_MS)} s, since ${last.name} ended at ${timeText(endedMs)}`;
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
    await this.#goOnIn(run, run.path === last.run.path ? last.number + 1 : 0, (file) =>
      client.call('changeFile', file),
    );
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
    return this.owner.store.records.get(RECORD) as Place | undefined;
  }

  #keep(place: Place | undefined): void {
    this.owner.store.write({ records: new Map([[RECORD, place]]) });
  }

  #release(): void {
    const place = this.#place;
    if (place) endUse(fileOf(place.run, place.number).path);
  }

  /** The file is marked before it exists, so that it is never without protection. */
  async #goOnIn(run: RunFileName, from: number, open: (file: RunFileName) => Promise<void>): Promise<void> {
    const { file, number } = freeFile(run, from);
    markInUse(file.path, IN_USE);
    try {
      await open(file);
    } catch (error) {
      endUse(file.path);
      throw error;
    }
    const earlier = this.#place && fileOf(this.#place.run, this.#place.number).path;
    if (earlier !== undefined && earlier !== file.path) endUse(earlier);
    this.#keep({ run, number, blockBytes: this.blockBytes });
  }
}

const fileOf = ({ name, path }: RunFileName, number: number): RunFileName => ({
  name: `${name}_${number}`,
  path: `${path}_${number}`,
});

/** Cuts off the part of a block that a crash can leave, and gives the time of the last write. */
function closeOff(path: string, blockBytes: number): number | undefined {
  const stats = orUndefined(() => lstatSync(path));
  if (!stats?.isFile()) return undefined;
  const torn = stats.size % blockBytes;
  // Only a file that is still marked was cut short. Any other may be someone's own by now.
  if (torn > 0 && wasInUse(path)) orUndefined(() => truncateSync(path, stats.size - torn));
  return stats.mtimeMs;
}

function freeFile(run: RunFileName, from: number): { file: RunFileName; number: number } {
  for (let number = from; ; number++) {
    const file = fileOf(run, number);
    if (!attempt(`create ${file.name}`, () => lstatSync(file.path, { throwIfNoEntry: false }))) return { file, number };
  }
}
