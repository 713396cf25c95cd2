import type { SortItems } from '../../../sort/index.js';
import type { Spectrum } from '../../../spectra/items.js';
import { newSpectrum } from '../../../spectra/spectrum.js';

/** Spectra by address appear and lengthen as data comes, so they cannot be allocated beforehand. This copies them out. */
export class AddressMirror {
  /** What earlier starts of the sort had counted. */
  readonly #earlier = new Map<string, ArrayLike<number>>();
  readonly #shared = new Map<string, Float64Array>();

  constructor(private readonly earlierItems: ReadonlyMap<string, Spectrum>) {
    for (const [name, { counts }] of earlierItems) this.#earlier.set(name, counts.slice());
  }

  /** Returns the spectra that have new memory. The rest are brought up to date where they are. */
  update(results: SortItems, planned: SortItems): Map<string, Spectrum> {
    const fresh = new Map<string, Spectrum>();
    for (const [name, item] of results) {
      if (planned.has(name) || item.type !== 'spectrum') continue;
      const earlier = this.#earlier.get(name) ?? [];
      const length = Math.max(earlier.length, item.counts.length);
      let shared = this.#shared.get(name);
      if (shared?.length !== length) {
        shared = new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
        this.#shared.set(name, shared);
        fresh.set(name, newSpectrum(shared, undefined, { title: item.title }));
      }
      for (let channel = 0; channel < length; channel++) {
        shared[channel] = (earlier[channel] ?? 0) + (item.counts[channel] ?? 0);
      }
    }
    return fresh;
  }

  clear(): void {
    this.#earlier.clear();
    // An address that has not come again since this start is still in the memory that it had before.
    for (const { counts } of this.earlierItems.values()) counts.fill(0);
    for (const shared of this.#shared.values()) shared.fill(0);
  }
}
