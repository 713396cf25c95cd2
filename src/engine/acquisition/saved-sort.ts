// The sort's part in the saving of the live spectra, and in bringing them back.
import { describeError } from '../../common/errors.js';
import type { LiveDirectory } from '../../spectra/database/live.js';
import type { Site } from '../site/site.js';
import { LiveSort, type SortOwner } from './live-sort.js';
import type { SavedLive, SortToSave } from './saved-live.js';

export interface SavedSortOwner {
  saved: Pick<SavedLive, 'waiting' | 'takenUp' | 'setAside' | 'save'>;
  site: Site;
  live: LiveDirectory;
}

export function sortToSave(sort: LiveSort, site: Site, now: { running: boolean; run: number }): SortToSave {
  const { path, fingerprint, items, statistics, exposure } = sort;
  const { program = null, start } = site.sort;
  const records = items.program.gates.flatMap(({ record, window }) =>
    record === null ? [] : [[record, window] as const],
  );
  const state = { path, fingerprint, running: now.running, site: { program, start }, statistics, exposure };
  return { state: { ...state, run: now.run, records: Object.fromEntries(records) }, items: items.current() };
}

/** Whether the sort should run at the start. An edit of the site file wins over how it was left. */
export function isSortWanted({ saved, site }: SavedSortOwner): boolean {
  const state = saved.waiting?.sort;
  return state?.site.start === site.sort.start ? state.running : site.sort.start;
}

/** Counts are added only to those of the very same program and run. Never rejects. */
export async function restoreSort(
  { saved, site, live }: SavedSortOwner,
  sortOwner: SortOwner,
  now: { run: number; whyNotGoOn: string | undefined; adopt: (sort: LiveSort) => void },
): Promise<void> {
  if (!saved.waiting) return;
  const { sort: state, sorted } = saved.waiting;
  const path = state.site.program === (site.sort.program ?? null) ? state.path : null;
  try {
    const { earlierProgram, siteProgram } = await import('./site-program.js');
    const program = await (path === null ? siteProgram(site, live) : earlierProgram(path, state.records, site));
    const sort = new LiveSort(program, sortOwner, path);
    const whyNot =
      now.whyNotGoOn ??
      (sort.fingerprint === state.fingerprint && sort.items.canRestore(sorted)
        ? undefined
        : 'the sort program has changed') ??
      (state.run === now.run ? undefined : 'they belong to an earlier run');
    if (whyNot === undefined) {
      await sort.restore(sorted, state.statistics, state.exposure);
      saved.takenUp();
    } else await saved.setAside(whyNot);
    now.adopt(sort);
    if (whyNot !== undefined) await saved.save();
  } catch (error) {
    await saved.setAside(`their sort program cannot be read (${describeError(error)})`);
  }
}
