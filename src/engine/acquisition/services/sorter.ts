import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../../common/errors.js';
import type { FilterTarget } from '../../../sort/filter-file.js';
import type { GeneratorOptions } from '../../../sort/generator/index.js';
import type { Program, SortItems, SortStatistics, Window } from '../../../sort/index.js';
import { Sorter } from '../../../sort/sorter.js';
import type { Spectrum } from '../../../spectra/items.js';
import { AddressMirror } from './address-mirror.js';
import { Follower, type RingStatus, type StreamRing } from './follower.js';
import type { Service, ServiceEnvironment } from './service.js';

export interface SorterPlan {
  program: Program;
  items: SortItems;
  byAddress: Map<string, Spectrum>;
  rings: readonly StreamRing[];
  filter: FilterTarget | undefined;
}

export interface SorterStatus {
  statistics: SortStatistics;
  rings: RingStatus[];
  /** Those that are new or have moved. */
  byAddress: Map<string, Spectrum> | undefined;
  /** How often it has been cleared, which tells a report from before a clearing from one after. */
  clearings: number;
}

const HEAD_START = { seed: 1992, blockBytes: 65_536 };

export class SorterService implements Service<SorterStatus> {
  #open: { sorter: Sorter; items: SortItems; follower: Follower; mirror: AddressMirror } | undefined;
  #clearings = 0;
  #closed = false;

  constructor(private readonly environment: ServiceEnvironment) {}

  async open({ program, items, byAddress, rings, filter }: SorterPlan): Promise<void> {
    const sorter = await Sorter.open(program, items, { filter });
    const follower = new Follower(rings, this.environment, ({ payload, header, lost }) => {
      if (lost > 0) sorter.skipBlocks(0);
      sorter.sortBlock(payload, header.payloadOrder);
    });
    this.#open = { sorter, items, follower, mirror: new AddressMirror(byAddress) };
  }

  /** Sorts simulated events, as if the run had begun some minutes ago. */
  async headStart(events: number, simulated: GeneratorOptions, stage: number): Promise<void> {
    const { EventGenerator } = await import('../../../sort/generator/index.js');
    const generator = new EventGenerator(HEAD_START.seed + stage, simulated);
    while (generator.events < events && !this.#closed) {
      this.#open?.sorter.sortBlock(generator.nextPayload(HEAD_START.blockBytes), 'big');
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

  clear(): void {
    if (!this.#open) throw new UserError('The sort has not started yet');
    this.catchUp();
    this.#open.sorter.clear();
    this.#open.mirror.clear();
    this.#clearings++;
  }

  status(): SorterStatus | undefined {
    if (!this.#open) return undefined;
    const { sorter, items, follower, mirror } = this.#open;
    sorter.flush();
    const byAddress = sorter.program.addresses ? mirror.update(sorter.results(), items) : undefined;
    return { statistics: sorter.statistics(), rings: follower.status(), byAddress, clearings: this.#clearings };
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.catchUp();
    } finally {
      this.#open?.follower.close();
      this.#open?.sorter.finish();
    }
  }
}
