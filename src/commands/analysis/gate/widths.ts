import { fwhmAt, type Projection, studyingProjection } from '../../../analysis/gates/projection.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { axisName } from '../../../spectra/contents.js';
import { asSpectrum, axisOf } from '../../../spectra/edits.js';
import { energiesOf } from '../../../spectra/energy-axis.js';
import type { Axis } from '../../../spectra/items.js';
import { inTurns } from '../../../spectra/turns.js';
import { axis, orWord } from '../../../syntax/numbers.js';
import { message } from '../../../syntax/outcome.js';
import { option, optional, required } from '../../../syntax/params.js';
import { subjectOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import { defineCommand } from '../../core/command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { widthsValue } from '../fit/settings.js';
import { widthCalibration } from '../fit/widths.js';
import { storeOnAxes } from './carrying.js';
import { studied } from './on-matrix.js';

const KINDS = ['spectrum1d', 'spectrum2d'] as const;
/** The parts of the way along an axis at which its widths are read out. */
const SAMPLES = [0.05, 0.25, 0.5, 0.9];
const ORIGINS = {
  stored: 'as stored',
  projection: 'learnt from its lines',
  guessed: 'a guess, as it has no clear line',
};

function samplesOf(
  projection: Projection,
): { channel: number; fwhm: number; energy_kev: number | null; fwhm_kev: number | null }[] {
  const energies = energiesOf(projection.axis);
  return SAMPLES.map((part) => {
    const channel = projection.axis.first + Math.floor(part * projection.axis.length);
    const fwhm = fwhmAt(projection, channel);
    const inKev = energies && energies.kevAt(channel + fwhm / 2) - energies.kevAt(channel - fwhm / 2);
    return { channel, fwhm, energy_kev: energies?.kevAt(channel) ?? null, fwhm_kev: inKev };
  });
}

function wordsFor(projection: Projection): string {
  const samples = samplesOf(projection);
  const pairs = samples.map(
    (each) => `${(each.fwhm_kev ?? each.fwhm).toFixed(2)} at ${Math.round(each.energy_kev ?? each.channel)}`,
  );
  return `in ${at(samples, 0).fwhm_kev === null ? 'channels' : 'keV'} is ${pairs.join(', ')} (${ORIGINS[projection.widthsFrom]})`;
}

export const widths = defineCommand({
  ...ON_ITEMS,
  spelling: 'WIDTHS',
  summary: 'Read or write the width calibration of a matrix or a spectrum',
  params: {
    name: required(itemName('name', KINDS)),
    widths: optional(orWord(widthsValue, 'AUTO')),
    axis: option(axis),
  },
  async run({ name, widths: typed, axis: only }, context) {
    const { dataset } = await subjectOf(context, name, KINDS);
    const spectrum = asSpectrum(dataset.item);
    if (only !== undefined) axisOf(spectrum, only);
    const indexes = only === undefined ? [...spectrum.axes.keys()] : [only];
    const projections =
      spectrum.axes.length > 1
        ? (await studied(context, dataset)).projections
        : [await inTurns(studyingProjection(spectrum), context)];
    if (typed === undefined) {
      const words = indexes.map((index) => wordsFor(at(projections, index)));
      const sentences =
        new Set(words).size === 1
          ? [`The FWHM ${at(words, 0)}`]
          : words.map((each, index) => `On ${axisName(index)}, the FWHM ${each}`);
      const axes = indexes.map((index) => ({
        axis: axisName(index),
        from: at(projections, index).widthsFrom,
        widths: samplesOf(at(projections, index)),
      }));
      return message(sentences.join('. '), { axes });
    }
    const tableFor = await widthCalibration(context, typed === 'AUTO' ? undefined : typed);
    const edits = indexes.map((index): [number, Partial<Axis>] => {
      const table = tableFor(`${axisName(index)} of ${dataset.name}`, at(projections, index).axis);
      if (table?.some(([, fwhm]) => !(fwhm > 0))) throw new UserError('Every width must be more than zero');
      return [index, { widths: table?.map(([channel, fwhm]) => [channel, fwhm]) }];
    });
    return storeOnAxes(
      context,
      dataset,
      new Map(edits),
      `${typed === 'AUTO' ? 'Removed' : 'Stored'} the widths of ${dataset.name}`,
    );
  },
});
