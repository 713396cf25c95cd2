// The runs of a site, each a record in its store.
import type { Who } from '../../../access/rate-limited-log.js';
import { type Alarm, alarmIds } from '../../../autofill/alarms/alarm.js';
import { sumOf } from '../../../common/collections.js';
import { SECOND_MS } from '../../../common/units.js';
import { alarmLine } from '../../alarm-board.js';
import type { BufferedStore } from '../../store/buffered-store.js';
import type { RecordedFile } from '../services/recorder.js';
import { addLosses, type Losses, NO_LOSSES } from '../watch/losses.js';

/** The run ends at whichever limit it reaches first. */
export interface Preset {
  seconds?: number | undefined;
  events?: number | undefined;
  bytes?: number | undefined;
  /** Whether another run then begins, with the same title and preset. */
  rollsOver: boolean;
}

export interface RunPlan {
  title: string;
  record: boolean;
  preset: Preset | null;
}

export interface Run extends RunPlan {
  number: number;
  startMs: number;
  endMs: number | null;
  /** A user's name, or empty for a preset. */
  begunBy: string;
  endedBy: string;
  events: number;
  /** False if blocks came that were not sorted, or whose count a crash has lost. `events` is then too low. */
  allSorted: boolean;
  /** True if its spectra lost their counts on the way, by ZERO or at a restart. */
  wasZeroed: boolean;
  losses: Losses;
  /** For how long the engine or its spy was down, and for how long data came that was not recorded. */
  downS: number;
  unrecordedS: number;
  /** When it was last saved. */
  savedMs: number;
  files: RecordedFile[];
  /** The directory that its spectra were saved in. */
  spectra: string | null;
  notes: { atMs: number; user: string; text: string }[];
  alarms: { id: string; fromMs: number; toMs: number | null; text: string }[];
  /** Set while no engine is counting for it, so that the next start can tell a stop from a crash. */
  suspended: boolean;
}

const PREFIX = 'run ';
/** Of notes, and of alarms. The logbook has any more. */
const MAX_LISTED = 100;

export const bytesOf = ({ files }: Run): number => sumOf(files.map(({ bytes }) => bytes));

export class RunBook {
  /** Oldest first. */
  readonly all: Run[];

  readonly #lastAliveMs: number;

  constructor(
    private readonly store: Pick<BufferedStore, 'records' | 'write'>,
    private readonly nowMs: () => number,
  ) {
    this.all = [...store.records]
      .flatMap(([key, run]) => (key.startsWith(PREFIX) ? [run as Run] : []))
      .sort((a, b) => a.number - b.number);
    const { open } = this;
    this.#lastAliveMs = open?.savedMs ?? 0;
    if (open) [open.allSorted, open.suspended] = [open.allSorted && open.suspended, false];
  }

  /** To be called when the engine has started. */
  resume(): void {
    this.countGaps(Math.max(0, this.nowMs() - this.#lastAliveMs) / SECOND_MS, 0);
    this.save(this.open);
  }

  get open(): Run | undefined {
    const last = this.all.at(-1);
    return last?.endMs === null ? last : undefined;
  }

  /** A run that is not yet in the book, so that its first file can be credited to it. */
  draft(number: number, { title, record, preset }: RunPlan, by: Who | undefined): Run {
    return {
      number,
      title,
      record,
      preset,
      startMs: this.nowMs(),
      endMs: null,
      begunBy: by?.user ?? '',
      endedBy: '',
      events: 0,
      allSorted: true,
      wasZeroed: false,
      losses: NO_LOSSES,
      downS: 0,
      unrecordedS: 0,
      savedMs: 0,
      files: [],
      spectra: null,
      notes: [],
      alarms: [],
      suspended: false,
    };
  }

  /** Ends the open run and begins the next, in one write. Either may be missing. */
  change(next: Run | undefined, by: Who | undefined, standing: readonly Alarm[]): void {
    const { open } = this;
    if (open) [open.endMs, open.endedBy] = [next?.startMs ?? this.nowMs(), by?.user ?? ''];
    if (next) this.all.push(next);
    this.#listAlarms(standing);
    this.save(open, next);
  }

  save(...runs: (Run | undefined)[]): void {
    for (const run of runs) if (run) run.savedMs = this.nowMs();
    const records = new Map(runs.flatMap((run) => (run ? [[`${PREFIX}${run.number}`, run] as const] : [])));
    if (records.size > 0) this.store.write({ records });
  }

  count(events: number, losses: Losses, allSorted: boolean): void {
    const { open } = this;
    if (!open) return;
    open.events += events;
    open.losses = addLosses(open.losses, losses);
    open.allSorted &&= allSorted && losses.unsorted === 0;
  }

  countGaps(downS: number, unrecordedS: number): void {
    const { open } = this;
    if (open) [open.downS, open.unrecordedS] = [open.downS + downS, open.unrecordedS + unrecordedS];
  }

  noteZeroing(): void {
    const { open } = this;
    if (!open?.events) return;
    open.wasZeroed = true;
    this.save(open);
  }

  /** A file stays with the run that it began in. `next` takes one that is new. */
  noteFile(file: RecordedFile, next: Run | undefined): void {
    const known = [next, this.open].flatMap((run) => run?.files ?? []).find((each) => each.file === file.file);
    if (known) Object.assign(known, file);
    else if (next) next.files.push(file);
    else if (this.open) {
      this.open.files.push(file);
      this.save(this.open);
    }
  }

  addNote(user: string, text: string): void {
    const { open } = this;
    if (!open || open.notes.length >= MAX_LISTED) return;
    open.notes.push({ atMs: this.nowMs(), user, text });
    this.save(open);
  }

  noteAlarms(standing: readonly Alarm[]): void {
    if (this.#listAlarms(standing)) this.save(this.open);
  }

  /** Returns whether anything has changed. */
  #listAlarms(standing: readonly Alarm[]): boolean {
    const listed = this.open?.alarms;
    if (!listed) return false;
    const now = new Map(standing.map((alarm) => [alarmIds(alarm).join(), alarmLine(alarm)]));
    const going = listed.filter(({ toMs }) => toMs === null);
    for (const alarm of going) alarm.text = now.get(alarm.id) ?? alarm.text;
    const ended = going.filter(({ id }) => !now.delete(id));
    for (const alarm of ended) alarm.toMs = this.nowMs();
    const fresh = [...now].slice(0, Math.max(0, MAX_LISTED - listed.length));
    listed.push(...fresh.map(([id, text]) => ({ id, fromMs: this.nowMs(), toMs: null, text })));
    return ended.length + fresh.length > 0;
  }
}
