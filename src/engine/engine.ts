import { Users } from '../access/users.js';
import type { Alarm } from '../autofill/alarms/alarm.js';
import { compileSource } from '../autofill/config/compile.js';
import { type Database, newDatabase } from '../autofill/cycle/state.js';
import type { Simulation } from '../autofill/drive.js';
import { packageVersion } from '../common/package.js';
import { realTimers, type Timers } from '../common/timers.js';
import { Autofill } from './autofill.js';
import { type Launch, onThread } from './controller-link.js';
import { lockWorkDirectory } from './lock.js';
import { Logbook } from './logbook.js';
import { workFile } from './site/paths.js';
import { readSite, type Site } from './site/site.js';
import { databaseFrom } from './store/batch.js';
import type { Keeper } from './store/keeper.js';
import { openStore } from './store/open.js';
import { Upkeep } from './store/upkeep.js';

export interface EngineOptions {
  timers?: Timers;
  launch?: Launch;
  /** Where a simulated plant takes up from. */
  simulation?: Simulation;
}

/** Everything that one work directory runs. Each terminal is a port into it. */
export class Engine {
  readonly site: Site;
  readonly timers: Timers;
  readonly keeper: Keeper;
  readonly logbook: Logbook;
  readonly autofill: Autofill;
  readonly users: Users;
  /** What the start had to say, beyond the self-test. */
  readonly bootNotes: string[] = [];
  private readonly upkeep: Upkeep;
  private readonly unlock: () => void;
  private stopping: Promise<string[]> | undefined;

  /** Takes the work directory and loads it. No output is touched before `start`. */
  constructor(directory: string, { timers = realTimers, launch = onThread(), simulation }: EngineOptions = {}) {
    this.site = readSite(directory);
    this.timers = timers;
    this.users = new Users(workFile(directory, 'users'));
    this.unlock = lockWorkDirectory(directory);
    try {
      const { keeper, repairs } = openStore(directory);
      this.keeper = keeper;
      this.bootNotes.push(...repairs);
      this.logbook = new Logbook(keeper, () => this.autofill.nowMs());
      this.autofill = new Autofill({
        settings: this.site.settings,
        saved: databaseFrom(keeper.records) ?? this.generate(),
        io: { driver: 'simulator', simulation: simulation ?? { speed: 1, wallMs: Date.now() } },
        keeper,
        logbook: this.logbook,
        launch,
        timers,
        otherAlarms: () => this.storeAlarms(),
      });
    } catch (error) {
      this.unlock();
      throw error;
    }
    this.upkeep = new Upkeep(this.keeper, directory, timers);
  }

  async start(): Promise<void> {
    await this.autofill.start();
    this.logbook.add('engine', `egam ${packageVersion()} started`);
    void this.upkeep.backUp();
  }

  /** Valves first, then the store. Resolves to a line for each output that may still be on. */
  stop(reason: string): Promise<string[]> {
    this.stopping ??= (async () => {
      const stuck = await this.autofill.stop();
      this.logbook.add('engine', `Stopped: ${reason}`);
      await this.upkeep.stop();
      this.keeper.close();
      this.unlock();
      return stuck;
    })();
    return this.stopping;
  }

  private generate(): Database {
    const database = newDatabase(compileSource(this.site.source, { settings: this.site.settings }));
    this.bootNotes.push('the configuration was generated from its source, so every detector is AVOIDED');
    return database;
  }

  private storeAlarms(): Alarm[] {
    const { trouble } = this.keeper;
    if (trouble === undefined) return [];
    const text = `the store cannot be written (${trouble}); fills go on`;
    return [
      { kind: 'STORE', state: 'S_ALONE', positions: [], subject: 'store', text, causes: ['full disk', 'permissions'] },
    ];
  }
}
