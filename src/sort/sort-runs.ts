import type { Progress } from '../common/task.js';
import { counted } from '../common/words.js';
import { totalOf } from '../spectra/spectrum.js';
import { RunFile } from '../spy/run-file.js';
import { allocateItems, type SortItems } from './items.js';
import { BY_ADDRESS, type Program } from './program/program.js';
import { summariseAddress } from './singles.js';
import { Sorter } from './sorter.js';
import type { DamageReport, SortSummary } from './summary.js';

export interface Run {
  /** What the results and messages call it. */
  name: string;
  path: string;
}

export interface SortJob {
  runs: readonly Run[];
  program?: Program | undefined;
  filterPath?: string | undefined;
}

export interface Sorted {
  summary: SortSummary;
  items: SortItems;
}

const MAX_DAMAGE_REPORTS = 5;

/** Sorts run files one after another, each on its own, so that the whole is the sum of its parts. */
export async function sortRuns(
  { runs, program = BY_ADDRESS, filterPath }: SortJob,
  progress: Progress,
): Promise<Sorted> {
  // A wrong last name should not come to light an hour into the sort.
  const totalBytes = runs.reduce((sum, run) => sum + withRunFile(run, (file) => file.size), 0);
  // Shared memory goes back to the caller's thread without being copied.
  const sorter = await Sorter.open(program, allocateItems(program, { shared: true }), { filterPath, watched: false });
  const damage: DamageReport[] = [];
  let earlierBytes = 0;

  const sortFile = (file: RunFile, name: string): void => {
    for (const piece of file.read()) {
      if (sorter.stopped !== null) return;
      const { offset } = piece;
      const blocks = piece.kind === 'damage' ? piece.blocks : 1;
      if (piece.kind === 'damage') sorter.skipBlocks(blocks);
      const cause = piece.kind === 'damage' ? piece.cause : sorter.sortBlock(piece.payload, piece.header.payloadOrder);
      if (cause !== undefined && damage.length < MAX_DAMAGE_REPORTS) damage.push({ file: name, offset, blocks, cause });
      const percent = Math.min(99, Math.floor((100 * (earlierBytes + offset)) / totalBytes));
      progress(`Sorting ${name}: ${percent}%, ${counted(sorter.events, 'event')}`);
    }
    sorter.endRun();
    earlierBytes += file.size;
  };
  try {
    for (const run of runs) withRunFile(run, (file) => sortFile(file, run.name));
  } finally {
    sorter.finish();
  }
  const items = sorter.results();
  return { summary: { files: runs.map(({ name }) => name), ...summarise(sorter, items), damage }, items };
}

function summarise(sorter: Sorter, items: SortItems): Omit<SortSummary, 'files' | 'damage'> {
  const { program } = sorter;
  const { blocks, events, badBlocks, overflows, scalers, lateHits, stopped } = sorter.statistics();
  const addresses = Object.fromEntries(sorter.addressSpectra().map(([name, all]) => [name, summariseAddress(all)]));
  const totals = { blocks, events, bad_blocks: badBlocks, addresses };
  if (program === BY_ADDRESS) return totals;
  const names = program.spectra.flatMap((plan) => plan.items.map(({ name }) => name));
  const spectra = names.map((name) => {
    const item = items.get(name);
    return [
      name,
      { total: item?.type === 'spectrum' ? totalOf(item.counts) : 0, overflow: overflows[name] ?? 0 },
    ] as const;
  });
  return {
    ...totals,
    program: program.name,
    spectra: Object.fromEntries(spectra),
    scalers,
    ...(program.input.format === 'tdr' && { late_hits: lateHits }),
    ...(program.module !== null && { kept: sorter.kept, stopped }),
  };
}

function withRunFile<T>({ path, name }: Run, use: (file: RunFile) => T): T {
  const file = new RunFile(path, name);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
