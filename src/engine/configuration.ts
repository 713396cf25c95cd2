// DGEN: compiling the source, and putting a new configuration in the old one's place.
import { type ArrayConfig, channelName } from '../autofill/config/array.js';
import type { CompileOptions } from '../autofill/config/compile.js';
import type { Problem } from '../autofill/config/source-error.js';
import { channelKey, wiringOf } from '../autofill/config/wiring.js';
import { arrayOf, type Database, detectorAt, newDatabase } from '../autofill/cycle/state.js';
import { has, Status } from '../autofill/cycle/status.js';
import { groupBy } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { workerFile } from '../common/package.js';
import { runTask, type TaskControl } from '../common/task.js';
import type { Site } from './site/site.js';
import { databaseRecords } from './store/batch.js';
import type { Keeper } from './store/keeper.js';

export type Compiled = { array: ArrayConfig } | { problems: Problem[] };

const PREVIOUS = 'previous configuration';

export function compileOptions({ settings, io }: Site, current?: ArrayConfig): CompileOptions {
  const cards = io.driver === 'modbus' ? new Map(io.cards.map(({ address, kind }) => [address, kind])) : undefined;
  return { settings, current, cards };
}

/** Off this thread, as a source that is all wrong can take seconds. */
export function compileSite(site: Site, current: ArrayConfig | undefined, control: TaskControl): Promise<Compiled> {
  return runTask(workerFile('autofill/config/compile-worker'), [site.source, compileOptions(site, current)], control);
}

export function previousConfiguration(keeper: Keeper): ArrayConfig {
  const previous = keeper.records.get(PREVIOUS) as ArrayConfig | undefined;
  if (!previous) throw new UserError('There is no previous configuration to restore');
  return previous;
}

/** The site file can be edited after the configuration was compiled, and could then put the inhibit on a valve. */
export function checkAgainstSite(array: ArrayConfig, { settings }: Site): void {
  const clash = [...groupBy(wiringOf({ array, settings }), channelKey).values()].find((wires) => wires.length > 1);
  if (!clash?.[0]) return;
  const uses = clash.map(({ use }) => use).join(' and as ');
  throw new UserError(
    `Channel ${channelName(clash[0])} would serve as ${uses}: mend site.toml, or the source and run "egam dgen"`,
  );
}

/** Stores a new configuration in one transaction, with the old one beside it. Every detector comes out avoided. */
export function installConfiguration(keeper: Keeper, array: ArrayConfig, old: Database | undefined): Database {
  // Only a controller with the old wiring can shut those valves and flag the fill.
  if (old?.manifolds.some((manifold) => has(manifold, Status.VALVE_IN))) {
    throw new UserError('The controller died during a fill, so nothing was changed: let the engine run first');
  }
  const database = old ? withHistoryOf(old, newDatabase(array)) : newDatabase(array);
  const removals = [...databaseRecords(old ?? {}).keys()].map((key) => [key, undefined] as const);
  const records = new Map<string, unknown>([
    ...removals,
    ...databaseRecords(database),
    [PREVIOUS, old && arrayOf(old)],
  ]);
  keeper.write({ records });
  return database;
}

/** What has happened stays true: the last fills, the usual durations, and the hour of inhibit that is still to run. */
function withHistoryOf(old: Database, fresh: Database): Database {
  return {
    ...fresh,
    general: { ...fresh.general, switches: old.general.switches },
    detectors: fresh.detectors.map((detector) => {
      const { last, recentS, openedAtMs, closedAtMs } = detectorAt(old, detector.config.position) ?? detector;
      return { ...detector, last, recentS, openedAtMs, closedAtMs };
    }),
    manifolds: fresh.manifolds.map((manifold) => {
      const { recentS, openedAtMs, closedAtMs } = old.manifolds[manifold.index] ?? manifold;
      return { ...manifold, recentS, openedAtMs, closedAtMs };
    }),
  };
}
