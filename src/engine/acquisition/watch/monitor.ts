import { dirname } from 'node:path';
import { type Alarm, alarmIds } from '../../../autofill/alarms/alarm.js';
import { type CycleState, detectorAt } from '../../../autofill/cycle/state.js';
import { BUSY, has, Status } from '../../../autofill/cycle/status.js';
import type { DiskReserve } from '../../../common/disk-reserve.js';
import { describeError } from '../../../common/errors.js';
import { DAY_MS, SECOND_MS } from '../../../common/units.js';
import type { AlarmBoard } from '../../alarm-board.js';
import type { SpyTable } from '../../site/spy.js';
import type { BufferedStore } from '../../store/buffered-store.js';
import { SIMULATED_ROOM_BYTES } from '../data-faults.js';
import type { LiveSort } from '../live-sort.js';
import type { LiveSpy } from '../live-spy.js';
import type { Recording } from '../recording.js';
import type { RunBook } from '../runs/run-book.js';
import type { SortProgress } from '../totals.js';
import { DataWatch } from './data-watch.js';
import { DetectorWatch, familyOf } from './detector-watch.js';
import { DiskWatch, roomIn } from './disk.js';
import { RateHistory, SAMPLE_S } from './history.js';
import { addLosses, type Losses, NO_LOSSES } from './losses.js';
import type { WatchFile } from './watch-file.js';

export interface MonitorParts {
  table: SpyTable;
  spy: LiveSpy;
  recording: Recording;
  book: RunBook;
  sort: () => LiveSort | undefined;
  board: AlarmBoard;
  store: Pick<BufferedStore, 'records' | 'write'>;
  runsPath: string;
  /** Undefined for a demo, which keeps nothing. */
  file: string | undefined;
  /** For a keystroke test, whose screens must not depend on the machine's disk. */
  pretendedDiskBytes: number | undefined;
  plant: () => CycleState;
  nowMs: () => number;
  timeText: (wallMs: number) => string;
  reserve: () => DiskReserve | undefined;
  log: (text: string) => void;
}

/** What has been counted since some moment. */
interface Tally {
  blocks: number;
  bytes: number;
  recordedBytes: number;
  events: number;
  losses: Losses;
}

const NOTHING: Tally = { blocks: 0, bytes: 0, recordedBytes: 0, events: 0, losses: NO_LOSSES };
const SAVE_AFTER_S = { first: 40, usually: 300 };
/** The record in the store that has the alarms which stand. */
const ALARMS = 'data alarms';
/** After so long without data it is another experiment, whose detectors may be others. */
const USUAL_KEPT_MS = DAY_MS;
/** The bias is shut down when a crystal warms. */
export const WARM = Status.TOO_WARM | Status.SHUTDOWN;

/** Gathers what the spy, the sort and the recording report, for the open run, the alarms and the history. */
export class Monitor {
  readonly disk: DiskWatch;
  readonly data: DataWatch;
  history = new RateHistory();
  /** Undefined if the sort program names no detectors. */
  detectors: DetectorWatch | undefined;
  #stored: WatchFile['usual'] = null;
  #countedAtMs = 0;
  #sorted = NOTHING;
  #seen = { blocks: 0, bytes: 0, lost: 0, recordedBytes: 0, unrecorded: 0 };
  #sinceTick = NOTHING;
  #sample = { seconds: 0, bytes: 0, sortedS: 0, events: 0, hits: [] as number[] };
  #unsavedS = 0;
  #saveAfterS = SAVE_AFTER_S.first;
  #saving: Promise<void> = Promise.resolve();

  constructor(private readonly parts: MonitorParts) {
    const { table, board, store, nowMs, timeText } = parts;
    this.disk = new DiskWatch(3600 * table.disk_warning_h, () => this.#room());
    const timeOfDay = (agoMs: number): string => timeText(nowMs() - agoMs).slice(11, 16);
    this.data = new DataWatch(
      {
        silentAfterS: table.silent_after_s,
        timeOfDay,
        inherited: (store.records.get(ALARMS) as Alarm[] | undefined) ?? [],
        isAcknowledged: (subject) =>
          board.alarms.some((alarm) => alarm.kind === 'SPY' && alarm.subject === subject && alarm.acknowledged),
        explainEnd: (alarm, ending) => board.explainEnd(alarm, ending),
      },
      this.disk,
    );
  }

  /** Never rejects. */
  async restore(): Promise<void> {
    const { file, log } = this.parts;
    this.disk.look();
    if (file === undefined) return;
    try {
      const stored = await (await import('./watch-file.js')).readWatchFile(file);
      [this.history, this.#stored] = [new RateHistory(stored?.samples), stored?.usual ?? null];
      const ageMs = this.parts.nowMs() - (stored?.samples.at(-1)?.toMs ?? 0);
      if (stored && ageMs < USUAL_KEPT_MS) this.data.restoreFlow(stored.flow);
    } catch (error) {
      log(`The history of the rates starts afresh, as its file cannot be read (${describeError(error).slice(0, 100)})`);
    }
  }

  /** Never rejects. */
  save(): Promise<void> {
    const { file, reserve } = this.parts;
    if (file === undefined || this.#unsavedS === 0) return this.#saving;
    [this.#unsavedS, this.#saveAfterS] = [0, SAVE_AFTER_S.usually];
    const flow = this.data.savedFlow;
    const usual = this.detectors ? { ...this.detectors.usual, atMs: this.#countedAtMs } : this.#stored;
    // A disk that takes no file has an alarm already, from the saving of the live spectra.
    return (this.#saving = this.#saving
      .then(async () =>
        (await import('./watch-file.js')).writeWatchFile(
          file,
          { samples: this.history.samples, usual, flow },
          reserve(),
        ),
      )
      .catch(() => undefined));
  }

  /** Follows the detectors of a program. What is usual for them holds for any program that has the same ones. */
  adopt({ program }: LiveSort): void {
    const numbers = program.parameters.find(({ name }) => name === program.detectors)?.detectors;
    const family = familyOf(program);
    if (family === this.detectors?.family) return;
    const stored = this.#stored?.family === family ? this.#stored : undefined;
    this.detectors = numbers && new DetectorWatch(family, numbers, this.parts.log, stored);
    [this.#countedAtMs, this.#sample.hits] = [stored?.atMs ?? this.parts.nowMs(), []];
  }

  hear(sort: LiveSort, progress: SortProgress): void {
    if (sort !== this.parts.sort()) return;
    const { events, badBlocks: bad, missedBlocks: unsorted, unplacedHits: unplaced, hits, seconds } = progress;
    this.#sorted = added(this.#sorted, { ...NOTHING, events, losses: { ...NO_LOSSES, bad, unsorted, unplaced } });
    const sample = this.#sample;
    sample.sortedS += seconds;
    sample.events += events;
    if (!this.detectors || !sort.sample) return;
    if (events > 0) {
      const nowMs = this.parts.nowMs();
      if (nowMs - this.#countedAtMs > USUAL_KEPT_MS && !this.parts.book.open?.events)
        this.detectors.takeReference(this.detectors.numbers);
      this.#countedAtMs = nowMs;
    }
    sample.hits = hits.map((count, member) => count + (sample.hits[member] ?? 0));
    if (!this.parts.spy.isCatchingUp)
      this.detectors.add(progress, sort.sample, (detector) => this.#has(detector, BUSY | WARM));
  }

  /** The events that a demo starts with belong to no stretch of the history. */
  forgetHeadStart(): void {
    this.detectors?.excuseTroubles();
    [this.#sorted, this.#sinceTick] = [NOTHING, NOTHING];
    this.#sample = { seconds: 0, bytes: 0, sortedS: 0, events: 0, hits: [] };
  }

  /** Credits the open run with what has been reported. */
  account(): void {
    const { spy, recording, book, sort } = this.parts;
    const now = { ...spy.totals, recordedBytes: recording.totals.bytes, unrecorded: recording.totals.missed };
    const more = (name: keyof typeof now): number => now[name] - this.#seen[name];
    const losses = { ...NO_LOSSES, lost: more('lost'), unrecorded: more('unrecorded') };
    const news = added(this.#sorted, {
      blocks: more('blocks'),
      bytes: more('bytes'),
      recordedBytes: more('recordedBytes'),
      events: 0,
      losses,
    });
    [this.#seen, this.#sorted, this.#sinceTick] = [now, NOTHING, added(this.#sinceTick, news)];
    book.count(news.events, news.losses, news.blocks === 0 || sort()?.running === true);
  }

  /** To be called about once a second. Returns whether an alarm has come or gone. */
  tick(seconds: number, isChangingRun: boolean): boolean {
    const { spy, recording, book, sort, store } = this.parts;
    this.account();
    const { blocks, bytes, recordedBytes, events, losses } = this.#sinceTick;
    this.#sinceTick = NOTHING;
    this.disk.add(seconds, recording.running ? recordedBytes : bytes);
    const idsOf = (alarms: readonly Alarm[]): string => alarms.flatMap(alarmIds).join();
    const before = idsOf(this.data.alarms);
    if (spy.isCatchingUp) this.data.forgetRate();
    this.data.observe(
      {
        seconds,
        blocks,
        bytes,
        losses,
        events: sort()?.running ? events : undefined,
        run: book.open,
        recording: recording.running ? 'on' : recording.failure === undefined ? 'off' : 'failed',
        source: !spy.running ? 'down' : spy.status?.ended ? 'ended' : 'listening',
        isExplained: (detector, trouble) => this.#has(detector, trouble === 'noisy' ? WARM | BUSY : WARM),
      },
      this.detectors,
    );
    const isUnrecorded = book.open?.record === true && !recording.running && this.data.isArriving;
    book.countGaps(spy.running ? 0 : seconds, isUnrecorded && !isChangingRun ? seconds : 0);
    if (spy.running) this.#addToHistory(seconds, bytes);
    if (idsOf(this.data.alarms) === before) return false;
    // After a crash, the trouble must be found again, and not be learnt as usual.
    store.write({ records: new Map([[ALARMS, this.data.alarms]]) });
    void this.save();
    return true;
  }

  #addToHistory(elapsedS: number, newBytes: number): void {
    const sample = this.#sample;
    sample.seconds += elapsedS;
    sample.bytes += newBytes;
    const { seconds, bytes, sortedS, events, hits } = sample;
    if (seconds < SAMPLE_S - elapsedS / 2) return;
    this.#sample = { seconds: 0, bytes: 0, sortedS: 0, events: 0, hits: [] };
    const [toMs, states] = [this.parts.nowMs(), sortedS > 0 && hits.length > 0 ? (this.detectors?.states() ?? []) : []];
    this.history.add({
      fromMs: Math.round(toMs - seconds * SECOND_MS),
      toMs,
      seconds,
      bytesPerS: bytes / seconds,
      eventsPerS: sortedS > 0 ? events / sortedS : null,
      first: states[0]?.detector ?? 0,
      hitsPerS: states.map((_, member) => (hits[member] ?? 0) / sortedS),
      driftPercent: states.map(({ driftPercent }) => (events > 0 ? driftPercent : null)),
    });
    // An idle site has nothing new to keep.
    if (bytes > 0 || this.#unsavedS > 0) this.#unsavedS += seconds;
    if (this.#unsavedS >= this.#saveAfterS) void this.save();
  }

  #has(detector: number, flags: number): boolean {
    const position = detectorAt(this.parts.plant(), detector);
    return position?.config.present === true && has(position, flags);
  }

  #room(): number | Promise<number> {
    const { spy, recording, runsPath, pretendedDiskBytes, reserve } = this.parts;
    if (spy.faults.some(({ kind }) => kind === 'DISK')) return SIMULATED_ROOM_BYTES;
    if (pretendedDiskBytes !== undefined) return pretendedDiskBytes - recording.totals.bytes;
    return roomIn(
      recording.running && recording.status ? dirname(recording.status.place.run.path) : runsPath,
      reserve(),
    );
  }
}

function added(a: Tally, b: Tally): Tally {
  return {
    blocks: a.blocks + b.blocks,
    bytes: a.bytes + b.bytes,
    recordedBytes: a.recordedBytes + b.recordedBytes,
    events: a.events + b.events,
    losses: addLosses(a.losses, b.losses),
  };
}
