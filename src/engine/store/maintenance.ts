import { renameSync, rmSync } from 'node:fs';
import { type Alarm, alarmAbout } from '../../autofill/alarms/alarm.js';
import { arrayOf, isInService } from '../../autofill/cycle/state.js';
import { causeOf } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { runTask, UNWATCHED } from '../../common/task.js';
import { type Cancel, every, type Timers } from '../../common/timers.js';
import { MINUTE_MS, SECOND_MS } from '../../common/units.js';
import { flushInBackground } from '../../spectra/database/disk.js';
import { readLastGood, writeLastGood } from '../last-good.js';
import { Notices } from '../notices.js';
import { workFile } from '../site/paths.js';
import { databaseFrom, isAutofillRecord } from './batch.js';
import { type BufferedStore, DETACHED } from './buffered-store.js';
import type { Opened } from './open.js';

const REJOIN_PERIOD_MS = 3 * SECOND_MS;
const BACKUP_PERIOD_MS = 15 * MINUTE_MS;
/** It waits for a pause in the commands, but not for ever: a script may never make one. */
const BACKUP_AFTER_COMMAND_MS = { ofQuiet: 2 * SECOND_MS, atMost: 30 * SECOND_MS };

/** Looks after the store: retries one that cannot be written, keeps the copies, and says what is wrong with them. */
export class StoreMaintenance {
  private readonly store: BufferedStore;
  private readonly repairs: string[];
  private backupTrouble: string | undefined;
  private lastGoodTrouble: string | undefined;
  private lastGoodSite: string | undefined;
  private lastGoodSummary = '';
  private backedUpWrites = -1;
  private latest: Promise<void> = Promise.resolve();
  private cancels: Cancel[] = [];
  private cancelSoon: Cancel | undefined;
  private commandedAtMs: number | undefined;
  private stopped = false;

  /** `backups` is off for a demo, which is thrown away. */
  constructor(
    { store, repairs }: Opened,
    private readonly directory: string,
    private readonly timers: Timers,
    private readonly backups: boolean,
  ) {
    [this.store, this.repairs] = [store, repairs];
    this.lastGoodSite = readLastGood(directory)?.site;
    this.noteRepairs(!store.records.has('general'));
  }

  start(): void {
    if (this.stopped) return;
    this.cancels = [
      every(this.timers, REJOIN_PERIOD_MS, () => this.store.trouble !== DETACHED && this.rejoin()),
      every(this.timers, BACKUP_PERIOD_MS, () => void this.backUp()),
    ];
    void this.backUp();
  }

  alarms(): Alarm[] {
    const { trouble } = this.store;
    const backupTrouble = this.backupTrouble ?? this.lastGoodTrouble;
    const disk = ['full or failing disk', "the work directory's permissions"];
    if (trouble !== undefined)
      return [
        alarmAbout('STORE', 'store', 'S_ALONE', `the store is not being written (${trouble}); fills go on`, disk),
      ];
    if (backupTrouble === undefined) return [];
    return [alarmAbout('STORE', 'backup', 'WARNING', `the backup failed (${backupTrouble})`, disk)];
  }

  get hasSite(): boolean {
    return this.lastGoodSite !== undefined;
  }

  /** Notes the text of a site file that has been seen to work, for a later start that finds a broken one. */
  keepSite(text: string | undefined): void {
    this.lastGoodSite = text;
    this.keepLastGood(false);
  }

  /** A backup that lacked an AVOID could fill a detector that has been taken away, so it follows each command closely. */
  backUpSoon(): void {
    if (this.stopped) return;
    this.keepLastGood(false);
    this.cancelSoon?.();
    const { ofQuiet, atMost } = BACKUP_AFTER_COMMAND_MS;
    const nowMs = this.timers.nowMs();
    const leftMs = (this.commandedAtMs ??= nowMs) + atMost - nowMs;
    const backUp = (): void => {
      this.commandedAtMs = undefined;
      void this.backUp();
    };
    if (leftMs > 0) this.cancelSoon = this.timers.after(Math.min(ofQuiet, leftMs), backUp);
    else backUp();
  }

  async detach(): Promise<void> {
    await this.backUp();
    this.store.detach();
  }

  /** Returns whether the store is now being written. */
  rejoin(): boolean {
    if (this.store.trouble !== undefined && this.store.rejoin()) this.backUpSoon();
    this.noteRepairs(false);
    return this.store.trouble === undefined;
  }

  /** Makes a last attempt at whatever is unwritten, also when detached, as it would otherwise be lost. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const cancel of [...this.cancels, this.cancelSoon]) cancel?.();
    this.rejoin();
    await this.backUp();
  }

  private noteRepairs(fromSource: boolean): void {
    if (this.repairs.length === 0) return;
    const text = [
      ...this.repairs.splice(0),
      ...(fromSource ? ['all was rebuilt from the source, with every detector AVOIDED'] : []),
    ].join('; ');
    const causes = ['which detectors are avoided, and their presets. Then give ACK'];
    new Notices(this.store).add(alarmAbout('STORE', 'repair', fromSource ? 'FILL_ERR' : 'WARNING', text, causes));
  }

  /** Written at once when a setting or a detector's service changes, and otherwise `always` with each backup. */
  private keepLastGood(always: boolean): void {
    const { records } = this.store;
    const database = this.backups ? databaseFrom(records) : undefined;
    if (!database) return;
    const service = database.detectors.map((detector) => [isInService(detector), detector.outOfService]);
    const summary = JSON.stringify([arrayOf(database), database.general.switches, service, this.lastGoodSite]);
    if (!always && summary === this.lastGoodSummary) return;
    try {
      const needed = Object.fromEntries([...records].filter(([key]) => isAutofillRecord(key)));
      writeLastGood(this.directory, { site: this.lastGoodSite, records: needed });
      [this.lastGoodSummary, this.lastGoodTrouble] = [summary, undefined];
    } catch (error) {
      this.lastGoodTrouble = causeOf(error);
    }
  }

  /** Never rejects. The old backup stays until the new one is whole. */
  private backUp(): Promise<void> {
    this.latest = this.latest.then(async () => {
      if (this.store.writes !== this.backedUpWrites) this.keepLastGood(true);
      const { sqlite, trouble, writes, records } = this.store;
      if (
        !this.backups ||
        !sqlite ||
        trouble !== undefined ||
        writes === this.backedUpWrites ||
        !records.has('general')
      )
        return;
      const path = workFile(this.directory, 'backup');
      const partial = `${path}.new`;
      try {
        for (const suffix of ['', '-journal', '-wal', '-shm']) rmSync(partial + suffix, { force: true });
        await sqlite.copyTo(partial);
        await runTask(workerFile('engine/store/check-worker'), partial, UNWATCHED);
        renameSync(partial, path);
        // The check has flushed the file. Until its directory is flushed too, a power cut could undo the new name.
        await flushInBackground(this.directory);
        [this.backedUpWrites, this.backupTrouble] = [writes, undefined];
      } catch (error) {
        this.backupTrouble = causeOf(error);
      }
    });
    return this.latest;
  }
}
