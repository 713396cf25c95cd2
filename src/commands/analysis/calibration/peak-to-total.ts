import { calibratedPeak } from '../../../analysis/fitting/calibrated.js';
import type { Peak } from '../../../analysis/identification/energy-peaks.js';
import { fromZero } from '../../../analysis/activity/whole-total.js';
import { peakToTotal as ratioOf } from '../../../analysis/identification/peak-to-total.js';
import { peakNear } from '../../../analysis/peaks/nearest.js';
import { at, clamp } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { energiesOf } from '../../../spectra/energy-axis.js';
import { channelsOf, contains } from '../../../spectra/spectrum.js';
import { option, optional, type Value } from '../../../syntax/params.js';
import { place, range, type Stretch } from '../../../syntax/places.js';
import { unitAtEnd } from '../../../syntax/quantities.js';
import { blocksMarked, channelsTyped } from '../../../workspace/boxes/channel-blocks.js';
import { spectrumOf, type Subject } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { report } from './report.js';
import { peaksIn } from './searching.js';

/** The usual lower limit when suppression shields are compared, which leaves out noise and X-rays. */
const THRESHOLD_KEV = 100;
/** A peak with less than this part of the greatest area is taken for background. */
const MIN_SHARE = 0.1;
const MARGIN_FWHM = 4;

export const places: Value<Stretch[]> = {
  label: 'places',
  list: true,
  parse(typed, context) {
    return typed
      .split(',')
      .map((each) => place.parse(unitAtEnd(each) ? each : each + (unitAtEnd(typed) ?? ''), context).x);
  },
};

/** Those that are typed, in the box's gates or tagged as peaks. Undefined if none is chosen. */
function chosen(subject: Subject, all: readonly Peak[], typed: readonly Stretch[] | undefined): Peak[] | undefined {
  const { box } = subject;
  const channels = typed
    ? typed.map((each) => (each.unit ? channelsTyped(subject, each).first : each.from))
    : box?.view.markers.filter(({ type }) => type === 'peak').map(({ x }) => box.toOwn(x));
  if (channels?.length) {
    const peaks = channels.map((channel) => {
      const peak = peakNear(all, channel, 1);
      if (!peak) throw new UserError(`${subject.name} has no peak at channel ${Math.round(channel)}`);
      return peak;
    });
    return all.filter((peak) => peaks.includes(peak));
  }
  const gates = blocksMarked(box).flat();
  return gates.length > 0 ? all.filter(({ centroid }) => gates.some((gate) => contains(gate, centroid[0]))) : undefined;
}

export const peakToTotal = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'PEAKTOTOTAL',
  summary: 'Find what part of the counts is in the full-energy peaks',
  alsoShows: true,
  forEachSpectrum: true,
  params: { name: optional(itemName('name', ['spectrum1d'])), peaks: option(places), range: option(range) },
  async run({ name, peaks: typed, range: limits }, context) {
    const subject = await spectrumOf(context, name);
    const axis = at(subject.spectrum.axes, 0);
    const whole = channelsOf(axis);
    const threshold = Math.round(energiesOf(axis)?.coordinateAt(THRESHOLD_KEV) ?? whole.first);
    const bounds = limits ? channelsTyped(subject, limits) : { first: threshold, last: whole.last };
    const all = await peaksIn(context, subject.spectrum);
    const inside = all.filter(({ centroid }) => contains(bounds, centroid[0]));
    const greatest = Math.max(...inside.map(({ area }) => area[0]));
    const peaks = chosen(subject, all, typed) ?? inside.filter(({ area }) => area[0] >= MIN_SHARE * greatest);
    const top = peaks.at(-1);
    if (!top) throw new UserError(`${subject.name} has no peak there`);
    const outside = peaks.find((peak) => !inside.includes(peak));
    if (outside)
      throw new UserError(
        `The peak at channel ${outside.centroid[0].toFixed(0)} is outside the total: give a range= that holds it`,
      );
    const end = limits ? bounds.last : Math.round(top.centroid[0] + MARGIN_FWHM * top.fwhm[0]);
    const [first, last] = [clamp(bounds.first, whole.first, whole.last), clamp(end, whole.first, whole.last)];
    const {
      peaks: area,
      total,
      ratio,
    } = ratioOf(
      subject.spectrum,
      { first, last },
      peaks.map((peak) => peak.area),
    );
    const rows = peaks.map((peak) => ({
      centroid: peak.centroid,
      energy: calibratedPeak(axis, peak).energy,
      area: peak.area,
    }));
    return report(context, 'peakToTotal', {
      name: subject.name,
      range: [first, last],
      peaks: rows,
      area,
      total,
      ratio,
      from_zero: rows.length === 1 ? fromZero(subject.spectrum, { first, last }, at(rows, 0), total) : null,
    });
  },
});
