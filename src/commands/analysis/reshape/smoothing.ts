import { clamp, median } from '../../../common/collections.js';
import { asSpectrum } from '../../../spectra/edits.js';
import { type Kind, SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import { MAX_CLIP_CHANNELS } from '../../../spectra/operations/continuum.js';
import { MAX_SAMPLES } from '../../../spectra/operations/interpolate.js';
import { MAX_SMOOTHING_POINTS } from '../../../spectra/operations/smooth.js';
import { listOf, sizeIn } from '../../../syntax/numbers.js';
import { keyword, option, type Value, wholeNumber } from '../../../syntax/params.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { checkMemoryFor } from '../../../workspace/boxes/memory.js';
import type { Reshaping } from '../../../workspace/boxes/reshape-recipe.js';
import { type Subject, subjectOf } from '../../../workspace/boxes/subject.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { onASpectrum, peaksIn } from '../calibration/searching.js';
import { derivedFrom, make, out, RESHAPES, source } from './making.js';

const POINTS: readonly Kind[] = ['graph', 'map'];
const WIDTH_WITHOUT_PEAKS = 16;

export const smooth = defineCommand({
  ...RESHAPES,
  spelling: 'SMOOTH',
  summary: 'Smooth a spectrum or matrix with binomial weights',
  params: { name: source(SPECTRUM_KINDS), points: option(wholeNumber('number', 3, MAX_SMOOTHING_POINTS)), out },
  run: ({ name, points = 3, out }, context) =>
    make(context, { name, out, kinds: SPECTRUM_KINDS, suffix: 'smooth', plan: () => ({ type: 'smooth', points }) }),
});

/** Peaks widen with energy, so the window is set by the clear ones that lie highest. */
async function widthFor(context: Context, { dataset }: Subject): Promise<number> {
  const clear = (await peaksIn(context, asSpectrum(dataset.item))).filter(({ area }) => area[0] > 8 * area[1]);
  const fwhm = median(clear.slice(-Math.ceil(clear.length / 3)).map((peak) => peak.fwhm[0]));
  return fwhm === null ? WIDTH_WITHOUT_PEAKS : clamp(Math.round(2.5 * fwhm), 3, MAX_CLIP_CHANNELS);
}

export const continuum = defineCommand({
  ...RESHAPES,
  spelling: 'CONTINUUM',
  summary: 'Find the continuum under the peaks',
  keys: [{ key: '_', args: '', hint: '_ continuum', when: onASpectrum }],
  params: { name: source(['spectrum1d']), width: option(wholeNumber('channels', 1, MAX_CLIP_CHANNELS)), out },
  async run({ name, width, out }, context) {
    const plan = async (subject: Subject): Promise<Reshaping> => ({
      type: 'continuum',
      width: width ?? (await widthFor(context, subject)),
    });
    if (name !== undefined || out !== undefined || !context.workspace.usesBoxes) {
      return make(context, { name, out, kinds: ['spectrum1d'], suffix: 'continuum', plan });
    }
    const subject = await subjectOf(context, name, ['spectrum1d']);
    const { made } = await derivedFrom(context, subject, await plan(subject), 'continuum');
    checkMemoryFor(context, [made]);
    return changeAll(context, 'CONTINUUM', () => {
      const { box } = subject;
      const earlier = box?.datasets.find((dataset) => dataset.name === made.name);
      if (earlier) box?.unoverlap(earlier);
      box?.overlap(made);
      return made.item.title?.split(', ').slice(-2).join(', ');
    });
  },
});

const counts: Value<number[]> = {
  label: 'number',
  list: true,
  parse: (typed, context) => typed.split(',').map((each) => wholeNumber('number', 2, MAX_SAMPLES).parse(each, context)),
};

export const interpolate = defineCommand({
  ...RESHAPES,
  spelling: 'INTERPOLATE',
  summary: 'Make evenly spaced points, or a spectrum, from a graph or map',
  params: {
    name: source(POINTS),
    points: option(counts),
    step: option(listOf('size', sizeIn)),
    method: option(keyword('LINEAR', 'CUBIC')),
    into: option(keyword('POINTS', 'SPECTRUM')),
    out,
  },
  run({ name, points, step, method, into, out }, context) {
    const sampling = {
      ...{ points, step },
      method: method === 'CUBIC' ? 'cubic' : 'linear',
      into: into === 'SPECTRUM' ? 'spectrum' : 'points',
    } as const;
    return make(context, { name, out, kinds: POINTS, suffix: 'even', plan: () => ({ type: 'interpolate', sampling }) });
  },
});
