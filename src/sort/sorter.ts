import { at } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { type CubeTargets, CubeWriter } from './cube/writer.js';
import { newSpectrum } from '../spectra/spectrum.js';
import type { ByteOrder } from '../spy/block.js';
import { addressName, spectrumOfAddress } from './address.js';
import { Columns } from './columns.js';
import { AddressCounter, type AddressCounts } from './counting/address-counter.js';
import type { CountsPart, SharedCounts } from './counting/channel-counts.js';
import { ScalerCounter } from './counting/scaler-counter.js';
import { countsFor, SpectrumCounter } from './counting/spectrum-counter.js';
import { EurogamDecoder } from './eurogam.js';
import type { EventBatch } from './events.js';
import type { FilterTarget } from './filter-file.js';
import type { SortItems } from './items.js';
import { Kernels } from './kernels.js';
import type { SortModule } from './module-api.js';
import { loadModule, ModuleRun } from './module.js';
import type { Program, Window } from './program/program.js';

export interface SorterOptions {
  /** A new file, for the events that the module keeps. Without it they are kept nowhere. */
  filter?: FilterTarget | undefined;
  /** Without a file, only the projection of a cube is kept. */
  cubes?: CubeTargets | undefined;
  /**
   * For each spectrum, the counts that this sorter shares with others. Nobody may look at the items until one sorter has
   * taken the others' parts and been completed, so half of a symmetric matrix is sorted.
   */
  shared?: readonly (readonly SharedCounts[])[] | undefined;
}

/** What one sorter has counted, as plain data for another to add to its own. */
export interface SorterPart {
  events: number;
  kept: number;
  stopped: string | null;
  tickPs: number | null;
  spectra: CountsPart[][];
  scalers: number[][];
  addresses: [number, AddressCounts][];
}

/** Turns events into spectra. The result depends on the events alone, and not on when they come or are flushed. */
export class Sorter {
  readonly kernels = new Kernels();
  readonly columns: Columns;
  readonly spectra: readonly SpectrumCounter[];
  readonly scalers: readonly ScalerCounter[];
  events = 0;
  readonly #eurogam: EurogamDecoder;
  readonly #addresses: AddressCounter | undefined;
  readonly #module: ModuleRun | undefined;
  readonly #cubes: CubeWriter[] = [];
  #others: Pick<SorterPart, 'kept' | 'stopped'> = { kept: 0, stopped: null };
  #tickPs: number | null = null;

  /** `items` come from `allocateItems`, on this thread or another. Loads the program's module, and calls its `init`. */
  static async open(program: Program, items: SortItems, options: SorterOptions = {}): Promise<Sorter> {
    return new Sorter(program, items, options, program.module === null ? undefined : await loadModule(program.module));
  }

  /** With no `module`, it is one that only adds up the parts of others. */
  constructor(
    readonly program: Program,
    private readonly items: SortItems,
    { filter, cubes, shared }: SorterOptions,
    module?: SortModule,
  ) {
    const { kernels } = this;
    const families = program.addresses || module ? [] : program.parameters.filter((each) => each.kind === 'raw');
    this.#eurogam = new EurogamDecoder(kernels, families);
    const columns = (this.columns = new Columns(kernels, program, this.#eurogam));
    this.spectra = program.spectra.map((plan, index) => {
      const target = cubes?.get(at(plan.items, 0).name);
      const events = target && new CubeWriter(target, at(plan.axes, 0));
      if (events) this.#cubes.push(events);
      return new SpectrumCounter(
        plan,
        shared?.[index] ?? countsFor(plan, items),
        columns,
        shared !== undefined,
        events,
      );
    });
    const scalers = (this.scalers = program.scalers.map((plan) => new ScalerCounter(plan, columns)));
    this.#addresses = program.addresses ? new AddressCounter(kernels) : undefined;
    const histograms = this.spectra.map(({ histogram }) => histogram);
    this.#module = module && new ModuleRun(module, { program, columns, histograms, scalers, filter });
  }

  /** How many events the module has kept. */
  get kept(): number {
    return this.#others.kept + (this.#module?.kept ?? 0);
  }

  /** Why the module ended the sort, if it did. Later events are ignored. */
  get stopped(): string | null {
    return this.#module?.stopped ?? this.#others.stopped;
  }

  /** Takes a Eurogam payload without its header. A damaged one is skipped whole, and the cause is given. */
  sortBlock(payload: Uint8Array, order: ByteOrder): string | undefined {
    const cause = this.#eurogam.decode(payload, order);
    if (cause === undefined) this.sortEvents(this.#eurogam);
    return cause;
  }

  sortEvents(batch: EventBatch): void {
    if (batch.eventCount === 0 || this.stopped !== null) return;
    this.columns.renew(batch);
    this.#tickPs = batch.tickPs ?? this.#tickPs;
    this.#addresses?.count(batch);
    for (const spectrum of this.spectra) spectrum.count();
    for (const scaler of this.scalers) scaler.count();
    this.events += batch.eventCount;
    this.#module?.sortEvents();
  }

  /** Calls the module's `finish`, and closes its filter file. */
  finishModule(): void {
    this.#module?.finish();
  }

  /** Adds the increments that are waiting in batches. */
  flush(): void {
    for (const spectrum of this.spectra) spectrum.flush();
    for (const cube of this.#cubes) cube.flush();
  }

  /** Brings the items up to date. With `shared`, it is done once, at the end. */
  complete(): void {
    this.flush();
    for (const spectrum of this.spectra) spectrum.complete(this.items);
    for (const { plan, value } of this.scalers) {
      const item = this.items.get(plan.name);
      if (item?.type === 'scaler') item.value = value;
    }
  }

  /** The counts themselves are needed unless they are shared with the sorter that takes the part. */
  part(withCounts: boolean): SorterPart {
    this.flush();
    return {
      events: this.events,
      kept: this.kept,
      stopped: this.stopped,
      tickPs: this.#tickPs,
      spectra: this.spectra.map((spectrum) => spectrum.part(withCounts)),
      scalers: this.scalers.map((scaler) => scaler.part()),
      addresses: this.addressTotals(),
    };
  }

  addPart({ events, kept, stopped, tickPs, spectra, scalers, addresses }: SorterPart): void {
    this.events += events;
    this.#others = { kept: this.#others.kept + kept, stopped: this.#others.stopped ?? stopped };
    this.columns.tickPs = (this.#tickPs ??= tickPs) ?? this.columns.tickPs;
    this.spectra.forEach((spectrum, index) => spectrum.addPart(at(spectra, index)));
    this.scalers.forEach((scaler, index) => scaler.addPart(at(scalers, index)));
    this.#addresses?.addPart(addresses);
  }

  clear(): void {
    for (const spectrum of this.spectra) spectrum.clear(this.items);
    for (const scaler of this.scalers) scaler.settle(0);
    this.#addresses?.clear();
    this.events = 0;
    this.complete();
  }

  /** Holds from the next events on. Throws a UserError for an unknown gate, or a window of the other dimension. */
  setGate(name: string, window: Window): void {
    if (!this.program.gates.some((gate) => gate.name === name)) {
      throw new UserError(`The sort program ${this.program.name} has no gate ${name}`);
    }
    // What has been counted keeps the weights of the old window.
    this.complete();
    for (const scaler of this.scalers) scaler.settle();
    this.columns.setWindow(name, window);
  }

  addressTotals(): [number, AddressCounts][] {
    return this.#addresses?.totals() ?? [];
  }

  /** All that there is to save: the items, completed and widened where 32 bits were too few, and those of addresses. */
  results(): SortItems {
    this.complete();
    const byAddress = this.addressTotals().map(([address, { counts }]) => {
      const spectrum = newSpectrum(counts, undefined, { title: `Address ${addressName(address)}` });
      return [spectrumOfAddress(address), spectrum] as const;
    });
    return new Map([...byAddress, ...this.items, ...this.spectra.flatMap((spectrum) => spectrum.widened(this.items))]);
  }
}
