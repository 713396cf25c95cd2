// `egam backup` and `egam restore`.
import { closeSync, openSync, readSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { isWithin } from '../access/files.js';
import { checkRoom, reserveFor } from '../common/disk-reserve.js';
import { attempt, describeError, UserError } from '../common/errors.js';
import { partialBeside } from '../common/partial-file.js';
import { type TaskControl, UNWATCHED } from '../common/task.js';
import { SECOND_MS } from '../common/units.js';
import { counted, printable } from '../common/words.js';
import { flushToDisk } from '../common/write-file.js';
import { backupSentences, buildBackup, bytesNeeded, checkNotAmongData } from '../engine/backup/back-up.js';
import { type Manifest, MANIFEST, OUTSIDE } from '../engine/backup/manifest.js';
import { restoreSite } from '../engine/backup/restore.js';
import { siteFiles } from '../engine/backup/site-files.js';
import { findWorkDirectory, workFile } from '../engine/site/paths.js';
import { checkSqliteLoads } from '../engine/store/native-module.js';
import { originText } from '../engine/takeover.js';
import { isTaken } from '../spectra/database/disk.js';
import type { Results } from '../syntax/outcome.js';
import { errorsOf } from './check.js';
import { EngineClient, NoEngineError } from '../client/engine-client.js';
import { print, printJson } from './output.js';
import type { ToolOptions } from './tools.js';

const ENGINE_PATIENCE_MS = 5 * SECOND_MS;

export async function backup(name: string, options: ToolOptions & { replace?: boolean }): Promise<void> {
  checkSqliteLoads();
  const [directory, path] = [findWorkDirectory(options.work), resolve(name)];
  const { site } = await siteFiles(directory);
  if (site) checkNotAmongData(site.dataDirectory, path, name);
  const checkName = (): void => attempt(`write ${name}`, () => checkReplaceable(path, name, options.replace));
  checkName();
  checkRoom(reserveFor(workFile(directory, 'store')), dirname(path), bytesNeeded(directory), name);
  const unsaved = await unsavedWarnings(directory);
  const partial = partialBeside(path);
  try {
    const packed = await buildBackup({ directory, name, partial, madeMs: Date.now() }, stoppable());
    checkName();
    attempt(`write ${name}`, () => {
      renameSync(partial, path);
      flushToDisk(dirname(path));
    });
    report([...backupSentences(name, packed), ...unsaved], { file: path, ...packed }, options);
  } finally {
    rmSync(partial, { force: true });
  }
}

export async function restore(name: string, target: string, options: ToolOptions): Promise<void> {
  checkSqliteLoads();
  const directory = resolve(target);
  const manifest = await restoreSite({ file: resolve(name), name }, directory, stoppable());
  const { site, paths } = await siteFiles(directory);
  const errors = [...new Set(await errorsOf(directory))];
  const driver = site?.io.driver ?? null;
  const sentences = [
    `Restored ${directory} from ${originText(manifest, site?.settings.timezone ?? 'UTC')}.`,
    ...(driver === null ? [] : [`Its driver is "${driver}". Spectra and run data were not in the backup.`]),
    ...outsideNotes(manifest, directory, paths),
    ...(errors.length > 0 ? [`"egam check" finds ${counted(errors.length, 'error')} here:`] : []),
    ...errors.map((error) => `  ${error}`),
    'The restored site fills nothing yet. Start it with "egam serve", and make sure that the old site is stopped for good.',
    `Then give TAKEOVER in ADMIN mode, or: egam exec --work ${target} --yes TAKEOVER`,
  ];
  report(sentences, { directory, driver, made: new Date(manifest.madeMs).toISOString(), errors }, options);
}

/** A signal stops the work, so that its hidden files are cleared away. */
function stoppable(): TaskControl {
  const abort = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => abort.abort());
  return { ...UNWATCHED, signal: abort.signal };
}

/** A tar file begins with the name of its first member. */
function checkReplaceable(path: string, name: string, replace = false): void {
  if (!isTaken(path)) return;
  const start = Buffer.alloc(MANIFEST.length);
  if (statSync(path).isFile()) {
    const descriptor = openSync(path, 'r');
    readSync(descriptor, start);
    closeSync(descriptor);
  }
  if (start.toString() !== MANIFEST) throw new UserError(`${name} exists and is not a backup, so give another name`);
  if (!replace) throw new UserError(`${name} exists already: give another name, or --replace`);
}

/** An engine that cannot write its store holds the latest in memory, where no backup finds it. */
async function unsavedWarnings(directory: string): Promise<string[]> {
  let client: EngineClient | undefined;
  try {
    client = await EngineClient.connect(directory, ENGINE_PATIENCE_MS);
    const { alarms } = (await client.run('SHOW ALARMS')).result as Results['alarms'];
    return alarms.some(({ state }) => state === 'S_ALONE')
      ? ['Warning: the engine is not writing its store (S_ALONE), so the latest commands and fills are not in it.']
      : [];
  } catch (error) {
    if (error instanceof NoEngineError) return [];
    return [`Warning: the engine could not be asked whether its store is up to date: ${describeError(error)}.`];
  } finally {
    client?.close();
  }
}

/** Nothing is written outside the new directory, so the person has to know what the site still looks for there. */
function outsideNotes({ files, directory: old }: Manifest, directory: string, used: readonly string[]): string[] {
  const carried = files.flatMap(([name]) => (name.startsWith(`${OUTSIDE}/`) ? [name] : []));
  return [
    ...carried.map(
      (name) =>
        `${name.slice(OUTSIDE.length)} was outside the work directory. Its copy is ${join(directory, name)}: put it back, or change the site to name the copy.`,
    ),
    ...used
      .filter((path) => !isWithin(directory, path) && isWithin(old, path))
      .map(
        (path) =>
          `The site still reads ${path}, which belongs to the old site. Name it as ${relative(old, path)} instead.`,
      ),
  ];
}

function report(sentences: readonly string[], fields: object, { json }: ToolOptions): void {
  if (json) printJson({ ok: true, result: { message: sentences.join(' '), ...fields } });
  else for (const sentence of sentences) print(printable(sentence));
}
