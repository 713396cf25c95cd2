import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from '../../src/commands/core/context.js';
import { Database, type FileReader } from '../../src/spectra/database/index.js';
import { kindOf } from '../../src/spectra/item-types.js';
import type { Item } from '../../src/spectra/items.js';
import { summaryOf } from '../../src/spectra/native/layout.js';
import { itemDetails, type Row } from './listing.js';

/** A foreign file has no header to ask, so only one that is quick to read whole is read for its title. */
const SMALL_BYTES = 2 ** 18;

/** Reads what a row holds, and notes on the row what that shows of a foreign file. */
export async function readRow({ files, engine, workspace }: Context, row: Row, signal: AbortSignal): Promise<Item[]> {
  const control = { signal, progress: () => undefined };
  const readAside: FileReader = async (...args) =>
    (await import('../../src/spectra/database/read-in-thread.js')).readInThread(control, ...args);
  // It has a memory of its own: a glance must not count as having read someone else's change.
  const database = new Database(files, engine?.live, { directory: workspace.database.directory, readAside });
  const { items } = await database.open(row.name);
  const [item] = items;
  row.holds = items.map(kindOf);
  if (item && row.details && row.kind === 'foreign') {
    const { size, title } = itemDetails(kindOf(item), summaryOf(item).dims, item.title);
    Object.assign(row.details, { size: items.length > 1 ? `${items.length} of ${size}` : size, title });
  }
  return items;
}

/** Finds the titles and sizes of the foreign files that are in view, one at a time, behind the keys. */
export class Titles {
  busy = false;
  private inView: readonly Row[] = [];

  constructor(
    private readonly context: Context,
    private readonly onRead: () => void,
  ) {}

  show(rows: readonly Row[]): void {
    this.inView = rows;
    if (!this.busy && this.next) void this.catchUp();
  }

  private get next(): Row | undefined {
    const small = ({ details }: Row): boolean => details !== undefined && details.bulk <= SMALL_BYTES;
    return this.inView.find((row) => row.kind === 'foreign' && !row.holds && small(row));
  }

  private async catchUp(): Promise<void> {
    this.busy = true;
    await nextTurn();
    for (let row; (row = this.next);) {
      // The preview gives the reason, if the user goes to it.
      if (!(await readRow(this.context, row, this.context.signal).catch(() => undefined))) row.holds = [];
      await nextTurn();
    }
    this.busy = false;
    this.onRead();
  }
}
