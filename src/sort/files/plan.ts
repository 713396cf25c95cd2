import { orUndefined, UserError } from '../../common/errors.js';
import { realpathSync } from '../../common/file-system.js';
import type { Progress } from '../../common/task.js';
import { listed } from '../../common/words.js';
import { checkClock } from '../hits/clock.js';
import { matchesFor } from '../parameters.js';
import { BY_ADDRESS, type Program } from '../program/program.js';
import { groupRuns, type Merging, type PlannedRun } from './group-runs.js';
import { type NamedPath, type Probe, probe } from './probe.js';

/** Eurogam files are shared out in lots of this size, and always cut at the same places however many share them. */
export const LOT_BYTES = 2 ** 22;

/** Work that one thread or job can do by itself: a timestamped run, or a stretch of a Eurogam file. */
export interface Piece {
  /** Its place in the plan's runs. */
  run: number;
  from: number;
  to: number;
}

export interface SortPlan {
  program: Program;
  /** Whether the user gave one. */
  hasProgram: boolean;
  /** The names of the files, in the order given. */
  files: string[];
  runs: PlannedRun[];
  warnings: string[];
}

export const bytesOf = ({ lanes }: PlannedRun): number => lanes.flat().reduce((sum, { bytes }) => sum + bytes, 0);

export const wholeRuns = ({ runs }: SortPlan): Piece[] =>
  runs.map((run, index) => ({ run: index, from: 0, to: bytesOf(run) }));

/** Whether a run can be cut into pieces. */
export const isDivisible = ({ clock, lanes }: PlannedRun): boolean =>
  clock === null && !lanes.flat().some(({ compressed }) => compressed);

/** Looks at every file, since a wrong last name should not come to light an hour into the sort. */
export async function planSort(
  files: readonly NamedPath[],
  given: Program | undefined,
  merging: Merging,
  progress?: Progress,
): Promise<SortPlan> {
  const program = given ?? BY_ADDRESS;
  const probes: Probe[] = [];
  const { distinct, warnings } = eachOnce(files);
  for (const file of distinct) {
    if (probes.length >= 100) progress?.(`Looking at ${file.name}`);
    const found = await probe(file, program.timing);
    if (found.hits) checkClock(program.timing, found.hits.clock, file.name);
    else if (program.timing.table !== null)
      throw new UserError(
        `${file.name} holds Eurogam events, which have no times: take the [${program.timing.table}] table out of the program`,
      );
    const missing = program.timing.list.fields.find((field) => found.hits?.fields.includes(field) === false);
    if (missing)
      throw new UserError(`The sort program asks for the field "${missing}", which was not recorded in ${file.name}`);
    probes.push(found);
  }
  const runs = groupRuns(probes, merging);
  const ticks = new Set(runs.map(({ clock }) => clock?.tickPs));
  if (ticks.size > 1 && program.timing.needsWindow && program.timing.table !== null)
    throw new UserError(
      `These files have different clocks, so sort them separately. Their formats are ${listed([...new Set(runs.map(({ clock }) => clock?.format ?? ''))], 'and')}`,
    );
  return {
    program,
    hasProgram: given !== undefined,
    files: distinct.map(({ name }) => name),
    runs,
    warnings: [...program.warnings, ...warnings, ...checkGains(program, runs)],
  };
}

/** A file that is named twice, even by another path, through a symbolic link or gzipped, would count each of its events twice. */
function eachOnce(files: readonly NamedPath[]): { distinct: NamedPath[]; warnings: string[] } {
  const byPath = new Map<string, NamedPath>();
  for (const file of files) {
    const real = orUndefined(() => realpathSync(file.path)) ?? file.path;
    if (!byPath.has(real)) byPath.set(real, file);
  }
  const isCopy = (path: string): boolean => /\.gz$/i.test(path) && byPath.has(path.slice(0, -3));
  return {
    distinct: [...byPath].flatMap(([path, file]) => (isCopy(path) ? [] : file)),
    warnings: [...byPath].flatMap(([path, { name }]) =>
      isCopy(path) ? `${name} was left out, since the same file was given unpacked` : [],
    ),
  };
}

/** Throws if a run has no gains, and names those that have to do with a table's general ones. */
function checkGains({ parameters }: Program, runs: readonly PlannedRun[]): string[] {
  const general = new Set<string>();
  for (const parameter of parameters) {
    if (parameter.kind !== 'matched' || parameter.byRun.length === 0) continue;
    for (const { name } of runs) if (matchesFor(parameter, name) === parameter.matches) general.add(name);
  }
  return general.size > 0
    ? [`The table has no rows for ${listed([...general], 'or')}, so its general gains were used`]
    : [];
}
