// A matrix's two projections, which are worked out once for each state of its counts, and the background that they give.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { scaleOfAxis } from '../../spectra/energy-axis.js';
import type { Axis, Spectrum } from '../../spectra/items.js';
import { atOnce, type Work } from '../../spectra/turns.js';
import { type MatrixSums, summingMatrix } from './matrix-sums.js';
import { type Projection, studyingProjection } from './projection.js';

export interface StudiedMatrix {
  matrix: Spectrum;
  sums: MatrixSums;
  /** Onto x, and onto y. */
  projections: [Projection, Projection];
}

/** Counts are replaced and never changed, except those that a sorter is adding to, which are not remembered. */
const LATEST = new WeakMap<Spectrum['counts'], StudiedMatrix>();

const carriesSame = (a: Axis, b: Axis): boolean =>
  a.first === b.first &&
  a.length === b.length &&
  String(a.widths) === String(b.widths) &&
  String(a.continuum) === String(b.continuum);

/** The total projection onto an axis, with all that the axis carries. */
export function projectionOf(matrix: Spectrum, { counts, variances }: MatrixSums, onto: number): Spectrum {
  const errors = matrix.errors === 'counting' ? 'counting' : variances && at(variances, onto).map(Math.sqrt);
  return { ...matrix, axes: [at(matrix.axes, onto)], counts: at(counts, onto), errors, comments: [], partitions: [] };
}

function* studyingAxis(
  matrix: Spectrum,
  sums: MatrixSums,
  onto: number,
  done: readonly Projection[],
): Work<Projection> {
  const axis = at(matrix.axes, onto);
  const same = done.find((each) => carriesSame(each.axis, axis));
  return same
    ? { ...same, axis, scale: scaleOfAxis(axis) }
    : yield* studyingProjection(projectionOf(matrix, sums, onto));
}

/** The two axes of a symmetric matrix are one, so each may take what only the other carries. */
function withAxesAlike(matrix: Spectrum): Spectrum {
  const axes = matrix.axes.map((axis, index) => {
    const other = at(matrix.axes, 1 - index);
    const own = Object.entries(axis).filter(([, value]) => value !== null && value !== undefined);
    return other.first === axis.first ? { ...other, ...Object.fromEntries(own) } : axis;
  });
  return { ...matrix, axes };
}

export function* studyingMatrix(matrix: Spectrum): Work<StudiedMatrix> {
  if (matrix.axes.length !== 2) throw new UserError('A gate with its background needs a matrix of two dimensions');
  const latest = LATEST.get(matrix.counts);
  if (latest?.matrix === matrix) return latest;
  const isSame =
    latest?.matrix.errors === matrix.errors && at(latest.matrix.axes, 0).length === at(matrix.axes, 0).length;
  const sums = isSame ? latest.sums : yield* summingMatrix(matrix);
  if (!sums.counts[0].every(Number.isFinite)) throw new UserError('The matrix has counts that are not numbers');
  const alike = sums.isSymmetric ? withAxesAlike(matrix) : matrix;
  const done = (onto: number): Projection[] => (isSame ? [at(latest.projections, onto)] : []);
  const x = yield* studyingAxis(alike, sums, 0, done(0));
  const y = yield* studyingAxis(alike, sums, 1, sums.isSymmetric ? [x, ...done(1)] : done(1));
  const studied: StudiedMatrix = { matrix, sums, projections: [x, y] };
  if (!(matrix.counts.buffer instanceof SharedArrayBuffer)) LATEST.set(matrix.counts, studied);
  return studied;
}

export const studyMatrix = atOnce(studyingMatrix);

/** Radford's background, (P_i Q_j - p_i q_j) / T, at these indexes from the first channel of x and of y. */
export function backgroundAt({ projections: [x, y] }: StudiedMatrix, i: number, j: number): number {
  const [continuum, all] = [y.continuum[j] ?? 0, y.counts[j] ?? 0];
  return x.total > 0 ? ((x.counts[i] ?? 0) * continuum + (x.continuum[i] ?? 0) * (all - continuum)) / x.total : 0;
}
