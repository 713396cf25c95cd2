// New spectra with other contents in some channels, or with another range.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { axisName, explicitErrors, widenedFor } from '../contents.js';
import type { ChannelRange, Counts, Spectrum } from '../items.js';
import { channelsOf, contains, dimsOf, spanOf } from '../spectrum.js';
import { atOnce, type Work } from '../turns.js';
import { alongAxis, brief, type Derived, described, partitionsOn, remarksOnLoss, variancesOf } from './derive.js';
import { contentsOf } from './sums.js';

/** A range on each axis, x first. */
export type Block = readonly ChannelRange[];

const spelled = (block: Block): string => block.map(({ first, last }) => `${first}-${last}`).join(' by ');

function checkBlock({ axes }: Spectrum, block: Block): void {
  if (block.length !== axes.length) throw new UserError(`Give ${counted(axes.length, 'range')}, one for each axis`);
  if (block.every(({ first, last }) => [first, last].every(Number.isSafeInteger) && first <= last)) return;
  throw new UserError(`${spelled(block)} is not a range of channels`);
}

/** Without `error`, the new contents have counting errors if the spectrum does and they can, and otherwise none. */
export function* settingChannels(
  source: Spectrum,
  blocks: readonly Block[],
  { value, error }: { value: number; error?: number | undefined },
  name = 'spectrum',
): Work<Derived> {
  if (!Number.isFinite(value)) throw new UserError('A count must be a finite number');
  if (error !== undefined && !(error >= 0 && error < Infinity)) throw new UserError('An error must be zero or more');
  if (error !== undefined && !source.errors)
    throw new UserError(`${name} has no errors, so the new counts cannot be given an error`);
  const counts = yield* widenedFor(source.counts, Float64Array.of(value));
  const asTheyWere = source.errors === null || (source.errors === 'counting' && value >= 0 && error === undefined);
  const errors = asTheyWere ? null : yield* explicitErrors(source);
  for (const block of blocks) {
    checkBlock(source, block);
    source.axes.map(channelsOf).forEach((whole, index) => {
      if (contains(whole, at(block, index).first) && contains(whole, at(block, index).last)) return;
      throw new UserError(`${name} has only channels ${spelled([whole])} in ${axisName(index)}`);
    });
    const walk = function* (dimension: number, row: number): Work {
      const [axis, range] = [at(source.axes, dimension), at(block, dimension)];
      const start = row * axis.length + range.first - axis.first;
      const end = start + spanOf(range);
      if (dimension === 0) {
        counts.fill(value, start, end);
        errors?.fill(error ?? 0, start, end);
        yield;
      } else for (let index = start; index < end; index++) yield* walk(dimension - 1, index);
    };
    yield* walk(block.length - 1, 0);
  }
  const operation = `channels ${blocks.map(spelled).join(', ')} set to ${brief(value)}`;
  return described({ ...source, counts, errors: errors ?? source.errors }, name, operation);
}

export const setChannels = atOnce(settingChannels);

/** Cuts or extends with zeros. Channels keep their numbers, and so their energies. */
export function* changingRange(source: Spectrum, block: Block, name = 'spectrum'): Work<Derived> {
  checkBlock(source, block);
  let spectrum = source;
  for (const [index, range] of block.entries()) {
    const old = at(spectrum.axes, index);
    if (range.last < old.first || range.first > channelsOf(old).last) {
      throw new UserError(`${name} has only channels ${spelled([channelsOf(old)])}, so nothing would be left`);
    }
    const axis = { ...old, first: range.first, length: spanOf(range) };
    const skipped = range.first - old.first;
    const moved = (values: Counts): Work<Float64Array> =>
      alongAxis(values, dimsOf(spectrum), index, axis.length, (from, to) =>
        to.set(from.subarray(Math.max(0, skipped), skipped + to.length), Math.max(0, -skipped)),
      );
    const variances = spectrum.errors === 'counting' ? 'counting' : yield* variancesOf(spectrum);
    spectrum = {
      ...spectrum,
      ...(yield* contentsOf({
        values: yield* moved(spectrum.counts),
        variances: variances instanceof Float64Array ? yield* moved(variances) : variances,
      })),
      axes: spectrum.axes.with(index, axis),
      partitions: partitionsOn(spectrum.partitions, index, axis),
    };
  }
  return described(spectrum, name, `channels ${spelled(block)}`, yield* remarksOnLoss(source, spectrum));
}

export const changeRange = atOnce(changingRange);
