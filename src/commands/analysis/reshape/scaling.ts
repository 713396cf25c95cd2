import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { asSpectrum, axisOf } from '../../../spectra/edits.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import type { NewScale } from '../../../spectra/operations/new-scale.js';
import { MAX_CHANNELS } from '../../../spectra/spectrum.js';
import { axis, listOf, numberIn, single } from '../../../syntax/numbers.js';
import { option, wholeNumber } from '../../../syntax/params.js';
import { subjectOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import { defineCommand } from '../../core/command.js';
import { make, out, RESHAPES, source } from './making.js';

/** Also `1/3`, which no decimal can say. */
function factorIn(typed: string): number {
  const [above = '', below = '1', ...more] = typed.split('/');
  const value = more.length > 0 ? NaN : numberIn(above) / numberIn(below);
  if (Number.isFinite(value)) return value;
  throw new UserError(`"${typed}" is not a factor such as 0.5 or 1/3`);
}

export const xScale = defineCommand({
  ...RESHAPES,
  spelling: 'XSCALE',
  summary: 'Share the counts of a spectrum or matrix among new channels',
  params: {
    name: source(SPECTRUM_KINDS),
    by: option(listOf('factor', factorIn)),
    shift: option(listOf('channels', numberIn)),
    kev: option(listOf('per channel', factorIn)),
    like: option(itemName('name', SPECTRUM_KINDS)),
    root: option(wholeNumber('channels', 2, MAX_CHANNELS)),
    axis: option(axis),
    out,
  },
  async run({ name, by, shift, kev, like, root, axis: only, out }, context) {
    if ([by ?? shift, kev, like, root].filter((each) => each !== undefined).length !== 1) {
      throw new UserError('Give one of by= (or shift=), kev=, like= and root= to set the new scale');
    }
    const model = like === undefined ? null : asSpectrum((await subjectOf(context, like, SPECTRUM_KINDS)).dataset.item);
    const scaleOf = (index: number, place: number): NewScale => {
      const among = (list?: number[]): number | undefined => list?.[place] ?? list?.[0];
      if (root !== undefined) return { type: 'root', channels: root };
      if (kev) return { type: 'gain', kevPerChannel: among(kev) ?? 0 };
      if (!model) return { type: 'linear', factor: among(by) ?? 1, shift: among(shift) ?? 0 };
      const { first, length, calibration } = model.axes[index] ?? at(model.axes, 0);
      return { type: 'like', axis: { first, length, calibration } };
    };
    return make(context, {
      ...{ name, out, kinds: SPECTRUM_KINDS, suffix: 'scaled' },
      plan({ dataset }) {
        const spectrum = asSpectrum(dataset.item);
        if (only !== undefined) axisOf(spectrum, only);
        const chosen = only === undefined ? [...spectrum.axes.keys()] : [only];
        if ([by, shift, kev].some((list) => list && list.length !== 1 && list.length !== chosen.length)) {
          throw new UserError(
            `Give one value, or one for each axis: there ${chosen.length > 1 ? 'are' : 'is'} ${counted(chosen.length, 'axis', 'axes')}`,
          );
        }
        const scales = spectrum.axes.map((_, index) =>
          chosen.includes(index) ? scaleOf(index, chosen.indexOf(index)) : null,
        );
        return { type: 'xscale', scales, ...(like !== undefined && { like }) };
      },
    });
  },
});

export const yScale = defineCommand({
  ...RESHAPES,
  spelling: 'YSCALE',
  summary: 'Multiply the counts of a spectrum or matrix, and add a constant',
  params: {
    name: source(SPECTRUM_KINDS),
    by: option(single('factor', factorIn)),
    plus: option(single('counts', numberIn)),
    out,
  },
  run({ name, by, plus, out }, context) {
    if (by === undefined && plus === undefined) throw new UserError('Give by=, plus= or both');
    const plan = () => ({ type: 'yscale', factor: by ?? 1, offset: plus ?? 0 }) as const;
    return make(context, { name, out, kinds: SPECTRUM_KINDS, suffix: 'times', plan });
  },
});
