// Reads a response matrix by rows, one for each energy of the gamma ray, and settles which way it lies and what its numbers mean.
import { at, median } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { energiesOf } from '../../spectra/energy-axis.js';
import type { Axis, Counts, Spectrum } from '../../spectra/items.js';
import { brief } from '../../spectra/operations/derive.js';
import { totalOf } from '../../spectra/spectrum.js';
import { inRows, type Work } from '../../spectra/turns.js';

/** One side of the diagonal must have this many times the other's counts for the matrix to show which way it lies. */
const CLEARLY_MORE = 1.25;
const SAMPLED_ROWS = 256;
/** Rows count as adding up to 1 if this share of them lie between these. A threshold and the ends of the matrix take a little. */
const UNIT_SUMS = { share: 0.85, least: 0.95, most: 1.005 };
/** An array can record one gamma ray in several detectors, but not in more than this on average. */
const MAX_COUNTS_PER_GAMMA = 2;
/** Reading several rows together keeps to the processor's cache when they run across the stored order. */
const BLOCK_ROWS = 16;

/** The number of gamma rays behind each row, or which of its counts stand for that. */
export type Per = number | 'sum' | 'peak';

export class MatrixRows {
  readonly incident: Axis;
  readonly measured: Axis;
  private readonly blocks = new Map<Counts, { first: number; values: Float64Array }>();

  constructor(
    readonly matrix: Spectrum,
    readonly incidentAxis: number,
  ) {
    [this.incident, this.measured] = [at(matrix.axes, incidentAxis), at(matrix.axes, 1 - incidentAxis)];
  }

  /** It is valid until the next call. */
  row(index: number, values = this.matrix.counts): Counts {
    const [{ length }, rows] = [this.measured, this.incident.length];
    if (this.incidentAxis === 1) return values.subarray(index * length, (index + 1) * length);
    const block = this.blocks.get(values) ?? { first: -1, values: new Float64Array(BLOCK_ROWS * length) };
    this.blocks.set(values, block);
    const first = index - (index % BLOCK_ROWS);
    if (block.first !== first) {
      const [count, into] = [Math.min(BLOCK_ROWS, rows - first), block.values];
      for (let channel = 0; channel < length; channel++)
        for (let row = 0; row < count; row++) into[row * length + channel] = values[channel * rows + first + row] ?? 0;
      block.first = first;
    }
    return block.values.subarray((index - first) * length, (index - first + 1) * length);
  }

  variances(index: number): ArrayLike<number> | null {
    const { errors } = this.matrix;
    if (errors === null || errors === 'counting') return errors && this.row(index);
    return Float64Array.from(this.row(index, errors), (error) => error ** 2);
  }
}

/** The energy of each channel's centre, or its number if the matrix has no calibration. */
function centresOf(axis: Axis): Float64Array {
  const scale = energiesOf(axis);
  return Float64Array.from(
    { length: axis.length },
    (_, index) => scale?.kevAt(axis.first + index) ?? axis.first + index,
  );
}

/** A detector cannot record more energy than came in, so the counts lie on one side of the diagonal. */
export function* findingIncidentAxis(matrix: Spectrum, name: string, given: number | undefined): Work<number> {
  const [xs, ys] = matrix.axes.map(centresOf) as [Float64Array, Float64Array];
  // Weighted by the distance from the diagonal, so that the peaks count for little.
  const lost = [0, 0];
  const stride = Math.ceil((xs.length * ys.length) / SAMPLED_ROWS ** 3) | 1;
  yield* inRows(Math.ceil(ys.length / stride), xs.length, (sample) => {
    const row = sample * stride;
    const y = at(ys, row);
    let [belowX, belowY] = [0, 0];
    for (let column = 0; column < xs.length; column++) {
      const moment = (matrix.counts[row * xs.length + column] ?? 0) * ((xs[column] ?? 0) - y);
      if ((xs[column] ?? 0) > y) belowX += moment;
      else belowY -= moment;
    }
    [lost[0], lost[1]] = [at(lost, 0) + belowX, at(lost, 1) + belowY];
  });
  const found = [0, 1].find((axis) => at(lost, axis) > CLEARLY_MORE * at(lost, 1 - axis));
  if (given !== undefined && found !== undefined && found !== given)
    throw new UserError(
      `With incident=${axisName(given)}, ${name} would record more energy than came in. Its gamma rays' energies are on ${axisName(found)}`,
    );
  const axis = given ?? found;
  if (axis !== undefined) return axis;
  throw new UserError(
    `${name} has about as much on one side of its diagonal as on the other, so it does not show which axis is the gamma ray's energy. If it is a response, give incident=x or incident=y`,
  );
}

export function* summingRows(rows: MatrixRows): Work<Float64Array> {
  const sums = new Float64Array(rows.incident.length);
  yield* inRows(sums.length, rows.measured.length, (row) => (sums[row] = totalOf(rows.row(row))));
  return sums;
}

function addUpToOne(sums: Float64Array): boolean {
  const filled = sums.filter((sum) => sum > 0);
  return (
    filled.filter((sum) => sum > UNIT_SUMS.least && sum < UNIT_SUMS.most).length >= UNIT_SUMS.share * filled.length
  );
}

/** Rows that do not add up to 1 may hold an efficiency, or only differ in how many were simulated. Nothing in them says which. */
export function* settlingPer(rows: MatrixRows, sums: Float64Array, name: string, given: Per | undefined): Work<Per> {
  const filled = [...sums].filter((sum) => sum > 0).sort((a, b) => a - b);
  if (filled.length === 0) throw new UserError(`${name} is empty`);
  if (addUpToOne(sums)) return given ?? 1;
  const each = `each channel of ${axisName(rows.incidentAxis)}`;
  if (addUpToOne(yield* summingRows(new MatrixRows(rows.matrix, 1 - rows.incidentAxis))))
    throw new UserError(
      `${name} adds up to 1 for each measured energy, and not for each gamma ray (${each}), so it is not a response`,
    );
  const [least, most] = [at(filled, 0), at(filled, filled.length - 1)].map((sum) => brief(Number(sum.toPrecision(3))));
  const range = least === most ? least : `between ${least} and ${most}`;
  if (given === undefined)
    throw new UserError(
      `For ${each}, ${name} adds up to ${range}, and not to 1. Give per=N if each channel holds the response to N gamma rays (per=1 for probabilities), or per=SUM to scale each sum to 1`,
    );
  if (typeof given === 'number' && (median(filled) ?? 0) > MAX_COUNTS_PER_GAMMA * given)
    throw new UserError(`For ${each}, ${name} adds up to ${range}, which is too much for per=${given}`);
  return given;
}
