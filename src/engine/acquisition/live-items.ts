import { UserError } from '../../common/errors.js';
import { hasBackground } from '../../sort/gate.js';
import { allocateItems, type SortItems } from '../../sort/items.js';
import type { Gate, Program, Window } from '../../sort/program/program.js';
import { explicitErrors } from '../../spectra/contents.js';
import { type LiveDirectory, snapshotting } from '../../spectra/database/live.js';
import { fileFor, LIVE, namesLive } from '../../spectra/database/names.js';
import { kindOf, withoutExtension } from '../../spectra/item-types.js';
import type { Calibration, Item, Spectrum } from '../../spectra/items.js';
import { hasNegative } from '../../spectra/spectrum.js';
import { inPieces, type Work } from '../../spectra/turns.js';
import type { NamedItems } from './live-copy.js';

/** What one program keeps in live/: spectra on shared memory, scalers, and a window for each gate. */
export class LiveItems {
  readonly planned: SortItems;
  readonly byAddress = new Map<string, Spectrum>();
  /** The windows that are in force, by gate. */
  readonly #windows: Map<Gate, Window>;
  #shown = false;
  #calibration: Calibration | undefined;

  constructor(
    private readonly loaded: Program,
    private readonly live: LiveDirectory,
  ) {
    this.planned = allocateItems(loaded, { shared: true });
    this.#windows = new Map(loaded.gates.map((gate) => [gate, gate.window]));
  }

  /** With its gates as they stand now. */
  get program(): Program {
    return { ...this.loaded, gates: [...this.#windows].map(([gate, window]) => ({ ...gate, window })) };
  }

  /** Puts in whatever is not there, which brings back what someone has deleted. */
  show(): void {
    for (const [name, item] of this.#all()) if (!this.#standing(name, item)) this.live.set(name, item);
    this.live.check = (file, item) => this.#checkWindow(file, item);
    this.#shown = true;
  }

  /** Takes out all but a window that the program only borrowed from live/. */
  withdraw(): void {
    const borrowed = this.loaded.gates.filter(({ record }) => namesLive(record ?? '')).map(liveNameOf);
    for (const [name, item] of this.#all()) {
      if (this.#standing(name, item) && !borrowed.includes(name))
        this.live.swap(fileFor(name, kindOf(item)), undefined);
    }
    this.live.check = undefined;
    this.#shown = false;
  }

  update(scalers: Record<string, number>, byAddress: ReadonlyMap<string, Spectrum> = new Map()): void {
    const replace = <Held extends Item>(items: Map<string, Held>, name: string, item: Held): void => {
      items.set(name, item);
      if (this.#shown) this.live.set(name, item);
    };
    for (const [name, item] of this.planned) {
      const value = Object.hasOwn(scalers, name) ? (scalers[name] ?? 0) : 0;
      if (item.type === 'scaler' && item.value !== value) replace(this.planned, name, { ...item, value });
    }
    for (const [name, item] of byAddress)
      replace(this.byAddress, name, this.#calibration ? calibrated(item, this.#calibration) : item);
  }

  /** Gives the spectra by address the calibration that their file states. One that a user has given them since stays. */
  calibrate(calibration: Calibration | undefined): void {
    if (JSON.stringify(calibration) === JSON.stringify(this.#calibration)) return;
    this.#calibration = calibration;
    for (const [name, item] of this.byAddress) {
      const isUntouched = this.#standing(name, item) === item;
      const next = calibrated(item, calibration ?? null);
      this.byAddress.set(name, next);
      if (isUntouched) this.live.set(name, next);
    }
  }

  /** Only while no sorter is adding to them. */
  zero(): void {
    for (const [, item] of this.#all()) {
      if (item.type !== 'spectrum') continue;
      item.counts.fill(0);
      if (item.errors instanceof Float64Array) item.errors.fill(0);
    }
    this.update({});
  }

  /** The gates whose records have been saved since the last look. One whose record has gone keeps its window. */
  takeEditedGates(): [name: string, window: Window][] {
    return [...(this.#shown ? this.#windows : [])].flatMap(([gate, window]): [string, Window][] => {
      const saved = this.#standing(liveNameOf(gate), window);
      if (saved === window || (saved?.type !== 'window1d' && saved?.type !== 'window2d')) return [];
      this.#windows.set(gate, saved);
      return [[gate.name, saved]];
    });
  }

  /** As they stand, by the names of their files. */
  current(): NamedItems {
    return this.#all().map(([name, item]) => [fileFor(name, kindOf(item)), this.#standing(name, item) ?? item]);
  }

  /** Whole counts cannot go on from subtracted ones, as they would if a gate had lost its background since. */
  canRestore(saved: NamedItems): boolean {
    return saved.every(([file, item]) => {
      const planned = this.planned.get(withoutExtension(file));
      if (item.type !== 'spectrum' || planned?.type !== 'spectrum' || planned.errors !== 'counting') return true;
      return item.errors === 'counting' || !hasNegative(item.counts);
    });
  }

  /** Takes up what the same program had before a restart, and shows it. No sorter may have started yet. */
  *restoring(saved: NamedItems): Work {
    const byFile = new Map(saved);
    for (const [gate, window] of this.#windows) {
      const kept = byFile.get(fileFor(liveNameOf(gate), window.type));
      if (kept?.type === window.type && !(gate.background === 'none' && hasBackground(kept)))
        this.#windows.set(gate, kept);
    }
    for (const [file, item] of saved) {
      const name = withoutExtension(file);
      const planned = this.planned.get(name);
      if (item.type === 'scaler' && planned?.type === 'scaler') this.planned.set(name, item);
      if (item.type !== 'spectrum') continue;
      const { length } = item.counts;
      const counts =
        planned?.type === 'spectrum' ? planned.counts : new Float64Array(new SharedArrayBuffer(8 * length));
      yield* inPieces(length, (start, end) => counts.set(item.counts.subarray(start, end), start));
      const errors =
        planned?.type === 'spectrum' && planned.errors instanceof Float64Array ? planned.errors : undefined;
      errors?.set(yield* explicitErrors(item));
      if (!planned) this.byAddress.set(name, { ...item, counts });
      this.live.set(name, { ...item, counts, errors: errors ?? item.errors });
      yield;
    }
    this.show();
  }

  /** Copies, with any calibration or title that has been given to them in live/. */
  *snapshots(): Work<[name: string, item: Item][]> {
    const copies: [string, Item][] = [];
    for (const [name, item] of this.#all()) {
      copies.push([name, yield* snapshotting(this.#standing(name, item) ?? item)]);
      yield;
    }
    return copies;
  }

  /** Spectra that were started as whole counts cannot have a background taken from them. */
  #checkWindow(file: string, item: Item): void {
    if (item.type !== 'window1d' || !hasBackground(item)) return;
    const gate = this.loaded.gates.find(
      (each) => each.background === 'none' && fileFor(liveNameOf(each), item.type) === file,
    );
    if (!gate) return;
    throw new UserError(
      `The sort cannot subtract a background for ${gate.name}: give that gate background = true in the program`,
    );
  }

  #all(): [string, Item][] {
    const windows = [...this.#windows].map(([gate, window]): [string, Item] => [liveNameOf(gate), window]);
    return [...this.planned, ...this.byAddress, ...new Map(windows)];
  }

  /** What stands in live/ for one of these items: itself, or an edit of it. */
  #standing(name: string, item: Item): Item | undefined {
    const found = this.live.get(fileFor(name, kindOf(item)));
    if (item.type === 'spectrum') return found?.type === 'spectrum' && found.counts === item.counts ? found : undefined;
    return this.#shown ? found : undefined;
  }
}

function calibrated(spectrum: Spectrum, calibration: Calibration | null): Spectrum {
  return { ...spectrum, axes: spectrum.axes.map((axis) => ({ ...axis, calibration })) };
}

function liveNameOf({ name, record }: Gate): string {
  return record !== null && namesLive(record) ? withoutExtension(record.slice(LIVE.length + 1)) : name;
}
