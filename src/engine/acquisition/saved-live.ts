import { join } from 'node:path';
import { type Alarm, alarmAbout } from '../../autofill/alarms/alarm.js';
import type { DiskReserve } from '../../common/disk-reserve.js';
import { describeError } from '../../common/errors.js';
import { existsSync, mkdirSync } from '../../common/file-system.js';
import { type Cancel, every } from '../../common/timers.js';
import { MINUTE_MS } from '../../common/units.js';
import { moveInBackground } from '../../spectra/database/disk.js';
import type { LiveDirectory } from '../../spectra/database/live.js';
import { LIVE } from '../../spectra/database/names.js';
import { withoutExtension } from '../../spectra/item-types.js';
import type { Parts } from '../parts.js';
import { workFile } from '../site/paths.js';
import { latestCopy, type LiveCopy, type NamedItems, readCopy, type SortState, writeCopy } from './live-copy.js';

const PERIOD_MS = 2 * MINUTE_MS;

/** What the saving needs of the live sort. */
export interface SortToSave {
  state: SortState;
  items: NamedItems;
}

export interface SavedLiveOwner extends Parts<'site' | 'timers'> {
  live: LiveDirectory;
  /** Off for a demo, which is thrown away. */
  enabled: boolean;
  sort: () => SortToSave | undefined;
  reserve: () => DiskReserve | undefined;
  timeText: (wallMs: number) => string;
  log: (text: string) => void;
}

/** Saves live/ at each stop and every few minutes, and brings it back at the start. Nothing here ever rejects. */
export class SavedLive {
  /** The sort's part of the copy, until the sort has taken it up or it has been set aside. */
  waiting: (LiveCopy & { sort: SortState; folder: string }) | undefined;
  readonly #home: string;
  #latest: Promise<void> = Promise.resolve();
  #saved: unknown[] = [];
  #trouble: string | undefined;
  #cancel: Cancel | undefined;

  constructor(private readonly owner: SavedLiveOwner) {
    this.#home = workFile(owner.site.directory, 'savedLive');
  }

  async start(): Promise<void> {
    const { enabled, timers, live } = this.owner;
    if (!enabled) return;
    const folder = latestCopy(this.#home);
    try {
      const copy = folder === undefined ? undefined : await readCopy(folder);
      // A program may borrow one of its own windows from live/, so those must be there before it is read.
      const windows = copy?.sorted.filter(([, item]) => item.type.startsWith('window')) ?? [];
      for (const [file, item] of [...windows, ...(copy?.others ?? [])]) live.set(file, item);
      if (copy?.sort && folder !== undefined) this.waiting = { ...copy, sort: copy.sort, folder };
    } catch (error) {
      if (folder !== undefined)
        await this.#moveAside(folder, Date.now(), `their copy cannot be read (${describeError(error)})`);
    }
    this.#cancel = every(timers, PERIOD_MS, () => void this.save());
    if (!this.owner.site.spy) await this.setAside('the site has no [spy] table now');
  }

  /** The sort has its spectra back. */
  takenUp(): void {
    const { waiting, owner } = this;
    this.waiting = undefined;
    if (!waiting) return;
    const missing = waiting.atStop ? '' : ', and lack what was sorted between then and the crash';
    owner.log(`The live spectra are back as they were at ${owner.timeText(waiting.savedAtMs)}${missing}`);
  }

  /** Puts the sort's saved spectra in the data directory, as they cannot be added to. */
  async setAside(why: string): Promise<void> {
    const { waiting } = this;
    if (!waiting) return;
    const { live } = this.owner;
    const borrowed = Object.keys(waiting.sort.records).map((record) => withoutExtension(record));
    for (const [file, item] of waiting.sorted) {
      if (live.get(file) === item && !borrowed.includes(`${LIVE}/${withoutExtension(file)}`))
        live.swap(file, undefined);
    }
    if (waiting.sort.statistics.events > 0)
      await this.#moveAside(join(waiting.folder, 'sorted'), waiting.savedAtMs, why);
    else this.owner.log(`The live sort starts afresh, as ${why}`);
    this.waiting = undefined;
    await this.save({ outdated: true });
  }

  /** With `outdated`, the last copy must not come back, even if no new one can be made. */
  save({ outdated = false, atStop = false } = {}): Promise<void> {
    this.#latest = this.#latest.then(async () => {
      // Until the old copy has been dealt with, it is the only one that has the sort's spectra.
      if (!this.#cancel || this.waiting) return;
      try {
        await this.#write(outdated, atStop);
        this.#trouble = undefined;
      } catch (error) {
        this.#trouble = describeError(error);
        if (atStop) this.owner.log(`The live spectra were not saved: ${this.#trouble}`);
        if (outdated) await writeCopy(this.#home, undefined, undefined).catch(() => undefined);
      }
    });
    return this.#latest;
  }

  async stop(): Promise<void> {
    this.#cancel?.();
    await this.save({ atStop: true });
  }

  alarms(): Alarm[] {
    if (this.#trouble === undefined) return [];
    const text = `the live spectra would not come back after a restart (${this.#trouble})`;
    return [alarmAbout('SPY', 'saved spectra', 'WARNING', text, ['the disk of the work directory'])];
  }

  async #write(always: boolean, atStop: boolean): Promise<void> {
    const { live, reserve } = this.owner;
    const sort = this.owner.sort();
    const sorted = new Set(sort?.items.map(([, item]) => item));
    const others = live.names().flatMap((file): NamedItems => {
      const item = live.get(file);
      return item && !sorted.has(item) ? [[file, item]] : [];
    });
    // An item is replaced when it is edited, and changes in place only as events are sorted.
    const version = [
      atStop,
      sort?.state.statistics.events,
      sort?.state.running,
      ...[...(sort?.items ?? []), ...others].flat(),
    ];
    if (!always && version.length === this.#saved.length && version.every((each, index) => each === this.#saved[index]))
      return;
    const copy = { savedAtMs: Date.now(), atStop, sort: sort?.state ?? null, sorted: sort?.items ?? [], others };
    await writeCopy(this.#home, sort || others.length > 0 ? copy : undefined, reserve());
    this.#saved = version;
  }

  async #moveAside(from: string, atMs: number, why: string): Promise<void> {
    const { site, timeText, log } = this.owner;
    let name = `live-${timeText(atMs)
      .slice(0, 19)
      .replace(/\D/g, '')
      .replace(/^\d{8}/, '$&-')}`;
    while (existsSync(join(site.dataDirectory, name))) name += 'b';
    const moveTo = async (folder: string): Promise<string> => {
      mkdirSync(folder, { recursive: true });
      await moveInBackground(from, join(folder, name));
      return `they are kept in ${join(folder, name)}`;
    };
    const fate = await moveTo(site.dataDirectory)
      .catch(() => moveTo(this.#home))
      .catch((error: unknown) => `they could not be kept: ${describeError(error)}`);
    log(`The live spectra start empty, as ${why}. ${fate.replace('they', 'The earlier ones')}`);
  }
}
