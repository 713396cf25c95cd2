import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { AccountWatch } from '../access/account-watch.js';
import { KeptLogins } from '../access/kept-logins.js';
import { Logins } from '../access/logins.js';
import { Users } from '../access/users.js';
import { type Alarm, alarmAbout } from '../autofill/alarms/alarm.js';
import type { Simulation } from '../autofill/drive.js';
import { type DiskReserve, reserveFor } from '../common/disk-reserve.js';
import { describeError, UserError } from '../common/errors.js';
import { endUse, markInUse } from '../common/in-use.js';
import { packageVersion } from '../common/package.js';
import type { TaskControl } from '../common/task.js';
import { realTimers, type Timers } from '../common/timers.js';
import { OWNER_ONLY, writeWhole } from '../common/write-file.js';
import { LiveDirectory } from '../spectra/database/live.js';
import { Acquisition, type AcquisitionOptions } from './acquisition/acquisition.js';
import { SavedLive } from './acquisition/saved-live.js';
import { newsOfData } from './alarm-board.js';
import { Alerts } from './alerts/index.js';
import { Autofill } from './autofill.js';
import { type Launch, onThread } from './controller-link.js';
import { Exceptions } from './exceptions/index.js';
import { Readings } from './history/readings.js';
import { Roster } from './history/roster.js';
import { shutValvesLeftOpen } from './left-open.js';
import { describeThisEngine, lockWorkDirectory } from './lock.js';
import { Logbook } from './log/logbook.js';
import { UsageStatistics } from './log/usage-statistics.js';
import { MemoryBudget } from './memory-budget.js';
import { Notices } from './notices.js';
import type { EngineParts } from './parts.js';
import { PendingHalt } from './pending-halt.js';
import { planReload, type ReloadPlan } from './reload.js';
import { SettingsAlarms } from './settings-alarms.js';
import { SiteState } from './site-state.js';
import { RELOADED_TABLES } from './site/changes.js';
import { workFile } from './site/paths.js';
import { makePrivate } from './site/private-files.js';
import type { Site } from './site/site.js';
import { checkNewSite, fitsConfiguration, type StartUp, startUp } from './start-up.js';
import { localTime } from './status/autofill.js';
import type { BufferedStore } from './store/buffered-store.js';
import { StoreMaintenance } from './store/maintenance.js';
import { openStore } from './store/open.js';
import { StoredTimers } from './stored-timers.js';
import { Takeover } from './takeover.js';
import { claimValves } from './valve-claim.js';

export interface EngineOptions {
  timers?: Timers;
  launch?: Launch;
  /** Where a simulated plant takes up from. */
  simulation?: Simulation;
  backups?: boolean;
  acquisition?: AcquisitionOptions;
}

/** Everything that one work directory runs. Each terminal is a port into it. */
export class Engine implements EngineParts {
  readonly site: Site;
  readonly timers: Timers;
  readonly store: BufferedStore;
  readonly maintenance: StoreMaintenance;
  readonly notices: Notices;
  readonly settingsAlarms: SettingsAlarms;
  readonly logbook: Logbook;
  readonly usageStatistics: UsageStatistics;
  readonly exceptions: Exceptions;
  readonly autofill: Autofill;
  readonly roster: Roster;
  readonly readings: Readings;
  readonly alerts: Alerts;
  readonly takeover: Takeover;
  readonly pendingHalt: PendingHalt;
  /** For the ports that a restored site keeps closed until then. */
  readonly events = new EventEmitter<{ takenOver: [] }>();
  readonly users: Users;
  readonly accountWatch: AccountWatch;
  readonly logins: Logins;
  readonly keptLogins: KeptLogins;
  readonly siteState: SiteState;
  readonly storedTimers: StoredTimers;
  readonly memory = new MemoryBudget();
  /** The spectra that every login sees as `live/`. */
  readonly live = new LiveDirectory();
  /** Only a site with a `[spy]` table has one. */
  readonly acquisition: Acquisition | undefined;
  /** What the start had to say, beyond the self-test. */
  readonly bootNotes: string[] = [];
  /** Resolves when the engine has stopped, whoever stopped it, to a line for each output that may still be on. */
  readonly stopped: Promise<string[]>;
  private beginStop: (reason: string) => void = () => undefined;
  private readonly releases: (() => void)[] = [];
  private readonly portAlarms = new Map<string, Alarm>();
  private readonly savedLive: SavedLive;
  private startUp: StartUp;
  private readonly launch: Launch;
  private started = false;
  private startingValves: Promise<void> | undefined;
  private starting: Promise<void> | undefined;
  private relaysWork = false;
  /** The latest RELOAD or TAKEOVER. */
  private changing: Promise<unknown> = Promise.resolve();

  /** Takes the work directory and loads it. No output is touched before `start`. */
  constructor(
    directory: string,
    { timers = realTimers, launch = onThread(), simulation, backups = true, acquisition }: EngineOptions = {},
  ) {
    checkNewSite(directory);
    [this.timers, this.launch] = [timers, launch];
    this.siteState = new SiteState(timers);
    this.users = new Users(workFile(directory, 'users'));
    this.accountWatch = new AccountWatch(this.users, (error) => this.reportError(error));
    this.logins = new Logins({
      users: this.users,
      nowMs: () => this.autofill.nowMs(),
      log: (kind, text, by) => this.logbook.add(kind, text, by),
    });
    this.releases.push(lockWorkDirectory(directory));
    try {
      this.bootNotes.push(...makePrivate(directory));
      const opened = openStore(directory);
      this.store = opened.store;
      this.releases.push(() => this.store.close());
      markInUse(workFile(directory, 'store'), "belongs to a running engine's store, and cannot be changed");
      this.releases.push(() => endUse(workFile(directory, 'store')));
      this.bootNotes.push(...opened.repairs);
      const wasRepaired = opened.repairs.length > 0;
      this.maintenance = new StoreMaintenance(opened, directory, timers, backups);
      this.notices = new Notices(this.store);
      const { site, database, notes, driverChanged } = (this.startUp = startUp(directory, this.store));
      this.site = site;
      const nowMs = (): number => this.autofill.nowMs();
      this.takeover = new Takeover(site);
      this.keptLogins = new KeptLogins({ settings: () => site.logins, timers, nowMs, log: this.logins.log });
      this.memory.setLimit(site.memory.budget_mib);
      this.bootNotes.push(...notes);
      if (driverChanged) this.maintenance.keepSite(undefined);
      const onChange = (): void => {
        if (!this.logbook.closed) this.autofill.review(true);
      };
      this.settingsAlarms = new SettingsAlarms(
        this.startUp,
        timers,
        () => fitsConfiguration(this.autofill.state, true),
        onChange,
      );
      this.logbook = new Logbook(this.store, nowMs, timers);
      this.usageStatistics = new UsageStatistics(this);
      this.exceptions = new Exceptions(this);
      this.roster = new Roster(this.store);
      this.roster.note(database.detectors);
      this.readings = new Readings(this, this.roster);
      this.autofill = new Autofill({
        settings: site.settings,
        saved: this.takeover.closeUnfinished(this.store, database, simulation?.wallMs ?? Date.now()),
        io:
          site.io.driver === 'modbus'
            ? site.io
            : { driver: 'simulator', simulation: simulation ?? { speed: 1, wallMs: Date.now() } },
        store: this.store,
        logbook: this.logbook,
        launch,
        timers,
        otherAlarms: () => [
          ...this.takeover.alarms(),
          ...this.pendingHalt.alarms(),
          ...this.maintenance.alarms(),
          ...this.notices.alarms(),
          ...this.settingsAlarms.alarms(),
          ...this.alerts.alarms(),
          ...this.portAlarms.values(),
          ...this.savedLive.alarms(),
          ...(this.acquisition?.alarms() ?? []),
        ],
        onCommanded: () => this.maintenance.backUpSoon(),
        onReport: (changed) => {
          this.roster.note(changed);
          this.readings.sample();
        },
        onRelaysWork: () => {
          this.relaysWork = true;
          this.keepSite();
        },
        onError: (error) => this.reportError(error),
      });
      this.storedTimers = new StoredTimers(this);
      this.siteState.lastJobNumber = this.storedTimers.lastOldJob;
      // An older copy of the store may have timers that were killed since.
      if (this.takeover.pending) this.storedTimers.cancelAll('the site was restored from a backup');
      else if (wasRepaired) this.storedTimers.cancelAll('the store had to be repaired');
      this.alerts = new Alerts(this);
      this.pendingHalt = new PendingHalt(this.autofill);
      const log = (text: string): void => this.logbook.add('engine', text);
      const shared = {
        site,
        live: this.live,
        log,
        reserve: () => this.diskReserve,
        timeText: (wallMs: number) => localTime(this, wallMs),
      };
      const saved = new SavedLive({ ...shared, timers, enabled: backups, sort: () => this.acquisition?.sortToSave() });
      this.savedLive = saved;
      const { store, autofill, siteState } = this;
      const announce = (text: string): void => siteState.announce(text);
      const historyFile = backups ? workFile(directory, 'rates') : undefined;
      this.acquisition =
        site.spy &&
        new Acquisition(site.spy, { ...shared, store, autofill, saved, historyFile, announce, onChange }, acquisition);
      autofill.on('alarms', (change) => {
        this.acquisition?.book.noteAlarms(autofill.board.alarms);
        const news = newsOfData(change);
        if (news !== '') announce(news);
      });
    } catch (error) {
      this.release();
      throw error;
    }
    this.stopped = new Promise<string>((resolve) => (this.beginStop = resolve)).then((reason) => this.shutDown(reason));
  }

  /** Rejects, having touched no output, if another engine has the same valves. */
  start(): Promise<void> {
    this.startingValves = this.startValves();
    this.starting = this.startingValves.then(async () => {
      const parts = [
        this.maintenance,
        this.settingsAlarms,
        this.alerts,
        this.exceptions,
        this.savedLive,
        this.takeover.pending ? undefined : this.acquisition,
      ];
      for (const part of parts) {
        try {
          await part?.start();
        } catch (error) {
          this.reportError(error);
        }
      }
    });
    return this.starting;
  }

  /** Starts all that a restored site has held back. Rejects, and goes on waiting, if another engine has the valves. */
  takeOver(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.takeover.pending) return;
      const release = await this.claimValves();
      try {
        this.checkNotStopping();
        this.takeover.confirm();
      } catch (error) {
        release();
        throw error;
      }
      this.releases.push(release);
      this.logbook.add('engine', `Took over the plant, with ${this.takeover.from}`);
      await (this.startingValves = this.autofill.start());
      this.events.emit('takenOver');
      await this.acquisition?.start();
    });
  }

  /** Reads the site file again, and puts in force what needs no restart. With an error in the file, it changes nothing. */
  reload(control: TaskControl): Promise<ReloadPlan> {
    return this.inTurn(async () => {
      const plan = await planReload(this, this.startUp.text, control);
      this.checkNotStopping();
      const [{ site }, before] = [this, { ...this.site }];
      // In place, as every part of the engine holds this object.
      for (const name of [...RELOADED_TABLES, 'source'] as const) Object.assign(site, { [name]: plan.site[name] });
      this.startUp = { ...this.startUp, text: plan.text, problems: [] };
      this.settingsAlarms.reloaded(this.startUp, plan.restart.length > 0);
      if (plan.sourceProblems.length === 0) this.settingsAlarms.sourceCompiled();
      if (this.relaysWork) this.keepSite();
      this.memory.setLimit(site.memory.budget_mib);
      if (!isDeepStrictEqual(before.alerts, site.alerts)) this.alerts.reloadChannels();
      if (!isDeepStrictEqual(before.metrics, site.metrics)) await this.alerts.reloadMetrics();
      await this.autofill.changeLimits(plan.site.settings);
      this.autofill.review(true);
      return plan;
    });
  }

  /** The room that data must leave on the store's disk. */
  get diskReserve(): DiskReserve | undefined {
    return reserveFor(workFile(this.site.directory, 'store'));
  }

  /** For a report that cannot go among its writer's own files. Returns its path. */
  keepBugReport(name: string, report: string): string {
    const path = join(this.site.directory, name);
    writeWhole(path, report, OWNER_ONLY);
    return path;
  }

  reportPort(port: string, trouble: string | undefined): void {
    if (trouble === undefined) this.portAlarms.delete(port);
    else this.portAlarms.set(port, alarmAbout('PORT', port, 'WARNING', `${port}: ${trouble}`, []));
  }

  /** For an error that no part has dealt with. The fills run on a thread of their own, and go on. */
  reportError(error: unknown): void {
    const text = `internal error: ${describeError(error)}; fills go on`;
    if (this.logbook.closed || this.notices.alarms().some((notice) => notice.text === text)) return;
    this.notices.add(
      alarmAbout('INTERNAL', text, 'WARNING', text, ['a fault in egam: report it with BUG, then give ACK']),
    );
    // Not at once, as the error may have come from within a review.
    this.timers.after(0, () => this.logbook.closed || this.autofill.review(true));
  }

  stop(reason: string): Promise<string[]> {
    this.pendingHalt.drop(`no longer needed, as the engine was stopped (${reason})`);
    this.autofill.stopping = true;
    this.beginStop(reason);
    return this.stopped;
  }

  private async startValves(): Promise<void> {
    const { pending } = this.takeover;
    if (!pending) {
      const { leftOpen } = this.startUp;
      const unshut = leftOpen && (await shutValvesLeftOpen(leftOpen, this.launch, this.timers));
      if (unshut) this.notices.add(unshut);
      if (this.site.io.driver === 'modbus') this.releases.push(await this.claimValves());
    }
    this.started = true;
    this.logbook.add('engine', [`egam ${packageVersion()} started`, ...this.bootNotes].join('; '));
    if (pending) this.autofill.awaitTakeover();
    else await this.autofill.start();
  }

  /** Resolves to the function that lets go. */
  private async claimValves(): Promise<() => void> {
    const { io, directory } = this.site;
    return io.driver === 'modbus' ? claimValves(io, describeThisEngine(directory)) : () => undefined;
  }

  private inTurn<T>(change: () => Promise<T>): Promise<T> {
    const done = Promise.allSettled([this.starting, this.changing]).then(() => {
      this.checkNotStopping();
      return change();
    });
    this.changing = done.catch(() => undefined);
    return done;
  }

  private checkNotStopping(): void {
    if (this.autofill.stopping) throw new UserError('The engine is stopping, so nothing was changed');
  }

  /** A file with an error does not replace the last one that worked. */
  private keepSite(): void {
    const { text, problems } = this.startUp;
    if (problems.length === 0 || !this.maintenance.hasSite) this.maintenance.keepSite(text);
  }

  /** Valves first, then the news and the sort, then the store. Each part finishes starting before it is stopped. */
  private async shutDown(reason: string): Promise<string[]> {
    await Promise.allSettled([this.startingValves]);
    const stuck = await this.autofill.stop();
    await Promise.allSettled([this.starting, this.changing]);
    try {
      this.accountWatch.stop();
      this.keptLogins.stop();
      this.settingsAlarms.stop();
      this.exceptions.stop();
      this.usageStatistics.save();
      this.logbook.countUnlisted();
      if (!this.started) return stuck;
      this.readings.write();
      this.logbook.add('engine', `Stopped: ${reason}`);
      const acquisition = this.takeover.pending ? undefined : this.acquisition;
      await Promise.allSettled([this.alerts.stop([reason, ...stuck].join('; ')), acquisition?.stop()]);
      await this.savedLive.stop();
      await this.maintenance.stop();
      return stuck;
    } finally {
      this.logbook.close();
      this.release();
      this.siteState.jobs.stopAll();
    }
  }

  private release(): void {
    for (const release of this.releases.splice(0).reverse()) release();
  }
}
