import { dirname } from 'node:path';
import { type Alarm, alarmAbout } from '../../../autofill/alarms/alarm.js';
import type { DiskReserve } from '../../../common/disk-reserve.js';
import { describeError } from '../../../common/errors.js';
import { rename } from '../../../common/file-system.js';
import { partialBeside } from '../../../common/partial-file.js';
import { flushInBackground, isTaken, onFile, removeInBackground } from '../../../spectra/database/disk.js';
import { fileFor } from '../../../spectra/database/names.js';
import { kindOf } from '../../../spectra/item-types.js';
import type { Item } from '../../../spectra/items.js';
import { writeItems } from '../live-copy.js';
import type { RunFileName } from '../run-files.js';

export interface SpectraToSave {
  directory: RunFileName;
  items: readonly (readonly [name: string, item: Item])[];
  /** Hears the name that the directory was given. */
  onSaved: (name: string) => void;
}

/** The spectra of runs that have ended. They stay in memory until the disk has taken them. */
export class UnsavedSpectra {
  trouble: string | undefined;
  readonly waiting: SpectraToSave[] = [];

  constructor(private readonly reserve: () => DiskReserve | undefined) {}

  /** Never rejects. */
  async save(): Promise<void> {
    try {
      for (let next = this.waiting[0]; next; next = this.waiting[0]) {
        await this.#write(next);
        this.waiting.shift();
      }
      this.trouble = undefined;
    } catch (error) {
      this.trouble = describeError(error);
    }
  }

  alarms(): Alarm[] {
    if (this.trouble === undefined) return [];
    const text = `the spectra of a run are only in memory, and will be saved when that is possible (${this.trouble})`;
    return [alarmAbout('SPY', 'spectra of a run', 'WARNING', text, ['the disk for the data'])];
  }

  /** The directory appears whole or not at all, and takes the place of nothing. */
  #write({ directory, items, onSaved }: SpectraToSave): Promise<void> {
    return onFile(`write ${directory.name}`, async () => {
      const partial = partialBeside(directory.path);
      const files = items.map(([name, item]) => [fileFor(name, kindOf(item)), item] as const);
      try {
        await writeItems(partial, files, this.reserve(), directory.name);
        let suffix = '';
        while (isTaken(directory.path + suffix)) suffix += 'b';
        await rename(partial, directory.path + suffix);
        await flushInBackground(dirname(partial));
        onSaved(directory.name + suffix);
      } finally {
        await removeInBackground(partial).catch(() => undefined);
      }
    });
  }
}
