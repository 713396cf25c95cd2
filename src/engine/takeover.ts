// A restored site leaves the plant alone until a person says that the site it was copied from has stopped.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { type Alarm, alarmAbout } from '../autofill/alarms/alarm.js';
import type { FillSettings } from '../autofill/config/settings.js';
import { tracedFill } from '../autofill/controller.js';
import type { Draft } from '../autofill/cycle/draft.js';
import { resume } from '../autofill/cycle/restart.js';
import type { Database } from '../autofill/cycle/state.js';
import { clear, Status } from '../autofill/cycle/status.js';
import { attempt, orUndefined } from '../common/errors.js';
import { jsonOrUndefined } from '../common/text-file.js';
import { printable } from '../common/words.js';
import { flushToDisk } from '../common/write-file.js';
import { isoIn, minuteText } from '../common/zone.js';
import { RECORDING } from './acquisition/recording.js';
import { RunBook } from './acquisition/runs/run-book.js';
import { ALERT_HISTORY } from './alerts/history.js';
import { type Origin, origin } from './backup/manifest.js';
import { Notices } from './notices.js';
import { workFile } from './site/paths.js';
import type { Site } from './site/site.js';
import { databaseRecords } from './store/batch.js';
import type { BufferedStore } from './store/buffered-store.js';

/** The record that says which backup's unfinished work has been closed, so that this is done once. */
const RESTORED = 'restored';

export function originText({ madeMs, host, directory }: Origin, zone: string): string {
  return printable(`the backup of ${directory} on ${host}, made at ${minuteText(isoIn(zone, madeMs))}`);
}

/** The wait for TAKEOVER. It is a file in the work directory, so it outlasts a restart and the loss of the store. */
export class Takeover {
  pending: boolean;
  /** `the backup of /var/lib/egam on daq1, made at 2026-01-12 07:00`. */
  readonly from: string;
  private readonly path: string;
  private readonly origin: Origin | undefined;

  constructor(private readonly site: Site) {
    this.path = workFile(site.directory, 'takeover');
    this.pending = existsSync(this.path);
    this.origin = origin.safeParse(jsonOrUndefined(orUndefined(() => readFileSync(this.path, 'utf8')) ?? '')).data;
    this.from = this.origin ? originText(this.origin, site.settings.timezone) : 'a backup';
  }

  alarms(): Alarm[] {
    if (!this.pending) return [];
    const causes = [
      `whether the old site is stopped for good (this one is from ${this.from})`,
      'AVOID any detector that has been taken away since',
      'then give TAKEOVER in ADMIN mode',
    ];
    const text = 'nothing is being filled: this site was restored, and waits for TAKEOVER';
    return [alarmAbout('TAKEOVER', 'restored site', 'DOWN', text, causes)];
  }

  /** Closes what the old site had in hand, as that site has finished it or not, and this one cannot know. */
  closeUnfinished(store: BufferedStore, saved: Database, nowMs: number): Database {
    const madeMs = this.origin?.madeMs ?? 0;
    if (!this.pending || store.records.get(RESTORED) === madeMs) return saved;
    endOpenRun(store);
    const { state, events } = interrupted(this.site.settings, saved, nowMs);
    const { general, dewars, detectors, manifolds } = state;
    const database = { general, detectors, manifolds, dewars: dewars.map((dewar) => ({ ...dewar, mv: null })) };
    store.write({
      // The recording names the old site's files, and the alerts that waited are the old site's to send.
      records: databaseRecords(database).set(RECORDING, undefined).set(ALERT_HISTORY, undefined).set(RESTORED, madeMs),
      fills: events.flatMap((event) =>
        event.kind === 'fill' ? [tracedFill(this.site.settings, { ...state, ...database }, event.record, [])] : [],
      ),
    });
    return database;
  }

  confirm(): void {
    attempt(`remove ${this.path}`, () => {
      rmSync(this.path, { force: true });
      flushToDisk(this.site.directory);
    });
    this.pending = false;
  }
}

/** As after a power cut, but with no readings and no closure delays, since those that were saved are of another time. */
function interrupted(settings: FillSettings, saved: Database, wallMs: number): Pick<Draft, 'state' | 'events'> {
  const reasons = {
    interrupted: 'it was running when the backup was made, and its outcome is not known',
    missed: 'it fell due after the backup was made, and its outcome is not known',
  };
  const { state, events } = resume(settings, saved, { wallMs, monoMs: 0 }, reasons);
  for (const unit of [...state.detectors, ...state.manifolds]) {
    unit.mv = null;
    clear(unit, Status.LIQUID | Status.GAS | Status.CLOSING);
  }
  for (const detector of state.detectors) [detector.kelvin, detector.fill] = [null, null];
  return { state, events };
}

function endOpenRun(store: BufferedStore): void {
  const { open } = new RunBook(store, Date.now);
  if (!open && !store.records.has(RECORDING)) return;
  if (open) {
    const lastKnownMs = open.savedMs;
    const book = new RunBook(store, () => lastKnownMs);
    book.change(undefined, { user: 'the restore', port: '' }, []);
  }
  const what = open ? `run ${open.number} was open` : 'a recording was running';
  const text = `${what} when the backup was made, and does not go on here`;
  new Notices(store).add(
    alarmAbout('SPY', 'restored', 'WARNING', text, [
      'whether you need a run or a recording. After TAKEOVER, BEGINRUN or TAPE starts one. Then give ACK',
    ]),
  );
}
