// Shares the runs of a plan among the tasks of a job array.
import { at, clamp, sumOf } from '../../common/collections.js';
import { isDivisible, LOT_BYTES, type Piece, type SortPlan, wholeRuns } from '../files/plan.js';

/** A task of this size takes far longer to sort than to start and to add. */
const BYTES_A_TASK = 4e9;
/** Many sites let a user queue no more than 1000 jobs. */
const USUAL_TASKS = { least: 4, most: 500 };

export const bytesIn = (pieces: readonly Piece[]): number => sumOf(pieces.map(({ from, to }) => to - from));

export const usualTaskCount = (plan: SortPlan): number =>
  clamp(Math.ceil(bytesIn(wholeRuns(plan)) / BYTES_A_TASK), USUAL_TASKS.least, USUAL_TASKS.most);

/** The pieces of at most so many tasks, which have as nearly the same number of bytes as the runs allow. */
export function splitIntoTasks(plan: SortPlan, count: number): Piece[][] {
  const tasks = Array.from({ length: count }, () => ({ bytes: 0, pieces: [] as Piece[] }));
  const lightest = (): (typeof tasks)[number] => tasks.reduce((best, task) => (task.bytes < best.bytes ? task : best));
  const give = (task: (typeof tasks)[number], piece: Piece): void => {
    task.pieces.push(piece);
    task.bytes += piece.to - piece.from;
  };
  const canBeCut = ({ run, to }: Piece): boolean => to > LOT_BYTES && isDivisible(at(plan.runs, run));
  const runs = wholeRuns(plan);
  for (const whole of runs.filter((run) => !canBeCut(run)).sort((a, b) => b.to - a.to)) give(lightest(), whole);

  const long = runs.filter(canBeCut);
  const level = levelAfterAdding(
    bytesIn(long),
    tasks.map(({ bytes }) => bytes),
  );
  let task = lightest();
  for (const { run, to: end } of long) {
    for (let from = 0; from < end;) {
      if (level - task.bytes < LOT_BYTES) task = lightest();
      const to = Math.min(end, from + LOT_BYTES * Math.max(1, Math.floor((level - task.bytes) / LOT_BYTES)));
      give(task, { run, from, to });
      from = to;
    }
  }
  return tasks
    .filter(({ pieces }) => pieces.length > 0)
    .map(({ pieces }) => pieces.sort((a, b) => a.run - b.run || a.from - b.from));
}

/** The load that the lighter tasks all reach when so many bytes are shared among them. */
function levelAfterAdding(bytes: number, loads: readonly number[]): number {
  let [total, level] = [bytes, Infinity];
  for (const [index, load] of loads.toSorted((a, b) => a - b).entries())
    if (load < level) level = (total += load) / (index + 1);
  return level;
}
