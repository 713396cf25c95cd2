import type { Alarm } from '../../autofill/alarms/alarm.js';
import { describeError, UserError } from '../../common/errors.js';
import type { Timers } from '../../common/timers.js';
import { SECOND_MS } from '../../common/units.js';
import type { GeneratorOptions } from '../../sort/generator/index.js';
import type { Program } from '../../sort/index.js';
import type { LiveDirectory } from '../../spectra/database/live.js';
import { ringPath } from '../../spy/settings.js';
import type { Site } from '../site/site.js';
import { spySettings, type SpyTable } from '../site/spy.js';
import { type Host, onThreads } from './hosts.js';
import { LiveSort } from './live-sort.js';
import { LiveSpy } from './live-spy.js';
import { Recording, type RecordingOwner } from './recording.js';
import type { SavedLive, SortToSave } from './saved-live.js';
import { ServicePool } from './service-pool.js';
import type { RunFileName } from './services/recorder.js';

export interface AcquisitionOptions {
  host?: Host;
  /** For a site whose source is the generator. */
  simulated?: GeneratorOptions;
  headStartEvents?: number;
  /** Puts off the start, and lets the engine's own go on without it. */
  startAfterMs?: number;
}

export interface Owner extends RecordingOwner {
  saved: Pick<SavedLive, 'waiting' | 'takenUp' | 'setAside' | 'save'>;
  site: Site;
  live: LiveDirectory;
  log: (text: string) => void;
  onChange: () => void;
}

/** The longest that the engine's start or stop waits for a sorter, which may be running a site's faulty code. */
const MAX_WAIT_MS = 5 * SECOND_MS;

/** The spy, the live sort and the recording. Whatever goes wrong in them is a warning, and touches nothing else. */
export class Acquisition {
  readonly spy: LiveSpy;
  readonly recording: Recording;
  /** Undefined until a program has been read. */
  sort: LiveSort | undefined;
  /** Why the site's program could not be read. */
  programFailure: string | undefined;
  readonly #services: ServicePool;
  readonly #timers: Timers;
  /** Whether the sort should run, which a stop of the engine does not change. */
  #sortWanted: boolean;
  #turn: Promise<unknown> = Promise.resolve();
  #cancelStart = (): void => undefined;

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
    this.recording = new Recording(settings.blockBytes, this.#services, owner);
  }

  /** Never rejects. */
  async start(): Promise<void> {
    const { startAfterMs } = this.options;
    const boot = (): Promise<void> =>
      this.#inTurn(async () => {
        await this.#restoreSort();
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
      const ownsRings = this.spy.running;
      await this.spy.stop().catch(() => undefined);
      const ends = await Promise.allSettled([this.recording.suspend(), this.sort?.stop()]);
      for (const end of ends) if (end.status === 'rejected') this.owner.log(describeError(end.reason));
      if (ownsRings) this.spy.removeRings();
    };
    await this.#briefly(finish());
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
      this.sort?.items.show();
      await this.owner.saved.save({ outdated: true });
    });
  }

  /** The old program and its spectra go only when the new one has started. A stopped sort stays stopped. */
  changeProgram(program: Program, path: string): Promise<void> {
    return this.#inTurn(async () => {
      const [old, next] = [this.sort, new LiveSort(program, this.owner.live, this.#services, path)];
      if (old?.running) await next.start();
      await old?.stop().catch((error: unknown) => this.owner.log(describeError(error)));
      old?.items.withdraw();
      this.#adopt(next);
      await this.owner.saved.save({ outdated: true });
    });
  }

  record(run: RunFileName): Promise<void> {
    return this.#inTurn(() => {
      if (!this.spy.running) throw new UserError('The spy is not running, so there is nothing to record: GO starts it');
      return this.recording.start(run);
    });
  }

  changeFile(run?: RunFileName): Promise<void> {
    return this.#inTurn(() => this.recording.changeFile(run));
  }

  stopRecording(): Promise<void> {
    return this.#inTurn(() => this.recording.stop());
  }

  sortToSave(): SortToSave | undefined {
    if (!this.sort) return undefined;
    const { path, fingerprint, items, statistics } = this.sort;
    const { program = null, start } = this.owner.site.sort;
    const records = items.program.gates.flatMap(({ record, window }) =>
      record === null ? [] : [[record, window] as const],
    );
    const state = { path, fingerprint, running: this.#sortWanted, site: { program, start }, statistics };
    return { state: { ...state, records: Object.fromEntries(records) }, items: items.current() };
  }

  alarms(): Alarm[] {
    const warning = (subject: string, cause: string | undefined, remedy: string): Alarm[] => {
      const text = `the ${subject} has stopped: ${cause ?? ''}`;
      return cause === undefined
        ? []
        : [{ kind: 'SPY', state: 'WARNING', positions: [], subject, text, causes: [remedy] }];
    };
    return [
      ...warning('spy', this.spy.failure, 'its source: GO starts it again'),
      ...warning('sort', this.programFailure ?? this.sort?.failure, 'its program: GO tries again, and STOP gives up'),
      ...warning('recording', this.recording.failure, 'the disk: TAPE starts again, and TAPE OFF gives up'),
    ];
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

  /** Counts are added only to those of the very same program. Never rejects. */
  async #restoreSort(): Promise<void> {
    const { saved, site, live } = this.owner;
    if (!saved.waiting) return;
    const { sort: state, sorted } = saved.waiting;
    if (state.site.start === site.sort.start) this.#sortWanted = state.running;
    const path = state.site.program === (site.sort.program ?? null) ? state.path : null;
    try {
      const { earlierProgram, siteProgram } = await import('./site-program.js');
      const program = await (path === null ? siteProgram(site, live) : earlierProgram(path, state.records, site));
      const sort = new LiveSort(program, live, this.#services, path);
      const whyNot =
        this.#whyNotGoOn ?? (sort.fingerprint === state.fingerprint ? undefined : 'the sort program has changed');
      if (whyNot === undefined) {
        await sort.restore(sorted, state.statistics);
        saved.takenUp();
      } else await saved.setAside(whyNot);
      this.#adopt(sort);
      if (whyNot !== undefined) await saved.save();
    } catch (error) {
      await saved.setAside(`their sort program cannot be read (${describeError(error)})`);
    }
  }

  async #bootSort(): Promise<void> {
    const { headStartEvents = 0, simulated = {} } = this.options;
    try {
      const sort = this.sort ?? (await this.#loadSiteProgram());
      if (this.#sortWanted) {
        await sort.start();
        this.owner.log(`The sort started, with ${sort.program.name}`);
      }
      if (headStartEvents > 0) await sort.headStart(headStartEvents, simulated);
    } catch (error) {
      if (this.sort) this.sort.failure ??= describeError(error);
      else this.programFailure = describeError(error);
    }
  }

  async #loadSiteProgram(): Promise<LiveSort> {
    const { site, live } = this.owner;
    const { siteProgram } = await import('./site-program.js');
    return this.#adopt(new LiveSort(await siteProgram(site, live), live, this.#services));
  }

  #adopt(sort: LiveSort): LiveSort {
    [this.sort, this.programFailure] = [sort, undefined];
    sort.items.show();
    return sort;
  }

  /** Commands from different logins take effect one after another. */
  #inTurn(work: () => Promise<void>): Promise<void> {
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
