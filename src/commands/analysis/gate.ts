import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { orUndefined } from '../../spectra/database/catalogue.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { slicing } from '../../spectra/operations/slice.js';
import { channelsOf, contains } from '../../spectra/spectrum.js';
import { inTurns } from '../../spectra/turns.js';
import { defineCommand } from '../core/command.js';
import { itemName, newName } from '../database/context.js';
import { ON_ITEMS } from '../database/editing.js';
import { single, sizeIn } from '../../syntax/numbers.js';
import { option, optional, required } from '../../syntax/params.js';
import { energiesOf } from '../../workspace/boxes/region.js';
import { subjectOf } from '../../workspace/boxes/subject.js';
import { gatedIn, runSlice } from './slice.js';

/** Half the ranges in which a peak is looked for, in channels. The narrowest that holds one has the fewest neighbours. */
const REACHES = [8, 20, 60];
/** Two standard deviations each way, which hold 95% of a peak. */
const HALF_GATE_FWHM = 0.85;

async function gateOnPeak(projection: Spectrum, channel: number): Promise<ChannelRange | undefined> {
  const { fitPeaks } = await import('../../analysis/fitting/fit-peaks.js');
  const whole = channelsOf(at(projection.axes, 0));
  for (const reach of REACHES) {
    const region = {
      first: Math.max(whole.first, Math.round(channel) - reach),
      last: Math.min(whole.last, Math.round(channel) + reach),
    };
    const [peak] = orUndefined(() => fitPeaks(projection, { regions: [region], peaks: [channel] }).peaks) ?? [];
    if (!peak || peak.trouble) continue;
    const [[centre], [fwhm]] = [peak.centroid, peak.fwhm];
    if (fwhm > reach / 2 || Math.abs(centre - channel) > fwhm) continue;
    return { first: Math.round(centre - HALF_GATE_FWHM * fwhm), last: Math.round(centre + HALF_GATE_FWHM * fwhm) };
  }
  return undefined;
}

export const gate = defineCommand({
  ...ON_ITEMS,
  spelling: 'GATE',
  summary: 'Show what is in coincidence with the peak at an energy',
  params: {
    energy: required(
      single('energy', (typed) => {
        if (/\d-/.test(typed)) throw new UserError(`GATE takes one energy: for a range, type SLICE ${typed}`);
        return sizeIn(typed.replace(/kev$/i, ''));
      }),
    ),
    name: optional(itemName('matrix', ['spectrum2d'])),
    out: option(newName()),
  },
  async run({ energy: kev, name, out }, context) {
    const { source, along } =
      name === undefined
        ? gatedIn(context)
        : { source: (await subjectOf(context, name, ['spectrum2d'])).dataset, along: 1 };
    const matrix = asSpectrum(source.item);
    const axis = at(matrix.axes, along);
    const energy = energiesOf(axis);
    if (!energy) throw new UserError(`${source.name} has no energy calibration: give channels, as in SLICE y=640-688`);
    const channel = energy.coordinateAt(kev);
    if (!contains(channelsOf(axis), channel)) throw new UserError(`${kev} keV is outside ${source.name}`);
    const found = await gateOnPeak(await inTurns(slicing(matrix, { onto: [along] }), context), channel);
    const { first, last } = found ?? { first: channel - 2, last: channel + 2 };
    const range = `${[first, last].map((each) => Number(energy.kevAt(each).toFixed(1))).join('-')}keV`;
    if (!found) throw new UserError(`No peak stands out at ${kev} keV: give a range, as in SLICE ${range}`);
    const typed = { from: first, to: last, inKev: false, background: false };
    return runSlice({ gates: [[along, typed]], out }, context, source, `Gate ${range}, with no background taken off`);
  },
});
