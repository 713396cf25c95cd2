import { join, posix } from 'node:path';
import type { Who } from '../../../access/rate-limited-log.js';
import { type Alarm, alarmAbout } from '../../../autofill/alarms/alarm.js';
import type { DiskReserve } from '../../../common/disk-reserve.js';
import { attempt, describeError, UserError } from '../../../common/errors.js';
import { mkdirSync } from '../../../common/file-system.js';
import { SECOND_MS } from '../../../common/units.js';
import { counted } from '../../../common/words.js';
import { isTaken } from '../../../spectra/database/disk.js';
import type { LiveSort } from '../live-sort.js';
import type { Recording } from '../recording.js';
import { fileAt, type RunFileName } from '../run-files.js';
import type { Boundary } from '../services/follower.js';
import type { RecordedFile } from '../services/recorder.js';
import { bytesOf, type Run, type RunBook, type RunPlan } from './run-book.js';
import { UnsavedSpectra } from './unsaved.js';

export interface RunParts {
  book: RunBook;
  recording: Recording;
  sort: () => LiveSort | undefined;
  /** Where the runs go. */
  directory: RunFileName;
  /** Credits the open run with all that has been counted so far. */
  account: () => Promise<void>;
  alarms: () => readonly Alarm[];
  nowMs: () => number;
  reserve: () => DiskReserve | undefined;
  log: (text: string) => void;
}

export interface RunChange {
  ended: Run | undefined;
  begun: Run | undefined;
  /** Where the spectra went that had been sorted outside any run. */
  earlier: string | undefined;
}

/** What the sort counts between two runs is kept too, unless it is only the moment that it takes to type a command. */
const WORTH_KEEPING_S = 60;

export const runName = ({ number, title }: Pick<Run, 'number' | 'title'>): string =>
  `Run ${number}${title && ` (${title})`}`;

/** Begins and ends runs. Its caller makes sure that no two changes overlap. */
export class RunControl {
  readonly unsaved: UnsavedSpectra;
  /** Why a run has gone past its preset. */
  presetFailure: string | undefined;
  #next: Run | undefined;
  /** How far the live spectra had come when they were last saved with a run. */
  #savedAt: { measured: string | null; realTimeS: number; events: number } | undefined;

  constructor(private readonly parts: RunParts) {
    this.unsaved = new UnsavedSpectra(parts.reserve);
  }

  /** Whether the open run has reached its preset. */
  get isDue(): boolean {
    const run = this.parts.book.open;
    if (!run?.preset) return false;
    const { seconds = Infinity, events = Infinity, bytes = Infinity } = run.preset;
    return this.parts.nowMs() - run.startMs >= seconds * SECOND_MS || run.events >= events || bytesOf(run) >= bytes;
  }

  /** The name that the files and the spectra of a run begin with. */
  nameOf(number: number): RunFileName {
    const { name, path } = this.parts.directory;
    return { name: posix.join(name, `R${number}`), path: join(path, `R${number}`) };
  }

  noteFile(file: RecordedFile): void {
    this.parts.book.noteFile(file, this.#next);
  }

  async begin(plan: RunPlan, by: Who | undefined, wanted?: number): Promise<RunChange> {
    const { book, directory } = this.parts;
    await this.unsaved.save();
    if (this.unsaved.trouble !== undefined)
      throw new UserError(`The spectra of the last run must be saved first. ${this.unsaved.trouble}`);
    attempt(`create ${directory.name}`, () => mkdirSync(directory.path, { recursive: true }));
    return this.#change(book.draft(this.#numberFor(wanted), plan, by), by);
  }

  end(by: Who | undefined): Promise<RunChange> {
    if (!this.parts.book.open) throw new UserError('No run is open: BEGINRUN begins one');
    return this.#change(undefined, by);
  }

  /** Never rejects. If the next run cannot begin, the open one goes on, so that no data is without a run. */
  async obeyPreset(): Promise<RunChange | undefined> {
    const run = this.parts.book.open;
    if (!run || !this.isDue) return undefined;
    try {
      return await (run.preset?.rollsOver ? this.begin(run, undefined) : this.end(undefined));
    } catch (error) {
      this.presetFailure = `run ${run.number} goes on past its preset, as the next cannot begin (${describeError(error)})`;
      return undefined;
    }
  }

  alarms(): Alarm[] {
    const { presetFailure, unsaved, parts } = this;
    // A disk that takes no file stops all three, and the first that stands says so.
    if (presetFailure === undefined || unsaved.trouble !== undefined || parts.recording.failure !== undefined)
      return unsaved.alarms();
    return [alarmAbout('SPY', 'preset', 'WARNING', presetFailure, ['the disk for the data'])];
  }

  /** The files of a run that the store does not know, as after it has been restored, keep their number. */
  #numberFor(wanted: number | undefined): number {
    const last = this.parts.book.all.at(-1)?.number ?? 0;
    const isUsed = (number: number): boolean =>
      attempt(`read ${this.parts.directory.name}`, () =>
        [this.nameOf(number), fileAt({ run: this.nameOf(number), number: 0 })].some(({ path }) => isTaken(path)),
      );
    if (wanted !== undefined && wanted <= last)
      throw new UserError(`Give a number above ${last}, which is the number of the last run`);
    if (wanted !== undefined && isUsed(wanted)) throw new UserError(`${this.nameOf(wanted).name} has files already`);
    let number = wanted ?? last + 1;
    while (isUsed(number)) number++;
    return number;
  }

  /** The sorter waits while the recorder ends its file, and then sorts up to that very block. */
  async #change(next: Run | undefined, by: Who | undefined): Promise<RunChange> {
    const { book, log } = this.parts;
    const [sort, change] = [
      this.parts.sort(),
      { ended: book.open, begun: next, earlier: undefined as string | undefined },
    ];
    await sort?.hold();
    try {
      this.#next = next;
      const boundary = await this.#changeFile(next);
      await sort?.endRun(boundary);
      await this.parts.account();
      const { ended } = change;
      if (sort && ended) {
        await this.#keepSpectra(sort, this.nameOf(ended.number), (name) => {
          ended.spectra = name;
          book.save(ended);
        });
      } else if (sort && next && this.#holdsMore(sort)) {
        const { name, path } = this.nameOf(next.number);
        await this.#keepSpectra(
          sort,
          { name: `${name}-before`, path: `${path}-before` },
          (saved) => (change.earlier = saved),
        );
      }
      book.change(next, by, this.parts.alarms());
      this.presetFailure = undefined;
      if (next) await sort?.clear().catch((error: unknown) => this.#clearStopped(sort, error));
    } finally {
      this.#next = undefined;
      await sort?.release();
    }
    await this.unsaved.save();
    for (const line of linesAbout(change)) log(line);
    return change;
  }

  /** A sorter that fails just now leaves its spectra to be cleared without it. */
  #clearStopped(sort: LiveSort, error: unknown): Promise<void> {
    if (sort.running) throw error;
    return sort.clear();
  }

  /** Throws, with the old file going on, if the new one cannot be made. */
  async #changeFile(next: Run | undefined): Promise<Boundary | undefined> {
    const { recording, log } = this.parts;
    const wasRunning = recording.running;
    if (!next?.record) await recording.stop().catch((error: unknown) => log(describeError(error)));
    else if (wasRunning) await recording.changeFile(this.nameOf(next.number));
    else await recording.start(this.nameOf(next.number));
    return wasRunning || next?.record ? recording.status?.boundary : undefined;
  }

  #holdsMore({ statistics: { events }, exposure }: LiveSort): boolean {
    const saved = this.#savedAt?.measured === exposure.measured ? this.#savedAt : undefined;
    return saved ? events > saved.events && exposure.realTimeS - saved.realTimeS >= WORTH_KEEPING_S : events > 0;
  }

  async #keepSpectra(sort: LiveSort, directory: RunFileName, onSaved: (name: string) => void): Promise<void> {
    const items = await sort.snapshots();
    this.#savedAt = { ...sort.exposure, events: sort.statistics.events };
    if (items.length > 0) this.unsaved.waiting.push({ directory, items, onSaved });
  }
}

/** For the log, and for whoever is logged in. */
export function linesAbout({ ended, begun, earlier }: RunChange): string[] {
  const by = (user: string): string => (user === '' ? 'its preset' : user);
  const events = ended && `${ended.allSorted ? '' : 'at least '}${counted(ended.events, 'event')}`;
  return [
    ended && `${runName(ended)} was ended by ${by(ended.endedBy)}, with ${events ?? ''}`,
    earlier && `The spectra from before the run are in ${earlier}`,
    begun && `${runName(begun)} ${begun.begunBy === '' ? 'has begun' : `was begun by ${begun.begunBy}`}`,
  ].flatMap((line) => line ?? []);
}
