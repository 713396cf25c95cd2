import { UserError } from '../../common/errors.js';
import type { Host } from './hosts.js';
import { ServiceClient, type ServiceListener, type StatusOf } from './service-client.js';
import type { StreamRing } from './services/follower.js';
import { allocatePlaces } from './services/reader-places.js';
import type { ServiceName } from './services/serve.js';

/** What the spy, the sort and the recording have in common. It knows every part, so that none outlives the engine. */
export class ServicePool {
  readonly places = allocatePlaces();
  #clients: Pick<ServiceClient<ServiceName>, 'ended' | 'kill' | 'place'>[] = [];
  #shut = false;

  constructor(
    private readonly host: Host,
    /** Those that are sorted and recorded. */
    readonly rings: readonly StreamRing[],
    readonly log: (text: string) => void,
    /** To be called when a warning may have come or gone. */
    readonly onChange: () => void,
  ) {}

  launch<Name extends ServiceName>(name: Name, listener: ServiceListener<StatusOf<Name>>): ServiceClient<Name> {
    if (this.#shut) throw new UserError('The engine is stopping');
    const living = this.#clients.filter(({ ended }) => !ended);
    const place = this.places.find((each) => !living.some((client) => client.place === each));
    if (!place) throw new UserError('Too many parts of the acquisition are running');
    const client = new ServiceClient(name, this.host, listener, place);
    this.#clients = [...living, client];
    return client;
  }

  /** A thread that was killed may have noted its place once more, and a file would wait for it for ever. */
  clearUnusedPlaces(): void {
    const used = this.#clients.flatMap(({ ended, place }) => (ended ? [] : [place]));
    for (const place of this.places) if (!used.includes(place)) place.fill(0n);
  }

  shut(): void {
    this.#shut = true;
    for (const client of this.#clients) client.kill();
  }
}
