import { lstatSync } from 'node:fs';
import { attempt, UserError } from '../../common/errors.js';
import type { ServiceClient } from './service-client.js';
import type { ServicePool } from './service-pool.js';
import type { RecorderStatus, RunFileName } from './services/recorder.js';

/** Writes the blocks to run files: those of the run R61 are R61_0, R61_1 and so on. */
export class Recording {
  status: RecorderStatus | undefined;
  failure: string | undefined;
  #client: ServiceClient<'recorder'> | undefined;
  #last: { run: RunFileName; number: number } | undefined;

  constructor(
    private readonly blockBytes: number,
    private readonly services: ServicePool,
  ) {}

  get running(): boolean {
    return this.#client?.ended === false;
  }

  async start(run: RunFileName): Promise<void> {
    if (this.running)
      throw new UserError(`${this.status?.file ?? 'A file'} is being recorded: NEWFILE changes to another`);
    const { file, number } = freeFile(run, 0);
    const client = this.services.launch('recorder', {
      onStatus: (status) => (this.status = status),
      onFailure: (cause) => {
        this.failure = cause;
        this.services.onChange();
      },
    });
    await client.openWith(client.call('open', this.services.rings, this.blockBytes, file));
    [this.#client, this.#last, this.failure] = [client, { run, number }, undefined];
  }

  /** Goes on to the run's next file, or to the first of another run. */
  async changeFile(newRun?: RunFileName): Promise<void> {
    const last = this.#last;
    if (!last || !this.running) throw new UserError('Nothing is being recorded: TAPE starts a recording');
    const run = newRun ?? last.run;
    const { file, number } = freeFile(run, run.path === last.run.path ? last.number + 1 : 0);
    await this.#client?.call('changeFile', file);
    this.#last = { run, number };
  }

  /** Also dismisses a failure. */
  async stop(): Promise<void> {
    this.failure = undefined;
    await this.#client?.close();
  }
}

function freeFile(run: RunFileName, from: number): { file: RunFileName; number: number } {
  for (let number = from; ; number++) {
    const file = { name: `${run.name}_${number}`, path: `${run.path}_${number}` };
    if (!attempt(`create ${file.name}`, () => lstatSync(file.path, { throwIfNoEntry: false }))) return { file, number };
  }
}
