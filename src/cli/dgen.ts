import { statSync } from 'node:fs';
import { ownerOnConsole } from '../access/caller.js';
import { compileSource } from '../autofill/config/compile.js';
import { problemLines, SourceError } from '../autofill/config/source-error.js';
import { arrayOf } from '../autofill/cycle/state.js';
import { UserError } from '../common/errors.js';
import { realTimers } from '../common/timers.js';
import {
  compileOptions,
  consequencesOf,
  installConfiguration,
  previousConfiguration,
} from '../engine/configuration.js';
import { lockWorkDirectory } from '../engine/lock.js';
import { checkAgainstSite } from '../engine/site/fit.js';
import { findWorkDirectory } from '../engine/site/paths.js';
import { readSite } from '../engine/site/site.js';
import { databaseFrom } from '../engine/store/batch.js';
import { StoreMaintenance } from '../engine/store/maintenance.js';
import { openStore } from '../engine/store/open.js';
import type { Report } from '../syntax/outcome.js';
import { confirmed } from './ask.js';
import { NoEngineError } from '../client/engine-client.js';
import { print, printReport } from './output.js';
import { askEngine, type ToolOptions } from './tools.js';
import { UsageError } from './usage-error.js';

interface DgenOptions extends ToolOptions {
  yes?: boolean;
  check?: boolean;
  restore?: boolean;
  now?: boolean;
}

const QUESTION = 'Use this configuration?';

/** A named source is only checked. A site's goes through its engine if that is running, and otherwise into its store. */
export async function dgen(target: string | undefined, options: DgenOptions): Promise<void> {
  const isDirectory = target !== undefined && statSync(target, { throwIfNoEntry: false })?.isDirectory();
  if (target !== undefined && !isDirectory && options.restore)
    throw new UsageError('--restore is for a site, not a source file');
  try {
    if (target !== undefined && !isDirectory) {
      await printReport(
        {
          view: 'configuration',
          result: {
            name: compileSource(target).name,
            changes: null,
            kept: [],
            leaving: [],
            newcomers: [],
            waiting: [],
            applied: false,
          },
        },
        options.json,
      );
      return;
    }
    const work = findWorkDirectory(target ?? options.work);
    await throughEngine({ ...options, work }).catch((error: unknown) => {
      if (error instanceof NoEngineError) return intoStore(work, options);
      throw error;
    });
  } catch (error) {
    throw error instanceof SourceError ? new UserError(problemLines(error.problems).join('; ')) : error;
  }
}

async function throughEngine(options: DgenOptions): Promise<void> {
  const line = options.restore ? 'DGEN RESTORE' : 'DGEN';
  await offer(await askEngine(options, `${line} CHECK`), options, () =>
    askEngine(options, options.now ? `${line} NOW` : line, true),
  );
}

async function intoStore(directory: string, options: DgenOptions): Promise<void> {
  const site = readSite(directory);
  const unlock = lockWorkDirectory(directory);
  const opened = openStore(directory);
  const { store } = opened;
  const maintenance = new StoreMaintenance(opened, directory, realTimers, true);
  try {
    const old = databaseFrom(store.records);
    const current = old && arrayOf(old);
    const revision = options.restore
      ? previousConfiguration(store)
      : { array: compileSource(site.source, compileOptions(site, current)), restored: false };
    checkAgainstSite(revision.array, site);
    const result = { ...consequencesOf(store, site.settings, old, revision), applied: false };
    // The first configuration replaces nothing, so there is nothing to confirm.
    await offer({ view: 'configuration', result }, { ...options, yes: options.yes ?? !old }, async () => {
      installConfiguration(store, site.settings, old, revision, Date.now());
      store.write({
        log: [{ atMs: Date.now(), kind: 'command', user: ownerOnConsole('').user, port: 'dgen', text: 'DGEN' }],
      });
      await maintenance.stop();
      if (store.trouble !== undefined) throw new UserError(`Cannot write the store: ${store.trouble}`);
      return { view: 'configuration', result: { ...result, applied: true } };
    });
  } finally {
    store.close();
    unlock();
  }
}

async function offer(preview: Report, { check, yes, json }: DgenOptions, apply: () => Promise<Report>): Promise<void> {
  if (check || !yes) await printReport(preview, json);
  if (check) return;
  if (await confirmed(QUESTION, yes)) await printReport(await apply(), json);
  else if (!json) print('Nothing was changed. --yes applies the new configuration.');
}
