// What is in coincidence with some channels of a matrix. docs/maintainers/methods.md gives the method.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Axis, ChannelRange, Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { atOnce, inRows, type Work } from '../../spectra/turns.js';
import { type StudiedMatrix, studyingMatrix } from './matrix.js';
import type { Projection } from './projection.js';
import { withSideGates } from './side-gates.js';

/** The weight is 1 unless it is given. A channel in several ranges has the weight of the last, and so counts once. */
export type WeightedRange = ChannelRange & { weight?: number };

export const BACKGROUNDS = ['auto', 'local', 'none'] as const;
export type Background = (typeof BACKGROUNDS)[number];

export interface GateOptions {
  /** The axis that the ranges are on: 0 for x, or by default 1 for y. The result is along the other. */
  axis?: number;
  /** `auto` is Radford's. `local` takes what goes with the continuum under the gate from the channels beside it instead. */
  background?: Background;
}

/** For each channel of the axis, from its first. */
export function weightsOn(axis: Axis, ranges: readonly WeightedRange[]): Float64Array {
  const weights = new Float64Array(axis.length);
  for (const { first, last, weight = 1 } of ranges)
    weights.fill(weight, Math.max(0, first - axis.first), Math.max(0, last - axis.first + 1));
  if (weights.some((weight) => weight !== 0)) return weights;
  const { first, last } = channelsOf(axis);
  throw new UserError(`The gate lies outside the matrix, which runs ${first}-${last}`);
}

/** The axis of a gate's result. It has the projection's widths, and not its continuum, which is no longer the spectrum's. */
export function inheritedAxis({ axis, widths, widthsFrom }: Projection): Axis {
  const { first, length, calibration, efficiency } = axis;
  const own: Axis = structuredClone({ first, length, calibration, efficiency });
  return widthsFrom === 'guessed' ? own : { ...own, widths: widths.map(([channel, fwhm]) => [channel, fwhm]) };
}

interface Gated {
  /** Sums over the gate: of the weight times the count, and what the negative weights took off that. */
  counts: Float64Array;
  taken: Float64Array;
  /** Likewise of the weight times the variance, and of its square times the variance. */
  shared: Float64Array;
  variances: Float64Array;
}

function* summingGate({ matrix, sums }: StudiedMatrix, weights: Float64Array, axis: number): Work<Gated> {
  const { counts: all, errors } = matrix;
  const { length } = at(matrix.axes, 1 - axis);
  const [along, across] = axis === 1 ? [1, length] : [weights.length, 1];
  const zeros = (): Float64Array => new Float64Array(length);
  const [counts, taken, shared, variances] = [zeros(), zeros(), zeros(), zeros()];
  const channels = [...weights.keys()].filter((channel) => weights[channel] !== 0);
  const explicit = errors === 'counting' ? null : errors;
  yield* inRows(channels.length, length, (row) => {
    const channel = at(channels, row);
    const weight = at(weights, channel);
    for (let index = 0, from = channel * across; index < length; index++, from += along) {
      const count = all[from] ?? 0;
      const once = explicit ? (explicit[from] ?? 0) ** 2 : count;
      const variance = index === channel && sums.hasDoubledDiagonal ? 2 * once : once;
      counts[index] = (counts[index] ?? 0) + weight * count;
      if (weight < 0) taken[index] = (taken[index] ?? 0) - weight * count;
      shared[index] = (shared[index] ?? 0) + weight * variance;
      variances[index] = (variances[index] ?? 0) + weight * weight * variance;
    }
  });
  return { counts, taken, shared, variances };
}

/** Changes the counts and variances. The gate is part of both projections, so its noise partly cancels. */
function subtractBackground(studied: StudiedMatrix, weights: Float64Array, axis: number, gated: Gated): void {
  const [kept, cut] = [at(studied.projections, 1 - axis), at(studied.projections, axis)];
  if (!(kept.total > 0)) return;
  const inGate = (values: Float64Array): number =>
    values.reduce((sum, each, index) => sum + each * at(weights, index), 0);
  const ofProjection = inGate(cut.continuum) / kept.total;
  const ofContinuum = inGate(cut.counts) / kept.total - ofProjection;
  const gateVariance = gated.variances.reduce((sum, each) => sum + each, 0);
  const positive = new Set(weights.filter((weight) => weight > 0));
  const leastGain = studied.matrix.errors === 'counting' && positive.size > 0 ? Math.min(...positive) : 0;
  const ofTotal = studied.sums.variances?.[1 - axis];
  const { counts, taken, shared, variances } = gated;
  for (let index = 0; index < counts.length; index++) {
    const continuum = kept.continuum[index] ?? 0;
    const background = ofProjection * (kept.counts[index] ?? 0) + ofContinuum * continuum;
    const part = continuum / kept.total;
    // A channel that holds few counts by chance is not known any better for that.
    const own = Math.max(variances[index] ?? 0, (leastGain * (background + (taken[index] ?? 0))) / 2);
    const variance =
      (1 - 2 * part) * own -
      2 * ofProjection * (1 - part) * (shared[index] ?? 0) +
      ofProjection ** 2 * (ofTotal?.[index] ?? 0) +
      part ** 2 * gateVariance;
    counts[index] = (counts[index] ?? 0) - background;
    variances[index] = Math.max(0, variance);
  }
}

/** The net spectrum, with its errors, and the calibration, widths and efficiency of the axis that remains. */
export function* gating(
  matrix: Spectrum,
  ranges: readonly WeightedRange[],
  { axis = 1, background = 'auto' }: GateOptions = {},
): Work<Spectrum> {
  const studied = yield* studyingMatrix(matrix);
  const own = weightsOn(at(matrix.axes, axis), ranges);
  const weights = background === 'local' ? withSideGates(at(studied.projections, axis), own) : own;
  const gated = yield* summingGate(studied, weights, axis);
  if (background !== 'none') subtractBackground(studied, weights, axis, gated);
  const isRaw =
    background === 'none' && matrix.errors === 'counting' && weights.every((each) => each === 0 || each === 1);
  const errors = isRaw ? 'counting' : matrix.errors && gated.variances.map(Math.sqrt);
  const axes = [inheritedAxis(at(studied.projections, 1 - axis))];
  return { ...matrix, axes, counts: gated.counts, errors, title: null, comments: [], partitions: [] };
}

export const gateMatrix = atOnce(gating);

/** An AND gate: in each channel the least of some gates, with that gate's error. Only lines that all of them have remain. */
export function leastOf(gates: readonly Spectrum[]): Spectrum {
  const first = at(gates, 0);
  if (gates.length === 1) return first;
  const [counts, errors] = [
    new Float64Array(first.counts.length).fill(Infinity),
    new Float64Array(first.counts.length),
  ];
  for (const gate of gates) {
    gate.counts.forEach((count, index) => {
      if (count >= at(counts, index)) return;
      counts[index] = count;
      errors[index] = gate.errors === 'counting' ? Math.sqrt(count) : (gate.errors?.[index] ?? 0);
    });
  }
  return { ...first, counts, errors: first.errors && errors };
}
