import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { allFinite, copying, mapping } from '../arrays.js';
import { axisName } from '../contents.js';
import { axisOf } from '../edits.js';
import type { Axis, ChannelRange, Counts, Spectrum } from '../items.js';
import { dimsOf } from '../spectrum.js';
import { atOnce, type Work } from '../turns.js';
import {
  alongAxis,
  brief,
  type Derived,
  described,
  type LineWork,
  partitionsOn,
  remarksOnLoss,
  variancesOf,
} from './derive.js';
import { type AxisChange, changeOfAxis, type NewScale } from './new-scale.js';
import { contentsOf } from './sums.js';

/**
 * Shares each channel's counts among the new channels that it overlaps, on each axis that has a scale.
 * Variances are shared in the same way, so the error of any area stays what it was, and counting errors stay so.
 */
export function* rescalingX(source: Spectrum, scales: readonly (NewScale | null)[], name = 'spectrum'): Work<Derived> {
  let spectrum = source;
  const [steps, remarks]: [string[], string[]] = [[], []];
  for (const [index, scale] of scales.entries()) {
    if (!scale) continue;
    const old = axisOf(spectrum, index);
    const change = changeOfAxis(old, scale, name);
    if (old.efficiency && !change.axis.efficiency)
      remarks.push('The efficiency is left out, as it was given against the old channels');
    spectrum = yield* rebinned(spectrum, index, change);
    steps.push(`${axisName(index)}-scaled (${spelled(scale, axisName(index))})`);
  }
  if (steps.length === 0) throw new UserError('Give a new scale for at least one axis');
  const matches = scales.some((scale) => scale?.type === 'like' || scale?.type === 'gain');
  if (matches) remarks.push(...(yield* remarksOnLoss(source, spectrum)));
  return described(spectrum, name, steps.join(', '), remarks);
}

export const rescaleX = atOnce(rescalingX);

function spelled(scale: NewScale, x: string): string {
  if (scale.type === 'linear') return `${x}'=${brief(scale.shift)}+${brief(scale.factor)}${x}`;
  if (scale.type === 'root') return `square root, ${scale.channels} channels`;
  return scale.type === 'gain' ? `${brief(scale.kevPerChannel)} keV a channel` : 'matched';
}

function* rebinned(spectrum: Spectrum, index: number, change: AxisChange): Work<Spectrum> {
  const { axis, newPlace } = change;
  const edges = edgesIn(axisOf(spectrum, index), change);
  const share = (values: Counts, smoothly: boolean): Work<Float64Array> =>
    alongAxis(values, dimsOf(spectrum), index, axis.length, sharing(edges, smoothly));
  const explicit = spectrum.errors !== 'counting' && (yield* variancesOf(spectrum));
  const variances = explicit ? yield* share(explicit, false) : explicit === null ? null : 'counting';
  const moved = ({ first, last }: ChannelRange): ChannelRange => ({
    first: Math.round(newPlace(first - 0.5) + 0.5) + 0,
    last: Math.round(newPlace(last + 0.5) - 0.5) + 0,
  });
  return {
    ...spectrum,
    ...(yield* contentsOf({ values: yield* share(spectrum.counts, true), variances })),
    axes: spectrum.axes.with(index, axis),
    partitions: partitionsOn(spectrum.partitions, index, axis, moved),
  };
}

/** The edges of the new channels, where old channel i runs from i to i + 1. */
function edgesIn(old: Axis, { axis, oldPlace }: AxisChange): Float64Array {
  let before = 0;
  return new Float64Array(axis.length + 1).map((_, index) => {
    const edge = oldPlace(axis.first + index - 0.5) - old.first + 0.5;
    // Edges that coincide must do so exactly, for whole counts to stay whole.
    before = clamp(Math.abs(edge - Math.round(edge)) < 1e-8 ? Math.round(edge) : edge, before, old.length);
    return before;
  });
}

/** Within a channel the counts lie on a slope, limited so that it makes no new peak or dip, and no negative count. */
function sharing(edges: Float64Array, smoothly: boolean): LineWork {
  return (from, to) => {
    for (let index = 0; index < to.length; index++) {
      const [low, high] = [at(edges, index), at(edges, index + 1)];
      let sum = 0;
      for (let old = Math.floor(low); old < high; old++) {
        const [start, end, value] = [Math.max(low - old, 0), Math.min(high - old, 1), from[old] ?? 0];
        const slope = smoothly && end - start < 1 ? slopeAt(from, old) : 0;
        sum += (end - start) * (value + (slope * (start + end - 1)) / 2);
      }
      to[index] = sum;
    }
  };
}

function slopeAt(values: Float64Array, index: number): number {
  const value = values[index] ?? 0;
  const [below, above] = [value - (values[index - 1] ?? value), (values[index + 1] ?? value) - value];
  if (below * above <= 0) return 0;
  return Math.sign(below) * Math.min(2 * Math.abs(below), 2 * Math.abs(above), Math.abs(below + above) / 2);
}

/** y' = offset + factor * y. The offset is exact, so it adds no error. */
export function* rescalingY(source: Spectrum, factor: number, offset = 0, name = 'spectrum'): Work<Derived> {
  const values = yield* mapping(yield* copying(source.counts, Float64Array), (count) => offset + factor * count);
  const same = factor === 1 && offset === 0;
  const variances = same && source.errors === 'counting' ? 'counting' : yield* variancesOf(source);
  if (variances instanceof Float64Array) yield* mapping(variances, (each) => each * factor ** 2);
  if (!(yield* allFinite(values)) || (variances instanceof Float64Array && !(yield* allFinite(variances)))) {
    throw new UserError('That makes counts too large to store');
  }
  // The counts are no longer those of the measuring time.
  const times = same ? {} : { liveTimeS: null, realTimeS: null };
  const formula = `y'=${brief(offset)}${factor < 0 ? '' : '+'}${brief(factor)}y`;
  return described(
    { ...source, ...times, ...(yield* contentsOf({ values, variances })) },
    name,
    `y-scaled (${formula})`,
  );
}

export const rescaleY = atOnce(rescalingY);
