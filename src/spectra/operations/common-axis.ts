// The axis of a sum, and the scale that each term has to be moved onto before it is added.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { channelAt, energyAt, gainAt, inKev, risesOver } from '../calibration.js';
import type { Axis, Calibration, ChannelRange } from '../items.js';
import { channelsOf, spanOf } from '../spectrum.js';
import { mappingEach, type Work } from '../turns.js';
import type { NewScale } from './new-scale.js';

export interface TermAxis extends Axis {
  name: string;
  byChannel: boolean;
}

export interface CommonAxis {
  axis: Axis;
  /** For each term. Null means that its channels are added as they are. */
  scales: (NewScale | null)[];
  remarks: string[];
}

/** Calibrations agree if they place every channel to within this part of its width. */
const AGREEMENT_CHANNELS = 0.1;
const PLACES_COMPARED = 16;
/** In lengths of the first axis: how far its calibration is followed beyond its own channels. */
const MAX_EXTENSION = 3;
const CURE = 'or give align=CHANNEL to add channel by channel';

const namesOf = ([first, ...more]: readonly TermAxis[]): string =>
  `${first?.name ?? ''}${more.length > 0 ? ` and ${more.length} more` : ''}`;

/** `where` names the axis of a matrix, as in ` in x`. */
export function* commonAxis(all: readonly TermAxis[], where: string): Work<CommonAxis> {
  const model = all.find(({ calibration }) => calibration) ?? at(all, 0);
  const agreements = yield* mappingEach(all, (axis) => agree(model.calibration, axis));
  const unlike = all.filter((_, index) => !agreements[index]);
  const moved = new Set(unlike.filter(({ calibration, byChannel }) => calibration && !byChannel));
  const unmoved = unlike.filter((axis) => !moved.has(axis));
  const lacking = unmoved.filter(({ byChannel }) => !byChannel);
  if (moved.size > 0 && lacking.length > 0) {
    throw new UserError(
      `The calibrations${where} differ, and there is none for ${namesOf(lacking)}: CALIBRATE, ${CURE}`,
    );
  }
  const ranges = yield* mappingEach(all, (axis) => (moved.has(axis) ? rangeOn(model, axis, where) : channelsOf(axis)));
  const first = ranges.reduce((low, range) => Math.min(low, range.first), Infinity);
  const last = ranges.reduce((high, range) => Math.max(high, range.last), -Infinity);
  const length = last - first + 1;
  const remarks = [
    moved.size > 0 && `Added by energy${where}, with ${namesOf([...moved])} on the scale of ${model.name}`,
    ranges.some((range) => spanOf(range) !== length) &&
      `The ranges differ${where}: the result covers their union, channels ${first}-${last}`,
    unmoved.length > 0 &&
      `The calibration${where} of ${model.name} is kept, and that of ${namesOf(unmoved)} differs: they were added by channel`,
  ].filter((remark) => remark !== false);
  const { calibration } = model;
  const scales = ranges.map((range, index): NewScale | null =>
    moved.has(at(all, index))
      ? { type: 'like', axis: { first: range.first, length: spanOf(range), calibration } }
      : null,
  );
  // An efficiency belongs to one detector, and which detectors went into a sum is not known.
  const efficiency = all.length === 1 ? model.efficiency : null;
  return { axis: structuredClone({ first, length, calibration, efficiency }), scales, remarks };
}

function scaleOf(axis: TermAxis, where: string): Calibration {
  const calibration = inKev(axis.calibration) ?? axis.calibration;
  if (calibration && risesOver(calibration, channelsOf(axis))) return calibration;
  throw new UserError(`The calibration${where} of ${axis.name} does not rise over all its channels: mend it, ${CURE}`);
}

/** The model's channels that hold the energies of another axis. They go below channel 0 only if the model's own do. */
function rangeOn(model: TermAxis, axis: TermAxis, where: string): ChannelRange {
  const [wanted, own] = [scaleOf(model, where), scaleOf(axis, where)];
  if (wanted.unit !== own.unit) {
    throw new UserError(
      `${axis.name} is calibrated${where} in ${own.unit} and ${model.name} in ${wanted.unit}: mend that, ${CURE}`,
    );
  }
  const [whole, { first, last }] = [channelsOf(model), channelsOf(axis)];
  const extended = [MAX_EXTENSION, 1, 0.25, 0.05]
    .map((part) => ({ first: Math.min(whole.first, 0), last: whole.last + Math.ceil(part * model.length) }))
    .find((range) => risesOver(wanted, range));
  const reach = extended ?? whole;
  const [low, high] = [energyAt(own, first - 0.5), energyAt(own, last + 0.5)];
  const [bottom, top] = [energyAt(wanted, reach.first - 0.5), energyAt(wanted, reach.last + 0.5)];
  if (low >= top || high <= bottom) throw new UserError(`${axis.name} has no energies in common with ${model.name}`);
  return {
    first: low <= bottom ? reach.first : Math.round(channelAt(wanted, low, reach) + 1e-6),
    last: high >= top ? reach.last : Math.round(channelAt(wanted, high, reach) - 1e-6),
  };
}

function agree(kept: Calibration | null, { calibration, first, length }: Axis): boolean {
  if (!kept || !calibration) return kept === calibration;
  const [a, b] = [inKev(kept) ?? kept, inKev(calibration) ?? calibration];
  const places = Array.from(
    { length: PLACES_COMPARED + 1 },
    (_, step) => first + ((length - 1) * step) / PLACES_COMPARED,
  );
  const close = (channel: number): boolean =>
    Math.abs(energyAt(a, channel) - energyAt(b, channel)) <= AGREEMENT_CHANNELS * Math.abs(gainAt(a, channel));
  return a.unit === b.unit && places.every(close);
}
