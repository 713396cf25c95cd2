import { resolve } from 'node:path';
import type { Who } from '../../access/rate-limited-log.js';
import type { Alarm } from '../../autofill/alarms/alarm.js';
import { describeError, UserError } from '../../common/errors.js';
import { type Cancel, every, type Timers } from '../../common/timers.js';
import { SECOND_MS } from '../../common/units.js';
import type { GeneratorOptions } from '../../sort/generator/index.js';
import type { Program } from '../../sort/index.js';
import { ringPath } from '../../spy/settings.js';
import type { Autofill } from '../autofill.js';
import { spySettings, type SpyTable } from '../site/spy.js';
import type { DataFault } from './data-faults.js';
import { type Host, onThreads } from './hosts.js';
import { LiveSort, type SortOwner } from './live-sort.js';
import { LiveSpy } from './live-spy.js';
import { Recording, type RecordingOwner } from './recording.js';
import type { RunFileName } from './run-files.js';
import { RunBook, type RunPlan } from './runs/run-book.js';
import { linesAbout, type RunChange, RunControl } from './runs/run-control.js';
import type { SortToSave } from './saved-live.js';
import { isSortWanted, restoreSort, type SavedSortOwner, sortToSave } from './saved-sort.js';
import { ServicePool } from './service-pool.js';
import { NO_LOSSES } from './watch/losses.js';
import { Monitor } from './watch/monitor.js';

export interface AcquisitionOptions {
  host?: Host;
  /** For a site whose source is the generator. */
  simulated?: GeneratorOptions;
  headStartEvents?: number;
  /** Puts off the start, and lets the engine's own go on without it. */
  startAfterMs?: number;
  pretendedDiskBytes?: number;
}

export interface Owner extends RecordingOwner, SavedSortOwner {
  autofill: Pick<Autofill, 'state' | 'board' | 'nowMs'>;
  /** Where the history of the rates is kept, if anywhere. */
  historyFile: string | undefined;
  log: (text: string) => void;
  /** Tells everyone who is logged in. */
  announce: (text: string) => void;
  onChange: () => void;
}

/** The longest that the engine's start or stop waits for a sorter, which may be running a site's faulty code. */
const MAX_WAIT_MS = 5 * SECOND_MS;
/** An engine that was too busy to tick has not heard of the data either, so such time counts for no more than this. */
const MAX_TICK_S = 2;
/** How many ticks lie between two saves of the open run, and between two tries of what has failed. */
const TICKS = { toSave: 60, toRetry: 20 };

/** The spy, the live sort, the recording and the runs. Whatever goes wrong in them is a warning, and touches nothing else. */
export class Acquisition {
  readonly spy: LiveSpy;
  readonly recording: Recording;
  readonly book: RunBook;
  readonly runs: RunControl;
  readonly monitor: Monitor;
  /** Undefined until a program has been read. */
  sort: LiveSort | undefined;
  /** Why the site's program could not be read. */
  programFailure: string | undefined;
  readonly #services: ServicePool;
  readonly #timers: Timers;
  readonly #sortOwner: SortOwner;
  /** Whether the sort should run, which a stop of the engine does not change. */
  #sortWanted: boolean;
  #turn: Promise<unknown> = Promise.resolve();
  #cancelStart = (): void => undefined;
  #stopTicking: Cancel | undefined;
  #ticked = { count: 0, atMs: 0 };
  #isChangingRun = false;

  constructor(
    table: SpyTable,
    private readonly owner: Owner,
    private readonly options: AcquisitionOptions = {},
  ) {
    const { host = onThreads(), simulated = {} } = options;
    const settings = spySettings(table, owner.site.directory);
    const rings = owner.site.sort.streams.map((stream) => ({ stream, path: ringPath(settings.ringRoot, stream) }));
    this.#timers = host.timers;
    this.#sortWanted = owner.site.sort.start;
    this.#services = new ServicePool(host, rings, owner.log, owner.onChange);
    this.spy = new LiveSpy(settings, simulated, this.#services);
    const recording = (this.recording = new Recording(table.block_bytes, this.#services, owner, (file) =>
      this.runs.noteFile(file),
    ));
    const { autofill, live, log, reserve, timeText } = owner;
    const nowMs = (): number => autofill.nowMs();
    const book = (this.book = new RunBook(owner.store, nowMs));
    const directory = { name: table.runs_directory, path: resolve(owner.site.dataDirectory, table.runs_directory) };
    const shared = { book, recording, sort: () => this.sort, nowMs, reserve, log };
    const monitor = (this.monitor = new Monitor({
      ...shared,
      table,
      spy: this.spy,
      board: autofill.board,
      store: owner.store,
      timeText,
      plant: () => autofill.state,
      runsPath: directory.path,
      file: owner.historyFile,
      pretendedDiskBytes: options.pretendedDiskBytes,
    }));
    const account = (): Promise<void> => this.spy.catchUp().then(() => monitor.account());
    this.runs = new RunControl({ ...shared, directory, account, alarms: () => autofill.board.alarms });
    this.#sortOwner = {
      live,
      services: this.#services,
      timeText: (agoS) => timeText(nowMs() - agoS * SECOND_MS),
      onProgress: (sort, progress) => monitor.hear(sort, progress),
    };
  }

  /** Never rejects. */
  async start(): Promise<void> {
    const { startAfterMs } = this.options;
    const boot = (): Promise<void> =>
      this.#inTurn(async () => {
        this.book.resume();
        await this.monitor.restore();
        this.#sortWanted = isSortWanted(this.owner);
        const adopt = (sort: LiveSort): void => void this.#adopt(sort);
        await restoreSort(this.owner, this.#sortOwner, { run: this.#lastRun, whyNotGoOn: this.#whyNotGoOn, adopt });
        if (!this.sort?.statistics.events) this.book.noteZeroing();
        this.#ticked.atMs = this.#timers.nowMs();
        this.#stopTicking = every(this.#timers, SECOND_MS, () => this.#tick());
        await this.#startSpy(() => this.#bootSort());
      }).catch(() => undefined);
    if (startAfterMs === undefined) await this.#briefly(boot());
    else this.#cancelStart = this.#timers.after(startAfterMs, () => void boot());
  }

  /** Resolves when the start, and every command given so far, has taken effect. */
  async settled(): Promise<void> {
    await this.#inTurn(() => Promise.resolve());
  }

  /** Never rejects. The spy goes first, so that the others can finish what it has put in the rings. */
  async stop(): Promise<void> {
    this.#cancelStart();
    const finish = async (): Promise<void> => {
      if (this.#isChangingRun) await this.settled();
      this.#stopTicking?.();
      const ownsRings = this.spy.running;
      await this.spy.stop().catch(() => undefined);
      this.monitor.account();
      const ends = await Promise.allSettled([this.recording.suspend(), this.sort?.stop()]);
      for (const end of ends) if (end.status === 'rejected') this.owner.log(describeError(end.reason));
      if (ownsRings) this.spy.removeRings();
      this.monitor.account();
      const { open } = this.book;
      this.book.save(open && { ...open, suspended: true });
      await Promise.all([this.monitor.save(), this.runs.unsaved.save()]);
      for (const { directory } of this.runs.unsaved.waiting)
        this.owner.log(`${directory.name} was never saved: SORT makes its spectra again from the run's files`);
    };
    await this.#briefly(finish());
    this.#stopTicking?.();
    this.#services.shut();
  }

  /** Starts whichever of the spy and the sort is not running. */
  go(filterPath?: string): Promise<void> {
    const filter = filterPath === undefined ? undefined : { path: filterPath, reserve: this.owner.reserve() };
    return this.#inTurn(async () => {
      const startSort = async (): Promise<void> => {
        const sort = this.sort ?? (await this.#loadSiteProgram());
        if (!sort.running) await sort.start(filter);
        sort.items.show();
        this.#sortWanted = true;
        this.monitor.data.beginAfresh();
      };
      if (this.sort?.running && (this.spy.running || filter)) throw new UserError('The sort is running already');
      await (this.spy.running ? startSort() : this.#startSpy(startSort));
      await this.owner.saved.save();
    });
  }

  stopSort(): Promise<void> {
    return this.#inTurn(async () => {
      [this.programFailure, this.#sortWanted] = [undefined, false];
      await this.sort?.stop();
      await this.owner.saved.save();
    });
  }

  clear(): Promise<void> {
    return this.#inTurn(async () => {
      await this.sort?.clear();
      this.monitor.account();
      this.book.noteZeroing();
      this.sort?.items.show();
      await this.owner.saved.save({ outdated: true });
    });
  }

  /** The old program and its spectra go only when the new one has started. A stopped sort stays stopped. */
  changeProgram(program: Program, path: string): Promise<void> {
    return this.#inTurn(async () => {
      const [old, next] = [this.sort, new LiveSort(program, this.#sortOwner, path)];
      await this.spy.readFor(program.timing);
      try {
        if (old?.running) await next.start();
      } catch (error) {
        await this.spy.readFor(old?.program.timing);
        throw error;
      }
      old?.items.withdraw();
      this.#adopt(next);
      await old?.stop().catch((error: unknown) => this.owner.log(describeError(error)));
      // For a moment both have had the same blocks, and only the new one's are counted.
      this.book.count(0, NO_LOSSES, false);
      await this.owner.saved.save({ outdated: true });
    });
  }

  /** With no name, it records the open run. */
  record(run?: RunFileName): Promise<void> {
    return this.#inTurn(async () => {
      this.#checkListening();
      const { open } = this.book;
      const name = run ?? (open && this.runs.nameOf(open.number));
      if (!name) throw new UserError('No run is open: BEGINRUN begins one, or TAPE NAME records without one');
      await this.recording.start(name);
      this.monitor.disk.look();
    });
  }

  beginRun(plan: RunPlan, by: Who, number?: number): Promise<RunChange> {
    return this.#changeRun(async () => {
      this.#checkListening();
      const change = await this.runs.begin(plan, by, number);
      this.monitor.data.beginAfresh();
      return change;
    });
  }

  endRun(by: Who): Promise<RunChange> {
    return this.#changeRun(async () => {
      if (this.book.open) await this.#takeInFiles();
      const change = await this.runs.end(by);
      this.monitor.data.rest();
      return change;
    });
  }

  simulate(faults: readonly DataFault[]): Promise<void> {
    return this.#inTurn(() => this.spy.simulate(faults));
  }

  changeFile(run?: RunFileName): Promise<void> {
    return this.#inTurn(() => this.recording.changeFile(run));
  }

  stopRecording(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.recording.running) await this.#takeInFiles();
      await this.recording.stop();
    });
  }

  sortToSave(): SortToSave | undefined {
    return this.sort && sortToSave(this.sort, this.owner.site, { running: this.#sortWanted, run: this.#lastRun });
  }

  alarms(): Alarm[] {
    const warning = (subject: string, cause: string | undefined, remedy: string): Alarm[] => {
      const text = `the ${subject} has stopped: ${cause ?? ''}`;
      return cause === undefined
        ? []
        : [{ kind: 'SPY', state: 'WARNING', positions: [], subject, text, causes: [remedy] }];
    };
    return [
      ...warning('spy', this.spy.failure, 'the source of the data. GO starts the spy again'),
      ...warning(
        'reading of a file',
        this.spy.running ? this.spy.status?.trouble : undefined,
        'the file, or the sort program. The reading goes on when the fault is mended',
      ),
      ...warning(
        'sort',
        this.programFailure ?? this.sort?.failure,
        'the sort program. GO tries again, and STOP gives up',
      ),
      ...warning(
        'recording',
        this.recording.failure,
        'the disk. TAPE starts the recording again, and TAPE OFF gives up',
      ),
      ...this.runs.alarms(),
      ...this.monitor.data.alarms,
    ];
  }

  get #lastRun(): number {
    return this.book.all.at(-1)?.number ?? 0;
  }

  /** The last hits of list-mode files may be waiting for a quiet channel, and belong to what is about to end. */
  #takeInFiles(): Promise<void> {
    return this.spy.hurry(() => Promise.all([this.sort?.catchUp(), this.recording.catchUp()]));
  }

  #checkListening(): void {
    if (!this.spy.running) throw new UserError('The spy is not running, so there is nothing to record: GO starts it');
  }

  #changeRun<Change extends RunChange | undefined>(work: () => Promise<Change>): Promise<Change> {
    return this.#inTurn(async () => {
      this.#isChangingRun = true;
      try {
        const change = await work();
        if (change?.begun) this.sort?.items.show();
        if (change?.begun) await this.owner.saved.save({ outdated: true });
        return change;
      } finally {
        this.#isChangingRun = false;
      }
    });
  }

  #tick(): void {
    const [{ count, atMs }, nowMs, { runs }] = [this.#ticked, this.#timers.nowMs(), this];
    this.#ticked = { count: count + 1, atMs: nowMs };
    if (this.monitor.tick(Math.min(MAX_TICK_S, (nowMs - atMs) / SECOND_MS), this.#isChangingRun)) this.owner.onChange();
    this.sort?.items.calibrate(this.spy.status?.calibration);
    // The figures in an alarm grow while it stands.
    this.book.noteAlarms(this.owner.autofill.board.alarms);
    if (count % TICKS.toSave === 0) this.book.save(this.book.open);
    const mayRetry = count % TICKS.toRetry === 0;
    if (this.#isChangingRun) return;
    if (mayRetry && runs.unsaved.trouble !== undefined) void this.#inTurn(() => runs.unsaved.save());
    if (!runs.isDue || !(mayRetry || runs.presetFailure === undefined)) return;
    this.#isChangingRun = true;
    void this.#changeRun(() => runs.obeyPreset()).then(
      (change) => change && this.owner.announce(`${linesAbout(change).join('. ')}.`),
    );
  }

  /** A recording that a restart broke off takes its place in the rings with the sort, before the first block comes. */
  #startSpy(startSort: () => Promise<void>): Promise<void> {
    return this.spy.start(async () => {
      await this.recording.resume(this.#whyNotGoOn);
      await startSort();
    });
  }

  get #whyNotGoOn(): string | undefined {
    const { kind } = this.spy.settings.source;
    return kind === 'file' || kind === 'pcap' ? 'the spy reads its file from the beginning again' : undefined;
  }

  async #bootSort(): Promise<void> {
    const { headStartEvents = 0, simulated = {} } = this.options;
    try {
      const sort = this.sort ?? (await this.#loadSiteProgram());
      if (this.#sortWanted) {
        await sort.start();
        this.owner.log(`The sort started, with ${sort.program.name}`);
      }
      if (headStartEvents === 0) return;
      await sort.headStart(headStartEvents, simulated);
      this.monitor.forgetHeadStart();
    } catch (error) {
      if (this.sort) this.sort.failure ??= describeError(error);
      else this.programFailure = describeError(error);
    }
  }

  async #loadSiteProgram(): Promise<LiveSort> {
    const { site, live } = this.owner;
    const { siteProgram } = await import('./site-program.js');
    return this.#adopt(new LiveSort(await siteProgram(site, live), this.#sortOwner));
  }

  #adopt(sort: LiveSort): LiveSort {
    [this.sort, this.programFailure] = [sort, undefined];
    void this.spy.readFor(sort.program.timing);
    sort.items.show();
    this.monitor.adopt(sort);
    return sort;
  }

  /** Commands from different logins take effect one after another. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.#turn.then(work).finally(this.owner.onChange);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  #briefly(work: Promise<void>): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.#timers.after(MAX_WAIT_MS, resolve);
      void work.finally(cancel).then(resolve);
    });
  }
}
