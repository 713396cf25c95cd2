import { UserError } from '../../common/errors.js';
import { allFit, copying, typeOf } from '../arrays.js';
import { KIND_NAMES, kindOf } from '../item-types.js';
import type { Counts, Item } from '../items.js';
import { bytesOf } from '../native/layout.js';
import { dimsOf } from '../spectrum.js';
import { atOnce, finish, inPieces, type Work } from '../turns.js';
import { explicitErrors } from '../contents.js';
import { fileFor, LIVE, restoredName } from './names.js';
import { UndoSteps } from './undo-steps.js';

/** Takes a change back, with a remark on whatever newer work stood in the way. */
export type Reversal = () => string[];

const MAX_BYTES = 2 ** 31;
const MAX_ITEMS = 100_000;

export function memoryOf(item: Item | undefined): number {
  if (item?.type !== 'spectrum') return 0;
  return item.counts.byteLength + (item.errors === null || item.errors === 'counting' ? 0 : item.errors.byteLength);
}

/** A copy that shares nothing. structuredClone would leave shared memory shared. */
export function* snapshotting(item: Item): Work<Item> {
  if (item.type !== 'spectrum') return structuredClone(item);
  const { counts, errors, ...rest } = item;
  const ownErrors = errors === null || errors === 'counting' ? errors : yield* copying(errors, typeOf(errors));
  return { ...structuredClone(rest), counts: yield* copying(counts, typeOf(counts)), errors: ownErrors };
}

export const snapshotOf = atOnce(snapshotting);

/** The flat directory of items in memory. Their counts may be in shared memory that a sorter is adding to. */
export class LiveDirectory {
  /** Set by whoever fills the directory, to refuse an item that it could not work with. */
  check: ((file: string, item: Item) => void) | undefined;
  readonly #items = new Map<string, Item>();
  readonly #steps = new Map<string, UndoSteps>();

  /** With extensions. */
  names(): string[] {
    return [...this.#items.keys()];
  }

  get(file: string): Item | undefined {
    return this.#items.get(file);
  }

  /** For whoever fills the item, which is kept as it is and not copied. */
  set(name: string, item: Item): void {
    this.#items.set(fileFor(name, kindOf(item)), item);
  }

  /** They outlast a login, so that a later `egam exec` can undo. */
  stepsOf(user: string): UndoSteps {
    const steps = this.#steps.get(user) ?? new UndoSteps();
    this.#steps.set(user, steps);
    return steps;
  }

  /** Stores an item of the directory's own. `basis` is the snapshot that it was made from, if it is an edit. */
  put(file: string, item: Item, basis?: Item): Reversal {
    if (file.includes('/')) throw new UserError(`${LIVE}/ is flat: it has no directories`);
    if (['graph', 'map', 'note'].includes(item.type)) {
      throw new UserError(`A ${KIND_NAMES[kindOf(item)]} cannot be live: store it outside ${LIVE}/`);
    }
    const before = this.#items.get(file);
    const held = [...this.#items.values()].reduce((sum, each) => sum + memoryOf(each), 0);
    if (held - memoryOf(before) + memoryOf(item) > MAX_BYTES || this.#items.size >= MAX_ITEMS) {
      throw new UserError(`${LIVE}/ is full: DELETE something from it`);
    }
    if (before?.type !== 'spectrum' || !(before.counts.buffer instanceof SharedArrayBuffer))
      return this.swap(file, item);

    // The sorter keeps its memory, so the change is made in there, and only to the channels that differ.
    const shared = before.counts;
    if (item.type !== 'spectrum' || String(dimsOf(item)) !== String(dimsOf(before))) {
      throw new UserError(`${LIVE}/${file} is being sorted into, so it must keep its size`);
    }
    const old = basis?.type === 'spectrum' ? basis.counts : shared.slice();
    const wanted = item.counts;
    if (!finish(allFit(wanted, typeOf(shared)))) {
      throw new UserError(`${LIVE}/${file} is being sorted into, and cannot hold such counts: COPY it first`);
    }
    const changes: [shared: Counts, from: Counts, to: Counts][] = [[shared, old, wanted]];
    // The sorter also keeps the errors of a spectrum whose background it subtracts.
    const errors =
      before.errors instanceof Float64Array && before.errors.buffer === shared.buffer ? before.errors : undefined;
    if (errors) changes.push([errors, errors.slice(), finish(explicitErrors(item))]);
    for (const [values, from, to] of changes) shift(values, from, to);
    const reverse = (): void => changes.forEach(([values, from, to]) => shift(values, to, from));
    return this.swap(file, { ...item, counts: shared, errors: errors ?? item.errors }, reverse);
  }

  /** Puts an item under a name, or with undefined takes the name away. */
  swap(file: string, item: Item | undefined, onReversal?: () => void): Reversal {
    if (item) this.check?.(file, item);
    const before = this.#items.get(file);
    const place = (name: string, value: Item | undefined): unknown =>
      value ? this.#items.set(name, value) : this.#items.delete(name);
    place(file, item);
    return () => {
      const now = this.#items.get(file);
      if (now === item || !now) {
        onReversal?.();
        place(file, before);
        return [];
      }
      if (!before) return [`${LIVE}/${file} has changed since, so it is left as it is`];
      const spare = restoredName(file, (name) => this.#items.has(name));
      place(spare, before);
      return [`${LIVE}/${file} has changed since, so the old one is restored as ${LIVE}/${spare}`];
    };
  }
}

/** Adds the difference between two versions to the counts. Comparing bytes passes quickly over what has not changed. */
function shift(counts: Counts, from: Counts, to: Counts): void {
  const shiftSome = (start: number, end: number): void => {
    if (typeOf(from) === typeOf(to) && bytesOf(from.subarray(start, end)).equals(bytesOf(to.subarray(start, end))))
      return;
    for (let index = start; index < end; index++) {
      const difference = (to[index] ?? 0) - (from[index] ?? 0);
      if (difference !== 0) counts[index] = (counts[index] ?? 0) + difference;
    }
  };
  finish(inPieces(counts.length, shiftSome));
}
