import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { at, clamp } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { realpathSync } from '../common/file-system.js';
import { workerFile } from '../common/package.js';
import { type Progress, startTask } from '../common/task.js';
import { totalOf } from '../spectra/spectrum.js';
import { addressName, addressOfSpectrum } from './address.js';
import type { FilterTarget } from './filter-file.js';
import { formatOf } from './formats.js';
import { addItems, bytesOfEach, type SortItems } from './items.js';
import { BY_ADDRESS, type Program } from './program/program.js';
import { MAX_DAMAGE_REPORTS, type Run, type Share, type ShareJob, sortShare, withRunFile } from './share.js';
import { summariseAddress } from './singles.js';
import type { SortSummary } from './summary.js';

export type { Run };

export interface SortJob {
  runs: readonly Run[];
  program?: Program | undefined;
  filter?: FilterTarget | undefined;
  /** Chosen to suit the machine and the work, unless it is given. */
  threads?: number | undefined;
}

export interface Sorted {
  summary: SortSummary;
  items: SortItems;
}

const MAX_THREADS = 4;
/** Less than this is sorted before another thread has warmed up. */
const RUN_BYTES_A_THREAD = 2 ** 26;
/** Each thread has its own copy of the spectra. */
const MAX_BYTES_OF_COPIES = 2 ** 29;

/** Sorts run files one after another, each on its own, so that the whole is the sum of its parts. */
export async function sortRuns(job: SortJob, progress: Progress): Promise<Sorted> {
  const { program = BY_ADDRESS, filter } = job;
  // A wrong last name should not come to light an hour into the sort.
  const runs = eachOnce(job.runs.map((run) => ({ ...run, bytes: withRunFile(run, (file) => file.size) })));
  // A module must see its events in order.
  const divisible = formatOf(program.input).hasIndependentBlocks && program.module === null;
  const threads = divisible ? (job.threads ?? threadsFor(program, totalOf(runs.map(({ bytes }) => bytes)))) : 1;
  const lotsTaken = new Int32Array(new SharedArrayBuffer(4 * runs.length));
  const eventsSorted = new Float64Array(new SharedArrayBuffer(8 * threads));
  const jobOf = (thread: number): ShareJob => ({ runs, program, filter, thread, lotsTaken, eventsSorted });

  const stop = new AbortController();
  setMaxListeners(threads, stop.signal);
  const control = { signal: stop.signal, progress };
  // This thread's own share never pauses, so the others must have been started before it.
  const others = await Promise.all(
    Array.from({ length: threads - 1 }, (_, other) =>
      startTask<Share>(workerFile('sort/share-worker'), jobOf(other + 1), control),
    ),
  );
  const shares = await Promise.all([sortShare(jobOf(0), progress), ...others.map(({ output }) => output)]).finally(() =>
    stop.abort(),
  );
  const items = shares.map((share) => share.items).reduce(addItems);
  const summary = { files: runs.map(({ name }) => name), ...summarise(program, shares, items) };
  if (summary.blocks > 0 || summary.stopped) return { summary, items };
  const [damage] = summary.damage;
  const [file = '', ...more] = summary.files;
  const cause = damage ? `${more.length > 0 ? `in ${damage.file}, ` : ''}${damage.cause}` : 'there is no data in it';
  throw new UserError(`No block could be read from ${file}${more.length > 0 ? ' or the other runs' : ''}: ${cause}`);
}

/** A file that is named twice, even by another path or through a symbolic link, would count each of its events twice. */
function eachOnce<Named extends Run>(runs: readonly Named[]): Named[] {
  const seen = new Set<string>();
  return runs.filter(({ path }) => {
    const real = realpathSync(path);
    return !seen.has(real) && seen.add(real);
  });
}

function threadsFor({ spectra }: Program, runBytes: number): number {
  const itemBytes = totalOf(spectra.map((plan) => bytesOfEach(plan) * plan.items.length));
  const worthwhile = Math.min(availableParallelism(), runBytes / RUN_BYTES_A_THREAD, MAX_BYTES_OF_COPIES / itemBytes);
  return clamp(Math.floor(worthwhile), 1, MAX_THREADS);
}

function summarise(program: Program, shares: readonly Share[], items: SortItems): Omit<SortSummary, 'files'> {
  const total = (figure: (statistics: Share['statistics']) => number | undefined): number =>
    totalOf(shares.map(({ statistics }) => figure(statistics) ?? 0));
  const countsOf = (name: string): ArrayLike<number> => {
    const item = items.get(name);
    return item?.type === 'spectrum' ? item.counts : [];
  };
  const addresses = [...items.keys()]
    .flatMap((name) => [addressOfSpectrum(name) ?? []].flat().map((address) => ({ name, address })))
    .sort((a, b) => a.address - b.address)
    .map(({ name, address }) => [addressName(address), summariseAddress(countsOf(name) as Float64Array)] as const);
  const totals = {
    blocks: total(({ blocks }) => blocks),
    events: total(({ events }) => events),
    bad_blocks: total(({ badBlocks }) => badBlocks),
    damage: shares
      .flatMap(({ damage }) => damage)
      .sort((a, b) => a.run - b.run || a.offset - b.offset)
      .slice(0, MAX_DAMAGE_REPORTS)
      .map(({ file, offset, blocks, cause }) => ({ file, offset, blocks, cause })),
    addresses: Object.fromEntries(addresses),
  };
  if (program === BY_ADDRESS) return totals;
  const spectra = program.spectra
    .flatMap((plan) => plan.items)
    .map(({ name }) => {
      const overflow = total(({ overflows }) => (Object.hasOwn(overflows, name) ? overflows[name] : 0));
      return [name, { total: totalOf(countsOf(name)), overflow }] as const;
    });
  const { kept, statistics } = at(shares, 0);
  return {
    ...totals,
    program: program.name,
    spectra: Object.fromEntries(spectra),
    scalers: Object.fromEntries(program.scalers.map(({ name }) => [name, total(({ scalers }) => scalers[name])])),
    ...(formatOf(program.input).hasTimes && { late_hits: statistics.lateHits }),
    ...(program.module !== null && { kept, stopped: statistics.stopped }),
  };
}
