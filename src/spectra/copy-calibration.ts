import { at } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { counted } from '../common/words.js';
import { unitFactor } from './axis-units.js';
import { axisName } from './contents.js';
import { axisOf } from './edits.js';
import type { Axis, Spectrum } from './items.js';
import { changeOfAxis } from './operations/new-scale.js';

/** For a target of another length: its channels are as wide as the source's, or are scaled to cover the same energies. */
export type Binning = 'same' | 'scaled';

type Copied = 'calibration' | 'efficiency';

/** Some analysers store 4095 channels of 4096, and the like. */
const MAX_MISSING = 4;

function axisLike(from: Axis, to: Axis, what: Copied, binning: Binning | undefined): Axis {
  const followsChannels = what === 'calibration' ? from.calibration !== null : from.efficiency?.against === 'channel';
  const isAsLong = Math.abs(from.length - to.length) <= Math.min(MAX_MISSING, from.length / 100);
  if (!followsChannels || binning === 'same' || (isAsLong && binning === undefined)) return from;
  if (binning === undefined) {
    throw new UserError(
      `The target has ${to.length} channels and the source ${from.length}: give channels=SCALED if they cover the same ` +
        'energies, or channels=SAME if the channels are equally wide',
    );
  }
  const factor = to.length / from.length;
  return changeOfAxis(from, { type: 'linear', factor, shift: to.first - factor * from.first }, 'The source').axis;
}

/**
 * Gives each axis, or just the one named by `only`, the calibration or the efficiency that the same axis of `source` has.
 * A source of one dimension serves every axis of a matrix.
 */
export function withCopied(
  what: Copied,
  source: Spectrum,
  target: Spectrum,
  binning?: Binning,
  only?: number,
): Spectrum {
  if (source.axes.length !== target.axes.length && source.axes.length > 1) {
    throw new UserError(`The spectra have ${source.axes.length} and ${counted(target.axes.length, 'dimension')}`);
  }
  if (only !== undefined) axisOf(target, only);
  const axes = target.axes.map((axis, index) => {
    if ((only ?? index) !== index) return axis;
    const from = source.axes[index] ?? at(source.axes, 0);
    const [unit, own] = [from, axis].map(({ calibration }) => calibration?.unit);
    if (source.axes.length < target.axes.length && only === undefined && unit && own && !unitFactor(own, unit))
      throw new UserError(`${axisName(index)} of the target is in ${own}, and the source in ${unit}: give axis=`);
    return { ...axis, [what]: axisLike(from, axis, what, binning)[what] };
  });
  return { ...target, axes };
}
