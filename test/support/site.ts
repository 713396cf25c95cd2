import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ownerOnConsole } from '../../src/access/caller.js';
import { ownFiles } from '../../src/access/files.js';
import { execute } from '../../src/commands/dispatch.js';
import { Workspace } from '../../src/commands/workspace.js';
import { UNWATCHED } from '../../src/common/task.js';
import { VirtualTimers } from '../../src/common/timers.js';
import { inline } from '../../src/engine/controller-link.js';
import { Engine } from '../../src/engine/engine.js';
import { createSite } from '../../src/engine/site/create.js';
import { scratch } from './scratch.js';

/** The simulated egam2 site in a scratch directory, with these tables added to its site file. */
export function newSite(toml = '') {
  const directory = scratch();
  createSite(directory, 'UTC');
  appendFileSync(join(directory, 'site.toml'), `\n${toml}`);
  return directory;
}

export function edit(directory: string, file: string, from: string | RegExp, to: string) {
  const before = readFileSync(join(directory, file), 'utf8');
  if (before.replace(from, to) === before) throw new Error(`${file} has no ${from}`);
  writeFileSync(join(directory, file), before.replace(from, to));
}

/** An engine in this process, on a virtual clock. `run` is `egam exec --yes`, and returns the last result. */
export async function openEngine(directory = newSite(), { at = '2026-01-12T07:00:00Z', ...options } = {}) {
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
    files: ownFiles(directory),
  };
  async function run(...lines: string[]) {
    let outcome;
    for (const line of lines) outcome = await execute(line, context, true);
    return outcome.result;
  }
  return { engine, timers, run, directory, context };
}
