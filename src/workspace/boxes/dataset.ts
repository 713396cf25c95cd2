import { describeError } from '../../common/errors.js';
import type { TaskControl } from '../../common/task.js';
import { memoryOf } from '../../spectra/database/live.js';
import type { Item } from '../../spectra/items.js';
import { inTurns, type Work } from '../../spectra/turns.js';
import { FitList } from '../fits/fit-list.js';

export const MIB = 2 ** 20;
const BYTES_PER_POINT = 96;
/** Work with no more pauses than this, such as a slice through a gate, is done in time for the frame that needs it. */
const QUICK_PAUSES = 16;

/** How a dataset is made from others. A saved layout holds the name and the settings, which must be plain data. */
export interface Recipe<Settings = unknown> {
  name: string;
  /** Throws a UserError if it cannot. The box then keeps what it showed, and says why. */
  compute(inputs: readonly Item[], settings: Settings): Work<Item>;
  /** Checks settings from a file, and throws if they are wrong. */
  readSettings(saved: unknown): Settings;
}

export type Source =
  /** `name` is the database's full name for it. */
  | { type: 'stored'; name: string; stamp: string | null }
  /** `peek` gives the item that is being filled, of which a dataset holds a snapshot. */
  | { type: 'live'; name: string; peek: () => Item | undefined }
  | { type: 'derived'; recipe: Recipe; inputs: readonly Dataset[]; settings: unknown }
  /** It exists nowhere else, as a window that is being drawn. */
  | { type: 'own' };

/**
 * An item that boxes show. The item is never changed, only replaced, so a WeakMap on it or on its counts is a safe
 * cache. A derived one is computed anew when it is next looked at after an input or its settings have changed.
 * If that takes long it goes on in turns, and the old item stands meanwhile.
 */
export class Dataset<Held extends Item = Item> {
  /** Why it could not be brought up to date. */
  trouble: string | null = null;
  /** Of a spectrum that is being sorted into: when it was last seen to change, and the time of day once that is long ago. */
  growth: { atMs: number; stoppedAt: string | null } | undefined;
  /** Use `fitsOf`. All the datasets of one stored spectrum share a list. */
  fits = new FitList();
  private held: Held;
  #madeFrom: readonly unknown[];
  #following: Promise<void> | undefined;
  /** Every version that came from the database, as UNDO can bring back an earlier one. */
  readonly #read = new WeakSet<Item>();

  constructor(
    public name: string,
    item: Held,
    public source: Source = { type: 'own' },
  ) {
    this.held = item;
    this.#madeFrom = ingredientsOf(source);
    if ('name' in source) this.#read.add(item);
  }

  static async derived<Settings>(
    name: string,
    source: { recipe: Recipe<Settings>; inputs: readonly Dataset[]; settings: Settings },
    control: TaskControl,
    compute = (items: readonly Item[]): Work<Item> => source.recipe.compute(items, source.settings),
  ): Promise<Dataset> {
    const items = source.inputs.map(({ item }) => item);
    const made = new Dataset(name, await inTurns(compute(items), control, `Making ${name}`), {
      type: 'derived',
      ...source,
    });
    // An input may have been replaced while the work went on.
    made.#madeFrom = [source.settings, ...items];
    return made;
  }

  get item(): Held {
    this.#follow();
    return this.held;
  }

  set item(item: Held) {
    [this.held, this.trouble] = [item, null];
  }

  /** Whether the item is as the database has it. Only then is it refreshed, so that an edited window is never lost. */
  get isAsRead(): boolean {
    return this.#read.has(this.item);
  }

  setAsRead(item: Held): void {
    this.#read.add(item);
    this.item = item;
  }

  /** Settles once the item has followed the changes made so far. What it is made from must have done so first. */
  async upToDate(): Promise<void> {
    await this.#following;
    this.#follow();
    await this.#following;
  }

  /** Of a derived dataset, such as the coefficients of a combination. Replace them to have it follow. */
  get settings(): unknown {
    return this.source.type === 'derived' ? this.source.settings : undefined;
  }

  set settings(settings: unknown) {
    if (this.source.type === 'derived') this.source = { ...this.source, settings };
  }

  /** All that it is made from and then itself, so that inputs come before what needs them. */
  get lineage(): Dataset[] {
    const inputs = this.source.type === 'derived' ? this.source.inputs : [];
    return [...new Set([...inputs.flatMap((input) => input.lineage), this])];
  }

  #follow(): void {
    const { source } = this;
    if (source.type !== 'derived' || this.#following) return;
    const ingredients = ingredientsOf(source);
    if (ingredients.every((each, index) => each === this.#madeFrom[index])) return;
    this.#madeFrom = ingredients;
    const work = this.#remaking(source.recipe, ingredients.slice(1) as Item[], source.settings);
    for (let pauses = 0; pauses <= QUICK_PAUSES; pauses++) if (work.next().done) return;
    this.#following = inTurns(work).finally(() => (this.#following = undefined));
  }

  *#remaking(recipe: Recipe, items: readonly Item[], settings: unknown): Work {
    try {
      this.item = (yield* recipe.compute(items, settings)) as Held;
    } catch (error) {
      this.trouble = describeError(error);
    }
  }
}

function ingredientsOf(source: Source): unknown[] {
  return source.type === 'derived' ? [source.settings, ...source.inputs.map(({ item }) => item)] : [];
}

/** Roughly, with what a box keeps beside the item to draw it. */
export function bytesOf(item: Item | undefined): number {
  const points = item?.type === 'graph' || item?.type === 'map' ? item.x.values.length : 0;
  return memoryOf(item) + points * BYTES_PER_POINT;
}
