import { UserError } from '../../common/errors.js';
import type { Host } from './hosts.js';
import { ServiceClient, type ServiceListener, type StatusOf } from './service-client.js';
import type { StreamRing } from './services/follower.js';
import type { ServiceName } from './services/serve.js';

/** What the spy, the sort and the recording have in common. It knows every part, so that none outlives the engine. */
export class ServicePool {
  #clients: Pick<ServiceClient<ServiceName>, 'ended' | 'kill'>[] = [];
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
    const client = new ServiceClient(name, this.host, listener);
    this.#clients = [...this.#clients.filter(({ ended }) => !ended), client];
    return client;
  }

  shut(): void {
    this.#shut = true;
    for (const client of this.#clients) client.kill();
  }
}
