/**
 * The work of a key that may yet turn out to be a letter of a typed command. What it changes in memory is put back from a
 * `Snapshot`. Whatever goes further must either wait until the key is kept, or say how it is taken back.
 */
export class Tentative {
  private state: 'open' | 'kept' | 'taken back' = 'open';
  private readonly waiting: (() => void)[] = [];
  private readonly undoers: (() => void)[] = [];

  get isOpen(): boolean {
    return this.state === 'open';
  }

  whenKept(work: () => void): void {
    if (this.state === 'kept') work();
    else if (this.isOpen) this.waiting.push(work);
  }

  ifTakenBack(undo: () => void): void {
    if (this.isOpen) this.undoers.unshift(undo);
  }

  /** Gives the work that has waited, oldest first, for the caller to do. */
  keep(): (() => void)[] {
    this.state = 'kept';
    return this.waiting.splice(0);
  }

  /** Gives the work that takes the key back, newest first. */
  takeBack(): (() => void)[] {
    this.state = 'taken back';
    return this.undoers.splice(0);
  }
}

/** For a record that can never be taken back, such as an entry in the logbook. A typed command makes it at once. */
export function whenKept({ tentative }: { tentative?: Tentative | undefined }, work: () => void): void {
  if (tentative) tentative.whenKept(work);
  else work();
}
