import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ownerOnConsole } from '../../src/access/caller.js';
import { ownFiles } from '../../src/access/files.js';
import { compileSource } from '../../src/autofill/config/compile.js';
import { execute } from '../../src/commands/core/dispatch.js';
import { drawText } from '../../screens/views.js';
import { COMMANDS } from '../../src/commands/table.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { UNWATCHED } from '../../src/common/task.js';
import { VirtualTimers } from '../../src/common/timers.js';
import { inline } from '../../src/engine/controller-link.js';
import { noPast } from '../../src/engine/demo/past.js';
import { Engine } from '../../src/engine/engine.js';
import { createSite } from '../../src/engine/site/create.js';
import { workFile } from '../../src/engine/site/paths.js';
import { readSite } from '../../src/engine/site/site.js';
import { databaseRecords, SOURCE } from '../../src/engine/store/batch.js';
import { Store } from '../../src/engine/store/store.js';
import { scratch } from './scratch.js';

/** The simulated egam2 site in a scratch directory, with these tables added to its site file. */
export function newSite(toml = '') {
  const directory = scratch();
  createSite(directory, 'UTC');
  appendFileSync(join(directory, 'site.toml'), `\n${toml}`);
  return directory;
}

/** Gives a new site a store in which every detector is in service, so that its first start raises nothing. */
export function putInService(directory: string, atMs: number) {
  const { source, settings } = readSite(directory);
  const array = compileSource(source, { settings });
  const records = databaseRecords(noPast({ array, settings }, atMs).database);
  const store = new Store(workFile(directory, 'store'), { durable: false });
  store.write({ records: records.set(SOURCE, { compiled: array, installed: array }) });
  store.close();
}

export function edit(directory: string, file: string, from: string | RegExp, to: string) {
  const before = readFileSync(join(directory, file), 'utf8');
  if (before.replace(from, to) === before) throw new Error(`${file} has no ${from}`);
  writeFileSync(join(directory, file), before.replace(from, to));
}

/** An engine in this process, on a virtual clock. `run` is `egam exec --yes`, and returns the last result. */
export async function openEngine(
  directory = newSite(),
  { at = '2026-01-12T07:00:00Z', inService = false, ...options } = {},
) {
  if (inService) putInService(directory, Date.parse(at));
  const timers = new VirtualTimers();
  const simulation = { speed: 1, wallMs: Date.parse(at) };
  const engine = new Engine(directory, { timers, launch: inline(timers), simulation, backups: false, ...options });
  onTestFinished(() => engine.stop('the test ended').then(() => {}));
  await engine.start();
  const context = {
    ...UNWATCHED,
    engine,
    caller: ownerOnConsole('test'),
    workspace: new Workspace(false),
    builtIn: COMMANDS,
    drawText,
    files: ownFiles(directory),
  };
  async function run(...lines: string[]) {
    let outcome;
    for (const line of lines) outcome = await execute(line, context, true);
    return outcome.result;
  }
  return { engine, timers, run, directory, context };
}
