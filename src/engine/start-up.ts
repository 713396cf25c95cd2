// What an engine starts from: the settings to use, and the database that goes with them.
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { alarmAbout } from '../autofill/alarms/alarm.js';
import { tankMisfits } from '../autofill/config/check-tanks.js';
import { compileSource, isInTables } from '../autofill/config/compile.js';
import { arrayOf, type Database, newDatabase } from '../autofill/cycle/state.js';
import { describeError, orUndefined } from '../common/errors.js';
import { shortened } from '../common/words.js';
import { compileOptions, consequencesOf, hasOpenValve, installConfiguration, sourceProblems } from './configuration.js';
import { readLastGood } from './last-good.js';
import { type LeftOpen, valvesLeftOpen } from './left-open.js';
import { Notices } from './notices.js';
import { type SiteTest, type SiteToRun, siteToRun } from './site/fallback.js';
import { channelClashes, missingCards } from './site/fit.js';
import { workFile } from './site/paths.js';
import { readSite, type Site } from './site/site.js';
import { databaseFrom, databaseRecords, DRIVER, SOURCE, type SourceRecord } from './store/batch.js';
import type { BufferedStore } from './store/buffered-store.js';

const MAX_NOTE_LENGTH = 500;

export interface StartUp extends SiteToRun {
  database: Database;
  /** What the start has to say, beyond the self-test. */
  notes: string[];
  driverChanged: boolean;
  leftOpen: LeftOpen | undefined;
}

/** A site that has never run has nothing to fall back on, and nothing to keep cold. Its errors stop it at once. */
export function checkNewSite(directory: string): void {
  const hasRun = (['store', 'backup', 'lastGood'] as const).some((file) => existsSync(workFile(directory, file)));
  if (!hasRun) readSite(directory);
}

/** A card that both the running configuration and the source need is missing by mistake. Otherwise a DGEN is to follow. */
export function fitsConfiguration(saved: Database | undefined, hasFallback: boolean): SiteTest {
  return (site) => {
    if (!saved) return [];
    const array = arrayOf(saved);
    const missing = hasFallback ? [...missingCards(array, site), ...tankMisfits(array, site.settings)] : [];
    const mistyped = missing.length > 0 && sourceProblems(site.source, compileOptions(site)).length > 0;
    return [...channelClashes(array, site), ...(mistyped ? missing : [])];
  };
}

/** Whoever edits the site file expects a restart to put all of it in force. Tables with an error have an alarm later. */
function withEditedTables(site: Site, store: BufferedStore, saved: Database, notes: string[]): Database {
  const array = orUndefined(() => compileSource(site.source, compileOptions(site)));
  if (!array || isDeepStrictEqual(array, (store.records.get(SOURCE) as SourceRecord | undefined)?.compiled))
    return saved;
  const leaveOut = (why: string): Database => {
    const text = `the changes to the array in site.toml are not in force: ${why}`;
    new Notices(store).add(
      alarmAbout('SETTINGS', 'array', 'WARNING', text, [
        'whether the changes are wanted. DGEN, in ADMIN mode, puts them in force. Then give ACK',
      ]),
    );
    return saved;
  };
  if (hasOpenValve(saved)) return leaveOut('the engine last stopped during a fill');
  const revision = { array, restored: false };
  let changes;
  try {
    ({ changes } = consequencesOf(store, site.settings, saved, revision));
  } catch (error) {
    return leaveOut(describeError(error));
  }
  notes.push(`the array in site.toml has changed: ${shortened(changes?.join('; ') ?? '', MAX_NOTE_LENGTH)}`);
  return installConfiguration(store, site.settings, saved, revision, Date.now());
}

export function startUp(directory: string, store: BufferedStore): StartUp {
  const saved = databaseFrom(store.records);
  const lastGood = readLastGood(directory)?.site;
  const toRun = siteToRun(directory, lastGood, fitsConfiguration(saved, lastGood !== undefined));
  const { site } = toRun;
  const { driver } = site.io;
  const driverChanged = (store.records.get(DRIVER) ?? driver) !== driver;
  const leftOpen = saved && lastGood !== undefined ? valvesLeftOpen(site, lastGood, saved) : undefined;
  const notes: string[] = [];
  let database = saved;
  if (!database) {
    const array = compileSource(site.source, compileOptions(site));
    database = installConfiguration(store, site.settings, undefined, { array, restored: false }, Date.now());
    notes.push('the configuration was generated from its source, so every detector is AVOIDED');
  } else if (isInTables(site.source) && toRun.problems.length === 0) {
    database = withEditedTables(site, store, database, notes);
  }
  if (saved && driverChanged) {
    // Nothing that happened on the simulator is true of the real plant, nor the other way round.
    const [{ detectors: before }, fresh] = [database, newDatabase(arrayOf(database), 'new driver')];
    database = { ...fresh, detectors: fresh.detectors.map((each, index) => ({ ...each, id: before[index]?.id })) };
    notes.push(`the driver is now "${driver}", so every detector is AVOIDED, and the other driver's fills are hidden`);
  }
  if (store.records.get(DRIVER) !== driver) store.write({ records: databaseRecords(database).set(DRIVER, driver) });
  return { ...toRun, database, notes, driverChanged, leftOpen };
}
