// Calibration points are tags whose labels are energies, so they are drawn, undone, deleted and saved as tags are.
import { measuredIn, type Point } from '../../../analysis/calibration/points.js';
import { peakNear } from '../../../analysis/peaks/nearest.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { formatMeasured, type Measured } from '../../../common/measured.js';
import { counted } from '../../../common/words.js';
import { converted } from '../../../spectra/axis-units.js';
import { kevPerUnit } from '../../../spectra/calibration.js';
import type { Spectrum } from '../../../spectra/items.js';
import { single } from '../../../syntax/numbers.js';
import { message } from '../../../syntax/outcome.js';
import { option, required } from '../../../syntax/params.js';
import { place } from '../../../syntax/places.js';
import { type Box, type Marker, MAX_MARKERS } from '../../../workspace/boxes/box.js';
import { changeAll, currentBox } from '../../../workspace/boxes/changes.js';
import { pointIn } from '../../../workspace/boxes/places.js';
import { lengthOf } from '../../../workspace/boxes/region.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { ON_A_BOX } from '../../spectra/box-command.js';
import { peaksIn } from './searching.js';

const LABEL = /^(\d[\d.()+e-]*) ?keV$/i;
/** Of a place that is known only to lie in its channel. */
const CHANNEL_ERROR = 12 ** -0.5;

const isPoint = ({ label }: Marker): boolean => LABEL.test(label ?? '');

/** Undefined stands for a channel that is on no peak. */
async function centroidsAt(
  context: Context,
  spectrum: Spectrum,
  channels: readonly number[],
  slack = 0,
): Promise<(Measured | undefined)[]> {
  if (channels.length === 0) return [];
  const { remeasured: work } = await import('../../../analysis/calibration/remeasure.js');
  const peaks = await peaksIn(context, spectrum);
  const near = channels.map((channel) => peakNear(peaks, channel, slack));
  const found = near.filter((peak) => peak !== undefined);
  const again = await compute<Parameters<typeof work>, ReturnType<typeof work>>(context, {
    module: 'analysis/calibration/remeasure',
    name: 'remeasured',
    work,
    input: [spectrum, found.map((peak) => ({ peak })), peaks],
    long: true,
  });
  return near.map((peak) => peak && (again[found.indexOf(peak)] ?? peak).centroid);
}

export async function pointsMarked(context: Context, box: Box, spectrum: Spectrum): Promise<Point[]> {
  const markers = box.view.markers.filter(isPoint);
  const channels = markers.map(({ x }) => box.toOwn(x));
  const centroids = await centroidsAt(context, spectrum, channels);
  return markers.map(({ label }, index) => ({
    x: centroids[index] ?? [at(channels, index), CHANNEL_ERROR],
    y: measuredIn(LABEL.exec(label ?? '')?.[1] ?? ''),
  }));
}

function energyIn(typed: string): { label: string; energy: Measured } {
  const [digits = '', unit = 'keV'] = typed.replace(/\+\/-|±/, '+-').split(/([km]?eV)$/i);
  const factor = kevPerUnit(unit) ?? 1;
  const [value, error] = measuredIn(digits);
  const energy: Measured = [converted(value, factor), converted(error, factor)];
  const label = `${factor === 1 ? digits : energy.slice(0, error ? 2 : 1).join('+-')}keV`;
  if (!LABEL.test(label)) throw new UserError(`"${typed}" is not an energy such as 1173.228 or 1173.228(3)`);
  return { label, energy };
}

export const calPoint = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'CALPOINT',
  summary: 'Give the energy of the peak at the marker, for CALIBRATE',
  params: { energy: required(single('keV', energyIn)), at: option(place) },
  async run({ energy: { label, energy }, at: typed }, context) {
    const [box, { spectrum }] = [currentBox(context), await spectrumOf(context)];
    const here = typed ? pointIn(box, typed) : box.view.marker;
    if (!here) throw new UserError('Put the marker on the peak first, or give its channel with at=');
    const column = typed ? 0 : lengthOf(box.shown('x')) / box.plotSize.columns / 2;
    const [peak] = await centroidsAt(context, spectrum, [box.toOwn(here.x)], column);
    const channel: Measured = peak ?? [Math.round(box.toOwn(here.x)), CHANNEL_ERROR];
    const x = box.fromOwn(channel[0]);
    const outcome = changeAll(context, `CALPOINT ${label}`, () => {
      // A peak has one energy, and an energy one peak, so saying either again corrects it.
      const others = box.view.markers.filter((tag) => !isPoint(tag) || (tag.x !== x && tag.label !== label));
      if (others.length >= MAX_MARKERS) throw new UserError(`A box can have ${MAX_MARKERS} markers`);
      box.change({ markers: [...others, { x, y: 0, type: 'mark', label }] });
      const count = counted(others.filter(isPoint).length + 1, 'point');
      return `${label} is ${peak ? 'the peak at' : 'on no peak, at'} channel ${formatMeasured(channel)}. ${count} for CALIBRATE`;
    });
    return message('', { ...outcome.result, channel, energy });
  },
});
