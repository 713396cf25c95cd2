// A spectrum's list of fits, as one login sees it: those that are stored, with its own changes laid over them.
import { areRivals, type FitRecord, placeOf } from '../../analysis/kept-fits/record.js';

/** Plain data that is only replaced, for UNDO. */
export interface FitChanges {
  added: readonly FitRecord[];
  /** The ids of stored fits. */
  removed: readonly number[];
}

export const NO_CHANGES: FitChanges = { added: [], removed: [] };

export class FitList {
  stored: readonly FitRecord[] = [];
  /** Keeping these apart lets two people add to one list, and neither undo the other's work. */
  changes = NO_CHANGES;
  /** The changes that a saved layout has, which are therefore not lost at QUIT. */
  inLayout = NO_CHANGES;
  /** Why the stored fits cannot be read. */
  trouble: string | null = null;

  /** `name` is the database's full name of the spectrum, or null if it exists only in a box. */
  constructor(public name: string | null = null) {}

  /** In order of channel. */
  get all(): FitRecord[] {
    const { added, removed } = this.changes;
    const stays = (own: FitRecord): boolean =>
      !removed.includes(own.id) && !added.some((other) => areRivals(own, other));
    return [...this.stored.filter(stays), ...added].sort((a, b) => placeOf(a) - placeOf(b));
  }

  get hasChanges(): boolean {
    return this.changes.added.length + this.changes.removed.length > 0;
  }

  /** From 1, or 0 for a fit that is not in the list. */
  numberOf({ id }: Pick<FitRecord, 'id'>): number {
    return this.all.findIndex((each) => each.id === id) + 1;
  }

  isStored({ id }: FitRecord): boolean {
    return this.stored.some((each) => each.id === id);
  }

  /** Gives the fits that it takes the place of. */
  add(record: FitRecord): FitRecord[] {
    const rivals = this.all.filter((other) => areRivals(record, other));
    this.remove(rivals);
    this.changes = { ...this.changes, added: [...this.changes.added, record] };
    return rivals;
  }

  remove(records: readonly FitRecord[]): void {
    const { added, removed } = this.changes;
    const ids = records.map(({ id }) => id);
    this.changes = {
      added: added.filter(({ id }) => !ids.includes(id)),
      removed: [...removed, ...records.filter((each) => this.isStored(each)).map(({ id }) => id)],
    };
  }

  /** Takes up the changes that a layout has. A fit of the same lines that was made since then stays. */
  resume({ added, removed }: FitChanges): void {
    const isUntouched = !this.hasChanges;
    this.remove(this.all.filter(({ id }) => removed.includes(id)));
    for (const record of added)
      if (!this.all.some((other) => other.id >= record.id && areRivals(record, other))) this.add(record);
    if (isUntouched) this.inLayout = this.changes;
  }
}
