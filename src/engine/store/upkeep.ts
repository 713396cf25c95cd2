import { closeSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs';
import { causeOf } from '../../common/errors.js';
import { type Cancel, every, type Timers } from '../../common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { workFile } from '../site/paths.js';
import { DETACHED, type Keeper } from './keeper.js';
import { Store } from './store.js';

const REJOIN_PERIOD_MS = 3 * SECOND_MS;
const BACKUP_PERIOD_MS = 15 * MINUTE_MS;

/** Keeps trying a store that cannot be written, and keeps the periodic backup. */
export class Upkeep {
  /** Why the last backup failed, if it did. */
  backupTrouble: string | undefined;
  private backedUpWrites = -1;
  private latest: Promise<void> = Promise.resolve();
  private readonly cancels: Cancel[];

  constructor(
    private readonly keeper: Keeper,
    private readonly directory: string,
    timers: Timers,
  ) {
    this.cancels = [
      every(timers, REJOIN_PERIOD_MS, () => this.retry()),
      every(timers, BACKUP_PERIOD_MS, () => void this.backUp()),
    ];
  }

  /** Never rejects. The old backup stays until the new one is whole. */
  backUp(): Promise<void> {
    this.latest = this.latest.then(async () => {
      const { store, trouble, writes } = this.keeper;
      if (!store || trouble !== undefined || writes === this.backedUpWrites) return;
      const path = workFile(this.directory, 'backup');
      const partial = `${path}.new`;
      try {
        rmSync(partial, { force: true });
        await store.copyTo(partial);
        checkCopy(partial);
        flush(partial);
        renameSync(partial, path);
        [this.backedUpWrites, this.backupTrouble] = [writes, undefined];
      } catch (error) {
        this.backupTrouble = causeOf(error);
      }
    });
    return this.latest;
  }

  /** Makes a last attempt at whatever is unwritten, also when detached, as it would otherwise be lost. */
  async stop(): Promise<void> {
    for (const cancel of this.cancels) cancel();
    if (this.keeper.trouble !== undefined) this.keeper.rejoin();
    await this.backUp();
  }

  private retry(): void {
    const { trouble } = this.keeper;
    if (trouble !== undefined && trouble !== DETACHED) this.keeper.rejoin();
  }
}

/** A store that has rotted on the disk must not overwrite a good backup. */
function checkCopy(path: string): void {
  const copy = new Store(path);
  try {
    copy.verify();
  } finally {
    copy.close();
  }
}

function flush(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
