import { UserError } from '../../common/errors.js';
import { type Cancel, every } from '../../common/timers.js';
import type { Host, Link } from './hosts.js';
import type { ReaderPlace } from './services/reader-places.js';
import { BEAT_MS, type ServiceMessage, type ServiceName, type ServiceOf } from './services/serve.js';

export type StatusOf<Name extends ServiceName> = NonNullable<ReturnType<ServiceOf<Name>['status']>>;
type ArgumentsOf<Method> = Method extends (...args: infer Args) => unknown ? Args : never;

export interface ServiceListener<Status> {
  /** `atMs` comes with the regular reports, and is on the service's own clock. */
  onStatus: (status: Status, atMs?: number) => void;
  onFailure: (cause: string) => void;
}

/** Counted in the watch's own beats, as a busy main thread misses beats as well as reports. */
const SILENT_BEATS = { spy: 15, sorter: 15, recorder: 60 };

/** The engine's side of a service. One that dies or falls silent is ended, and all who wait for it are told. */
export class ServiceClient<Name extends ServiceName> {
  ended = false;
  readonly #link: Link;
  readonly #waiting = new Map<number, { resolve: () => void; reject: (error: Error) => void }>();
  readonly #stopWatching: Cancel;
  #lastId = 0;
  #silentBeats = 0;

  constructor(
    readonly name: Name,
    host: Host,
    private readonly listener: ServiceListener<StatusOf<Name>>,
    /** Where it says how far it has read the rings. A service that has ended holds no file back. */
    readonly place: ReaderPlace,
  ) {
    this.#link = host.launch(name, (message) => this.#hear(message));
    this.#stopWatching = every(host.timers, BEAT_MS, () => {
      if (++this.#silentBeats > SILENT_BEATS[name]) this.#fail('it stopped answering');
    });
  }

  /** Resolves once the status that the call left has been heard. */
  call<Method extends keyof ServiceOf<Name> & string>(
    method: Method,
    ...args: ArgumentsOf<ServiceOf<Name>[Method]>
  ): Promise<void> {
    return this.#send(method, args);
  }

  /** Ends it if a call that it cannot do without is refused. */
  async openWith(call: Promise<void>): Promise<void> {
    await call.catch((error: unknown) => {
      this.kill();
      throw error;
    });
  }

  /** Lets it finish its work, and ends it whether or not it can. */
  async close(): Promise<void> {
    try {
      if (!this.ended) await this.#send('close', []);
    } finally {
      this.kill();
    }
  }

  kill(cause = 'it was stopped'): void {
    if (this.ended) return;
    this.ended = true;
    this.#stopWatching();
    this.#link.kill();
    this.place.fill(0n);
    for (const { reject } of this.#waiting.values()) reject(new UserError(`The ${this.name} failed: ${cause}`));
  }

  #send(method: string, args: unknown[]): Promise<void> {
    if (this.ended) return Promise.reject(new UserError(`The ${this.name} is not running`));
    return new Promise((resolve, reject) => {
      this.#waiting.set(++this.#lastId, { resolve, reject });
      this.#link.send({ id: this.#lastId, method, args });
    });
  }

  #hear(message: ServiceMessage): void {
    if (this.ended) return;
    const status = message.status as StatusOf<Name> | undefined;
    // A module that never finishes loading leaves its thread free to beat, with nothing to say.
    if (status !== undefined || this.name !== 'sorter') this.#silentBeats = 0;
    if (status !== undefined) this.listener.onStatus(status, message.kind === 'beat' ? message.atMs : undefined);
    if (message.kind === 'failed') this.#fail(message.cause);
    if (message.kind !== 'answer') return;
    const waiting = this.#waiting.get(message.id);
    this.#waiting.delete(message.id);
    if (message.refusal === undefined) waiting?.resolve();
    else waiting?.reject(new UserError(message.refusal));
  }

  #fail(cause: string): void {
    this.kill(cause);
    this.listener.onFailure(cause);
  }
}
