// DGEN: compiling the source, and putting a new configuration in the old one's place.
import { alarmAbout } from '../autofill/alarms/alarm.js';
import type { ArrayConfig } from '../autofill/config/array.js';
import { describeChanges } from '../autofill/config/changes.js';
import { type CompileOptions, compileSource } from '../autofill/config/compile.js';
import { withConsoleSettings } from '../autofill/config/console-settings.js';
import type { FillSettings } from '../autofill/config/settings.js';
import { type Problem, problemLines, SourceError } from '../autofill/config/source-error.js';
import { leavingService, newcomers, reconfigured } from '../autofill/cycle/reconfigure.js';
import { arrayOf, type Database, detectorAt, newDatabase } from '../autofill/cycle/state.js';
import { has, Status } from '../autofill/cycle/status.js';
import { describePositions } from '../autofill/positions.js';
import { groupBy } from '../common/collections.js';
import { describeError, UserError } from '../common/errors.js';
import { workerFile } from '../common/package.js';
import { runTask, type TaskControl } from '../common/task.js';
import { listed } from '../common/words.js';
import { Roster } from './history/roster.js';
import { Notices } from './notices.js';
import type { Site } from './site/site.js';
import { databaseRecords, PREVIOUS, SOURCE, type SourceRecord } from './store/batch.js';
import type { BufferedStore } from './store/buffered-store.js';

export type Compiled = { array: ArrayConfig } | { problems: Problem[] };

/** What DGEN is to put in use: a newly compiled source, or the configuration before the last DGEN. */
export interface Revision {
  array: ArrayConfig;
  restored: boolean;
}

/** What a revision does to a site. */
export interface Consequences {
  name: string;
  /** Null when there is no configuration to compare with. */
  changes: string[] | null;
  /** The settings made at the console that it keeps, each as a change from the source. */
  kept: string[];
  /** The detectors that it takes out of service. */
  leaving: number[];
  /** The positions whose new name or serial number makes them other detectors, with no past. */
  newcomers: number[];
  /** The detectors that wait for UNAVOID or AVOID afterwards. */
  waiting: number[];
}

export function compileOptions({ settings, io }: Site, current?: ArrayConfig): CompileOptions {
  const cards = io.driver === 'modbus' ? new Map(io.cards.map(({ address, kind }) => [address, kind])) : undefined;
  return { settings, current, cards };
}

/** Off this thread, as a source that is all wrong can take seconds. */
export function compileSite(site: Site, current: ArrayConfig | undefined, control: TaskControl): Promise<Compiled> {
  return runTask(workerFile('autofill/config/compile-worker'), [site.source, compileOptions(site, current)], control);
}

/** What is wrong with a site's source, one error a line. */
export function sourceProblems(source: string, options: CompileOptions): string[] {
  try {
    compileSource(source, options);
    return [];
  } catch (error) {
    return error instanceof SourceError ? problemLines(error.problems) : [describeError(error)];
  }
}

export function previousConfiguration(store: BufferedStore): Revision {
  const array = store.records.get(PREVIOUS) as ArrayConfig | undefined;
  if (!array) throw new UserError('There is no previous configuration to restore');
  return { array, restored: true };
}

function revised(
  store: BufferedStore,
  settings: FillSettings,
  old: Database,
  revision: Revision,
  wallMs: number,
): Database {
  const running = arrayOf(old);
  const source = store.records.get(SOURCE) as SourceRecord | undefined;
  const unedited = (revision.restored ? source?.installed : source?.compiled) ?? running;
  const array = withConsoleSettings(revision.array, unedited, running);
  checkSerialsDiffer(array);
  return reconfigured(settings, old, array, { wallMs, monoMs: 0 });
}

/** A source that still has a detector where it was before a SWAP can put it in both places. */
function checkSerialsDiffer({ detectors }: ArrayConfig): void {
  const numbered = detectors.filter(({ present, serial }) => present && serial !== undefined);
  const twice = [...groupBy(numbered, ({ serial }) => serial?.toUpperCase()).values()].find(({ length }) => length > 1);
  if (!twice) return;
  const positions = listed(
    twice.map(({ position }) => String(position)),
    'and',
  );
  throw new UserError(
    `Positions ${positions} would both have serial number ${twice[0]?.serial ?? ''}, one from the source and one from a change at the console. Edit the source to say where each detector is now`,
  );
}

export function consequencesOf(
  store: BufferedStore,
  settings: FillSettings,
  old: Database | undefined,
  revision: Revision,
): Consequences {
  const next = old ? revised(store, settings, old, revision, Date.now()) : newDatabase(revision.array);
  return {
    name: revision.array.name,
    changes: old ? describeChanges(arrayOf(old), arrayOf(next)) : null,
    kept: describeChanges(revision.array, arrayOf(next)),
    leaving: old ? leavingService(old, next) : [],
    newcomers: old ? newcomers(old, next) : [],
    waiting: next.detectors.flatMap(({ outOfService, config }) => (outOfService === null ? [] : config.position)),
  };
}

/** Stores a new configuration in one transaction, with the old one beside it. */
export function installConfiguration(
  store: BufferedStore,
  settings: FillSettings,
  old: Database | undefined,
  revision: Revision,
  wallMs: number,
): Database {
  // Only a controller with the old wiring can shut those valves and flag the fill.
  if (old && hasOpenValve(old)) {
    throw new UserError('The controller died during a fill, so nothing was changed: let the engine run first');
  }
  const database = old ? revised(store, settings, old, revision, wallMs) : newDatabase(revision.array);
  const was = store.records.get(SOURCE) as SourceRecord | undefined;
  const compiled = (revision.restored ? was?.before : undefined) ?? revision.array;
  const removals = [...databaseRecords(old ?? {}).keys()].map((key) => [key, undefined] as const);
  const records = new Map<string, unknown>([
    ...removals,
    ...databaseRecords(database),
    [PREVIOUS, old && arrayOf(old)],
    [SOURCE, { compiled, installed: arrayOf(database), before: was?.compiled } satisfies SourceRecord],
  ]);
  // First, so that a power cut in between leaves a notice too many rather than one too few.
  if (old) noteDropped(store, old, database);
  new Roster(store).note(old?.detectors ?? []);
  store.write({ records });
  return database;
}

export function hasOpenValve({ manifolds }: Database): boolean {
  return manifolds.some((manifold) => has(manifold, Status.VALVE_IN));
}

/** A detector that the source no longer has cannot carry an alarm of its own. */
function noteDropped(store: BufferedStore, old: Database, next: Database): void {
  const dropped = leavingService(old, next).filter((position) => !detectorAt(next, position)?.config.present);
  if (dropped.length === 0) return;
  const positions = describePositions(dropped);
  const text = `${positions}: removed by DGEN while in service, so no longer filled`;
  new Notices(store).add(
    alarmAbout('DROPPED', positions, 'FILL_ERR', text, [
      'whether that is meant. If it is, give ACK, and if not, give DGEN RESTORE',
    ]),
  );
}
