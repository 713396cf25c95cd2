import { isDeepStrictEqual } from 'node:util';
import { at } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { listed } from '../common/words.js';
import { typeOf } from './arrays.js';
import { fromOrigin } from './calibration.js';
import { explicitErrors, widenedFor } from './contents.js';
import type { ItemChange } from './edits.js';
import type { Axis, ChannelRange, Counts, Item, Spectrum } from './items.js';
import { dimsOf, spanOf } from './spectrum.js';
import { asWork, atOnce, inRows, type Work } from './turns.js';

function rangesOf(item: Item, part: string, name: string): [Spectrum, ChannelRange[]] {
  const partitions = item.type === 'spectrum' ? item.partitions : [];
  const found = partitions.find((partition) => partition.name === part);
  if (found && item.type === 'spectrum') return [item, found.ranges];
  const others = partitions.slice(0, 8).map((partition) => partition.name);
  throw new UserError(
    `${name} has no partition ${part}${others.length > 0 ? `: it has ${listed(others, 'and')}` : ''}`,
  );
}

/** Where each of the partition's rows along x starts among the spectrum's counts. */
function rowStarts(axes: readonly Axis[], ranges: readonly ChannelRange[]): number[] {
  return axes.reduceRight(
    (starts, axis, dimension) => {
      const range = at(ranges, dimension);
      const steps = Array.from({ length: dimension === 0 ? 1 : spanOf(range) }, (_, step) => step);
      return starts.flatMap((start) => steps.map((step) => start * axis.length + range.first - axis.first + step));
    },
    [0],
  );
}

function axesOf({ axes }: Spectrum, ranges: readonly ChannelRange[]): Axis[] {
  return axes.map(({ calibration, efficiency }, dimension) => {
    const range = at(ranges, dimension);
    return {
      first: 0,
      length: spanOf(range),
      calibration: calibration && fromOrigin(calibration, range.first),
      // A curve in the logarithm of the channel has no form that is counted from another origin.
      efficiency: efficiency?.against === 'channel' && range.first !== 0 ? null : efficiency,
    };
  });
}

/** A partition as a spectrum of its own, with channels counted from 0 and the energies that they had. */
export function* cuttingPartition(item: Item, part: string, name = 'The spectrum'): Work<Spectrum> {
  const [whole, ranges] = rangesOf(item, part, name);
  const [starts, width] = [rowStarts(whole.axes, ranges), spanOf(at(ranges, 0))];
  function* cut<Values extends Counts>(values: Values): Work<Values> {
    const piece = new (typeOf(values))(starts.length * width);
    yield* inRows(starts.length, width, (row) =>
      piece.set(values.subarray(at(starts, row), at(starts, row) + width), row * width),
    );
    return piece;
  }
  const errors = whole.errors === null || whole.errors === 'counting' ? whole.errors : yield* cut(whole.errors);
  return { ...whole, axes: axesOf(whole, ranges), counts: yield* cut(whole.counts), errors, partitions: [] };
}

export const partitionOf = atOnce(cuttingPartition);

/** The spectrum with the counts and errors of one partition replaced. */
export function* withPartition(item: Item, part: string, piece: Item, name: string): Work<Spectrum> {
  const [whole, ranges] = rangesOf(item, part, name);
  const size = ranges.map(spanOf).join(' x ');
  if (piece.type !== 'spectrum' || dimsOf(piece).join(' x ') !== size) {
    throw new UserError(`${name}[${part}] takes only a spectrum of ${size} channels`);
  }
  const [starts, width] = [rowStarts(whole.axes, ranges), spanOf(at(ranges, 0))];
  function* paste<Values extends Counts>(into: Values, values: Counts): Work<Values> {
    yield* inRows(starts.length, width, (row) =>
      into.set(values.subarray(row * width, (row + 1) * width), at(starts, row)),
    );
    return into;
  }
  const implicit = piece.errors === whole.errors || (piece.errors === 'counting' && whole.errors === null);
  if (!implicit && piece.errors === null) {
    throw new UserError(`${name} has errors, so a spectrum written to its partition ${part} must have errors too`);
  }
  const errors = implicit ? whole.errors : yield* paste(yield* explicitErrors(whole), yield* explicitErrors(piece));
  return { ...whole, counts: yield* paste(yield* widenedFor(whole.counts, piece.counts), piece.counts), errors };
}

/** Changes a partition. It shares its title and comments with the spectrum, so a change to those is the spectrum's. */
export function* changePartition(item: Item, part: string, change: ItemChange, name: string): Work<Spectrum> {
  const before = yield* cuttingPartition(item, part, name);
  const axes = structuredClone(before.axes);
  const after = yield* asWork(change(before));
  if (after.type === 'spectrum' && (after.partitions.length > 0 || !isDeepStrictEqual(after.axes, axes))) {
    throw new UserError(`Calibrations and partitions belong to the whole of ${name}: leave out [${part}]`);
  }
  const whole = yield* withPartition(item, part, after, name);
  const { title, comments, liveTimeS, realTimeS, measured } = { ...whole, ...after };
  return { ...whole, title, comments, liveTimeS, realTimeS, measured };
}
