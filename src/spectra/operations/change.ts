// New spectra with other contents in some channels, or with another range.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { axisName, explicitErrors, widenedFor } from '../contents.js';
import type { ChannelRange, Spectrum } from '../items.js';
import { channelsOf, contains, dimsOf, spanOf, totalOf } from '../spectrum.js';
import { alongAxis, brief, type Derived, described, partitionsOn, variancesOf } from './derive.js';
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
export function setChannels(
  source: Spectrum,
  blocks: readonly Block[],
  { value, error }: { value: number; error?: number | undefined },
  name = 'spectrum',
): Derived {
  if (!Number.isFinite(value)) throw new UserError('A count must be a finite number');
  if (error !== undefined && !(error >= 0 && error < Infinity)) throw new UserError('An error must be zero or more');
  if (error !== undefined && !source.errors) throw new UserError(`${name} has no errors, so these cannot have one`);
  const counts = widenedFor(source.counts, Float64Array.of(value));
  const asTheyWere = source.errors === null || (source.errors === 'counting' && value >= 0 && error === undefined);
  const errors = asTheyWere ? null : explicitErrors(source);
  for (const block of blocks) {
    checkBlock(source, block);
    source.axes.map(channelsOf).forEach((whole, index) => {
      if (contains(whole, at(block, index).first) && contains(whole, at(block, index).last)) return;
      throw new UserError(`${name} has only channels ${spelled([whole])} in ${axisName(index)}`);
    });
    const walk = (dimension: number, row: number): void => {
      const [axis, range] = [at(source.axes, dimension), at(block, dimension)];
      const start = row * axis.length + range.first - axis.first;
      const end = start + spanOf(range);
      if (dimension > 0) for (let index = start; index < end; index++) walk(dimension - 1, index);
      else {
        counts.fill(value, start, end);
        errors?.fill(error ?? 0, start, end);
      }
    };
    walk(block.length - 1, 0);
  }
  const operation = `channels ${blocks.map(spelled).join(', ')} set to ${brief(value)}`;
  return described({ ...source, counts, errors: errors ?? source.errors }, name, operation);
}

/** Cuts or extends with zeros. Channels keep their numbers, and so their energies. */
export function changeRange(source: Spectrum, block: Block, name = 'spectrum'): Derived {
  checkBlock(source, block);
  let spectrum = source;
  block.forEach((range, index) => {
    const old = at(spectrum.axes, index);
    if (range.last < old.first || range.first > channelsOf(old).last) {
      throw new UserError(`${name} has only channels ${spelled([channelsOf(old)])}, so nothing would be left`);
    }
    const axis = { ...old, first: range.first, length: spanOf(range) };
    const skipped = range.first - old.first;
    const moved = (values: ArrayLike<number>): Float64Array =>
      alongAxis(values, dimsOf(spectrum), index, axis.length, (from, to) =>
        to.set(from.subarray(Math.max(0, skipped), skipped + to.length), Math.max(0, -skipped)),
      );
    const variances = spectrum.errors === 'counting' ? 'counting' : variancesOf(spectrum);
    spectrum = {
      ...spectrum,
      ...contentsOf({
        values: moved(spectrum.counts),
        variances: variances instanceof Float64Array ? moved(variances) : variances,
      }),
      axes: spectrum.axes.with(index, axis),
      partitions: partitionsOn(spectrum.partitions, index, axis),
    };
  });
  const lost = totalOf(source.counts) - totalOf(spectrum.counts);
  const remarks = Math.abs(lost) > 1e-6 ? [`${brief(lost)} counts lie outside the new range, and are left out`] : [];
  return described(spectrum, name, `channels ${spelled(block)}`, remarks);
}
