// What the operations that make one spectrum from another have in common.
import { at } from '../../common/collections.js';
import { allocating, copying, mapping, totalling } from '../arrays.js';
import type { Axis, ChannelRange, Counts, Partition, Spectrum } from '../items.js';
import { channelsOf, checkSize } from '../spectrum.js';
import { inRows, type Work } from '../turns.js';

export interface Derived<Made = Spectrum> {
  item: Made;
  /** What the user should know of the result. They are also its last comments. */
  remarks: string[];
}

const MAX_TITLE_LENGTH = 200;

/** A number for a title. */
export const brief = (value: number): string => String(Number(value.toPrecision(6)));

/** `ge1, smoothed (5 points)`. A title that has grown long loses its middle, so both its origin and this step show. */
export function titleAfter(title: string | null, name: string, operation: string): string {
  const before = title?.startsWith(name) ? title : title ? `${name}: ${title}` : name;
  const room = Math.max(20, MAX_TITLE_LENGTH - operation.length);
  return `${before.length > room ? `${before.slice(0, room - 4)} ...` : before}, ${operation}`;
}

export function described(made: Spectrum, name: string, operation: string, remarks: string[] = []): Derived {
  const title = titleAfter(made.title, name, operation);
  return { item: { ...made, title, comments: [...made.comments, ...remarks] }, remarks };
}

export function* variancesOf({ counts, errors }: Spectrum): Work<Float64Array | null> {
  if (errors === null) return null;
  if (errors === 'counting') return yield* copying(counts, Float64Array);
  return yield* mapping(yield* copying(errors, Float64Array), (error) => error * error);
}

/** Fills `to`, which starts as zeros, from one line of channels. */
export type LineWork = (from: Float64Array, to: Float64Array) => void;

/** Applies the work to every line of channels along one axis, which takes a new length. */
export function* alongAxis(
  values: Counts,
  dims: readonly number[],
  axis: number,
  length: number,
  work: LineWork,
): Work<Float64Array> {
  const result = yield* allocating(Float64Array, checkSize(dims.with(axis, length), 'The new spectrum'));
  const stride = dims.slice(0, axis).reduce((product, each) => product * each, 1);
  const [from, to] = [new Float64Array(at(dims, axis)), new Float64Array(length)];
  // A wide smoothing does a hundred sums for each channel, so the pauses come sooner than usual.
  yield* inRows(values.length / from.length, 8 * Math.max(from.length, length), (line) => {
    const [block, offset] = [Math.floor(line / stride), line % stride];
    const [source, target] = [block * stride * from.length + offset, block * stride * length + offset];
    for (let index = 0; index < from.length; index++) from[index] = values[source + index * stride] ?? 0;
    work(from, to.fill(0));
    for (let index = 0; index < length; index++) result[target + index * stride] = to[index] ?? 0;
  });
  return result;
}

/** The remark for counts that a new range has no place for, if there are any. */
export function* remarksOnLoss(source: Spectrum, made: Spectrum): Work<string[]> {
  const before = yield* totalling(source.counts);
  const lost = before - (yield* totalling(made.counts));
  const isRounding = Math.abs(lost) <= 1e-12 * Math.abs(before) + 1e-6;
  return isRounding ? [] : [`${brief(lost)} counts lie outside the new range, and are left out`];
}

/** The partitions once an axis has changed. Each is cut to the new range, and one wholly outside it goes. */
export function partitionsOn(
  partitions: readonly Partition[],
  index: number,
  axis: Axis,
  moved: (range: ChannelRange) => ChannelRange = (range) => range,
): Partition[] {
  const whole = channelsOf(axis);
  return partitions.flatMap(({ name, ranges }) => {
    const range = moved(at(ranges, index));
    const [first, last] = [Math.max(range.first, whole.first), Math.min(range.last, whole.last)];
    return first <= last ? [{ name, ranges: ranges.with(index, { first, last }) }] : [];
  });
}
