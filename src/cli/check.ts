// `egam check`. It reads no store, as the engine may have that open, and it changes nothing.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { unsupportedKey } from '../access/ssh/key-lines.js';
import { Users } from '../access/users.js';
import { DEFAULT_SETTINGS, type FillSettings } from '../autofill/config/settings.js';
import { arrayOf } from '../autofill/cycle/state.js';
import { describeError } from '../common/errors.js';
import { counted, printable } from '../common/words.js';
import { compileOptions, sourceProblems } from '../engine/configuration.js';
import { readLastGood } from '../engine/last-good.js';
import { inspectSiteFile, runnableSite, type SiteTest } from '../engine/site/fallback.js';
import { channelClashes, missingCards } from '../engine/site/fit.js';
import { missingGuards } from '../engine/site/guards.js';
import { findWorkDirectory, WORK_FILES, workFile } from '../engine/site/paths.js';
import { listedCommand } from '../engine/site/program-files.js';
import { placed, type Site } from '../engine/site/site.js';
import { databaseFrom } from '../engine/store/batch.js';
import { checkSqliteLoads } from '../engine/store/native-module.js';
import { LiveDirectory } from '../spectra/database/live.js';
import { print, printError, printJson } from './output.js';
import type { ToolOptions } from './tools.js';

const ANY_READING: FillSettings = { ...DEFAULT_SETTINGS, validMv: [-Infinity, Infinity] };

export async function check({ work, json }: ToolOptions): Promise<void> {
  const directory = findWorkDirectory(work);
  // A site file that describes the array is read twice, and may have the same to say both times.
  const errors = [...new Set(await errorsOf(directory))].map((line) => printable(line));
  const verdict = `${directory} has ${errors.length > 0 ? counted(errors.length, 'error') : 'no errors'}`;
  if (json) printJson({ ok: errors.length === 0, ...(errors.length > 0 && { error: verdict }), result: { errors } });
  else for (const line of errors.length > 0 ? errors : [`${verdict}.`]) print(line);
  if (errors.length === 0) return;
  printError(verdict);
  process.exitCode = 1;
}

export async function errorsOf(directory: string): Promise<string[]> {
  const lastGood = readLastGood(directory);
  const saved = lastGood && databaseFrom(new Map(Object.entries(lastGood.records)));
  const array = saved && arrayOf(saved);
  const fits: SiteTest = (site) => (array ? [...channelClashes(array, site), ...missingCards(array, site)] : []);
  const file = inspectSiteFile(directory, lastGood?.site, fits);
  // The other files are checked as far as the sound parts of the site file, or the last one that worked, allow.
  const site = runnableSite(directory, file, lastGood?.site, () => [])?.site;
  const { text, spoiltTables } = file;
  const guards = site && text !== undefined && spoiltTables ? missingGuards(site) : [];
  const { source: named, detectors } = (file.table?.autofill ?? {}) as { source?: unknown; detectors?: unknown };
  const inTables = detectors === undefined ? undefined : workFile(directory, 'site');
  const source = typeof named === 'string' ? resolve(directory, named) : (site?.source ?? inTables);
  return [
    ...file.problems,
    ...guards
      .filter(({ path }) => !spoiltTables?.includes(String(path[0])))
      .map(({ path, message, cure }) => placed(WORK_FILES.site, text ?? '', { path, message: `${message}: ${cure}` })),
    // Without the site's own range of readings, the source's thresholds cannot be judged.
    ...(source === undefined ? [] : sourceProblems(source, site ? compileOptions(site) : { settings: ANY_READING })),
    ...(await userErrors(directory)),
    ...(await failureOf(checkSqliteLoads)),
    ...(site ? await namedFileErrors(site) : []),
  ];
}

async function userErrors(directory: string): Promise<string[]> {
  const uselessKeys: string[] = [];
  const unread = await failureOf(() => {
    for (const { name, keys } of new Users(workFile(directory, 'users')).all())
      for (const why of keys.map(unsupportedKey)) if (why) uselessKeys.push(`${WORK_FILES.users}: ${name}: ${why}`);
  });
  return [...unread, ...uselessKeys];
}

/** The errors in the other files that the site file calls for. */
async function namedFileErrors(site: Site): Promise<string[]> {
  const { directory, ssh, alerts, spy } = site;
  const keyFile = workFile(directory, 'hostKey');
  const checks = [
    async () => ssh && existsSync(keyFile) && (await import('../access/ssh/keys.js')).hostKey(keyFile),
    async () => alerts?.mail && (await import('../engine/alerts/mail.js')).passwordOf(alerts.mail, directory),
    async () => spy && (await import('../engine/acquisition/site-program.js')).siteProgram(site, new LiveDirectory()),
  ];
  const programErrors = Object.entries(site.programs).map(async ([name, program]) =>
    (await failureOf(() => listedCommand(program, site))).map((why) => `${WORK_FILES.site}: programs.${name}: ${why}`),
  );
  return (await Promise.all([...checks.map(failureOf), ...programErrors])).flat();
}

async function failureOf(attempt: () => unknown): Promise<string[]> {
  try {
    await attempt();
    return [];
  } catch (error) {
    return [describeError(error)];
  }
}
