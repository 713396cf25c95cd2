import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../contents.js';
import type { Axis, ChannelRange, Spectrum, Window1d } from '../items.js';
import { channelsOf, spanOf } from '../spectrum.js';
import { atOnce, PIECE_CHANNELS, type Work } from '../turns.js';
import { addRun, contentsOf, emptySums } from './sums.js';

export type Gate = Window1d['gates'][number];

export interface Cut {
  /** The axes that remain, in rising order. The others are summed over. */
  onto: readonly number[];
  /** For each axis that is summed over. One with none is summed whole. */
  gates?: readonly (readonly Gate[] | undefined)[];
  /** For each axis that remains, the channels to keep. One with none keeps all. */
  ranges?: readonly (ChannelRange | undefined)[];
}

/** How much each channel of an axis counts for. */
export interface Weights {
  /** From the axis's first channel. */
  each: Float64Array;
  /** The width of the gates over that of their background, or null without one. */
  backgroundScale: number | null;
}

/** A channel counts once however many gates hold it, and widths are of the channels that the axis has. */
export function weightsOf(axis: Axis, gates: readonly Gate[], name = 'the axis'): Weights {
  const covered = (background: boolean): Uint8Array => {
    const inside = new Uint8Array(axis.length);
    for (const { first, last } of gates.filter((gate) => gate.background === background)) {
      inside.fill(1, Math.max(0, first - axis.first), Math.max(0, last - axis.first + 1));
    }
    return inside;
  };
  const [peak, background] = [covered(false), covered(true)];
  const [width = 0, backgroundWidth = 0] = [peak, background].map((inside) => inside.reduce((sum, one) => sum + one));
  const { first, last } = channelsOf(axis);
  const outside = (what: string): UserError => new UserError(`${what} outside ${name}, which runs ${first}-${last}`);
  if (gates.every((gate) => gate.background))
    throw new UserError(`There is no gate on ${name} other than background gates`);
  if (width === 0) throw outside('The gate lies');
  if (backgroundWidth === 0 && gates.some((gate) => gate.background)) throw outside('The background gate lies');
  const backgroundScale = backgroundWidth > 0 ? width / backgroundWidth : null;
  const each = Float64Array.from(peak, (one, index) => one - (backgroundScale ?? 0) * (background[index] ?? 0));
  return { each, backgroundScale };
}

export function spellGates(gates: readonly Gate[]): string {
  return gates.map(({ first, last, background }) => `${background ? 'bg:' : ''}${first}-${last}`).join(',');
}

/** The part of an axis that lies in a range, with its channel numbers and so its calibration unchanged. */
export function cropped(axis: Axis, range: ChannelRange | undefined, name: string): Axis {
  const whole = channelsOf(axis);
  if (!range) return axis;
  const kept = { first: Math.max(range.first, whole.first), last: Math.min(range.last, whole.last) };
  if (spanOf(kept) > 0) return { ...axis, first: kept.first, length: spanOf(kept) };
  throw new UserError(`${range.first}-${range.last} lies outside ${name}, which runs ${whole.first}-${whole.last}`);
}

/** A continuum belongs to the total projection alone. */
function withoutContinuum(axis: Axis): Axis {
  const own = { ...axis };
  delete own.continuum;
  return own;
}

/** Neighbouring channels of an axis that have the same weight. */
interface Stretch {
  start: number;
  length: number;
  weight: number;
}

function stretchesOf(weights: Float64Array): Stretch[] {
  const stretches: Stretch[] = [];
  weights.forEach((weight, start) => {
    const last = stretches.at(-1);
    if (last?.weight === weight && last.start + last.length === start) last.length++;
    else if (weight !== 0) stretches.push({ start, length: 1, weight });
  });
  return stretches;
}

/**
 * A projection, a gated slice, or a section of a spectrum of any dimension. Where several axes have gates, a channel's
 * weight is the product of its weights on each, which is the usual subtraction for a double gate.
 */
export function* slicing(
  source: Spectrum,
  { onto, gates = [], ranges = [] }: Cut,
  name = 'a spectrum',
): Work<Spectrum> {
  checkCut(source, onto, gates, name);
  const axes = onto.map((index) => cropped(at(source.axes, index), ranges[index], `${axisName(index)} of ${name}`));
  const sizeOf = (some: readonly Axis[]): number => some.reduce((size, { length }) => size * length, 1);
  const plans = source.axes.map((axis, index) => {
    const [place, own] = [onto.indexOf(index), gates[index]];
    const kept = axes[place] ?? axis;
    const stretches = own?.length
      ? stretchesOf(weightsOf(axis, own, `${axisName(index)} of ${name}`).each)
      : [{ start: kept.first - axis.first, length: kept.length, weight: 1 }];
    const toStride = place < 0 ? 0 : sizeOf(axes.slice(0, place));
    return { stretches, fromStride: sizeOf(source.axes.slice(0, index)), toStride };
  });
  const plain = plans.every(({ stretches }) => stretches.every(({ weight }) => weight === 1));
  const sums = yield* emptySums(sizeOf(axes), [source], plain);
  const { stretches: alongRow, toStride: kept } = at(plans, 0);
  let channelsSincePause = 0;
  const addRow = (from: number, to: number, outer: number): void => {
    for (const { start, length, weight } of alongRow) {
      addRun(sums, source, { from: from + start, length, to, step: kept ? 1 : 0, weight: outer * weight });
      channelsSincePause += length;
    }
  };
  function* walk(dimension: number, from: number, to: number, outer: number): Work {
    const { stretches, fromStride, toStride } = at(plans, dimension);
    for (const { start, length, weight } of stretches) {
      for (let index = 0; index < length; index++) {
        const [source, target] = [from + (start + index) * fromStride, to + index * toStride];
        if (dimension > 1) yield* walk(dimension - 1, source, target, outer * weight);
        else addRow(source, target, outer * weight);
        if (channelsSincePause < PIECE_CHANNELS) continue;
        channelsSincePause = 0;
        yield;
      }
    }
  }
  yield* walk(plans.length - 1, 0, 0, 1);
  const isWhole = !gates.some((own) => own?.length) && !ranges.some(Boolean);
  const title = titleOf(name, onto, gates);
  return {
    ...source,
    ...(yield* contentsOf(sums)),
    axes: structuredClone(isWhole ? axes : axes.map(withoutContinuum)),
    title,
    comments: [],
    partitions: [],
  };
}

export const slice = atOnce(slicing);

/** The sum over all other axes, within a range on each if `region` is given. */
export function project(source: Spectrum, onto: number, region: readonly ChannelRange[] = [], name?: string): Spectrum {
  const gates = region.map((range, index) => (index === onto ? undefined : [{ ...range, background: false }]));
  return slice(source, { onto: [onto], gates, ranges: region }, name);
}

function checkCut({ axes }: Spectrum, onto: readonly number[], gates: NonNullable<Cut['gates']>, name: string): void {
  const gated = gates.flatMap((own, index) => (own?.length ? [index] : []));
  if (axes.length < 2) throw new UserError(`Only a spectrum of two or more dimensions can be sliced: ${name} has one`);
  const missing = [...onto, ...gated].find((index) => !axes[index]);
  if (missing !== undefined) throw new UserError(`${name} has ${axes.length} axes, and no ${axisName(missing)}`);
  const both = onto.find((index) => gated.includes(index));
  if (both !== undefined) throw new UserError(`A slice onto ${axisName(both)} needs its gates on another axis`);
  if (onto.length === 0 || onto.length >= axes.length) {
    throw new UserError(`A slice of ${name} keeps at least one axis, and sums over at least one`);
  }
  if (onto.some((index, place) => index <= (onto[place - 1] ?? -1))) {
    throw new UserError('Name the axes that remain once each, and in order');
  }
}

function titleOf(name: string, onto: readonly number[], gates: NonNullable<Cut['gates']>): string {
  const conditions = gates.flatMap((own, index) => (own?.length ? [`${axisName(index)}=${spellGates(own)}`] : []));
  const what = `of ${name} onto ${onto.map(axisName).join(',')}`;
  return conditions.length > 0 ? `Slice ${what}, ${conditions.join(' ')}` : `Projection ${what}`;
}
