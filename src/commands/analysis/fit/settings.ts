// The options of FIT, from what is typed to what the fit takes.
import { BACKGROUNDS } from '../../../analysis/fitting/background.js';
import { type FitOptions, type Setting, type Settings, SHAPES } from '../../../analysis/fitting/peak-options.js';
import type { PeakParameter } from '../../../analysis/fitting/peak-parameters.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { type AxisScale, scaleIn, scaleOfAxis } from '../../../spectra/energy-axis.js';
import type { Axis } from '../../../spectra/items.js';
import { listOf, numberIn } from '../../../syntax/numbers.js';
import { type Args, keyword, option, type Value } from '../../../syntax/params.js';
import { type Quantity, quantityIn, unitAtEnd } from '../../../syntax/quantities.js';

type TypedSetting = Quantity | 'free' | 'shared' | 'fixed';

/** One of some lower-case words, typed in either case. */
export function choice<const Word extends string>(label: string, words: readonly Word[]): Value<Word> {
  const upper = keyword(...words.map((word) => word.toUpperCase()));
  return { label, complete: () => words, parse: (typed, context) => upper.parse(typed, context).toLowerCase() as Word };
}

/** As in a range, a unit at the end holds for the whole list. */
const places: Value<Quantity[]> = {
  ...listOf('places', quantityIn),
  parse: (typed, ...others) => listOf('places', (each) => quantityIn(each, unitAtEnd(typed))).parse(typed, ...others),
};

function setting(
  words: readonly ('free' | 'shared' | 'fixed')[],
  amounts: 'none' | 'percent' | 'length',
): Value<TypedSetting[]> {
  const each = (typed: string): TypedSetting => {
    const word = words.find((candidate) => candidate === typed.toLowerCase());
    if (word) return word;
    if (amounts !== 'none' && /^[-+.\d]/.test(typed)) {
      return amounts === 'length' ? quantityIn(typed) : { value: numberIn(typed.replace(/%$/, '')) };
    }
    throw new UserError(
      `"${typed}" is not ${words.join(', ')} or ${amounts === 'none' ? 'a list of them' : 'a number'}`,
    );
  };
  return { ...listOf('how', each), complete: () => words };
}

const [length, percent] = [setting(['free', 'shared'], 'length'), setting(['free', 'shared'], 'percent')];

export const backgroundKind = choice('kind', BACKGROUNDS);
export const fitBackgroundKind = choice('kind', ['auto', ...BACKGROUNDS]);
export const shapeKind = choice('kind', SHAPES);

export const FIT_SETTINGS = {
  peaks: option(places),
  shape: option(shapeKind),
  background: option(fitBackgroundKind),
  position: option(setting(['free', 'fixed', 'shared'], 'none')),
  fwhm: option(length),
  skew: option(percent),
  skew_length: option(length),
  step: option(percent),
  high_skew: option(percent),
  high_length: option(length),
  misfit: option(keyword('ON', 'OFF')),
};
export type TypedSettings = Partial<Args<typeof FIT_SETTINGS>>;

const PARAMETERS = {
  position: 'position',
  fwhm: 'fwhm',
  skew: 'skew',
  skew_length: 'skewLength',
  step: 'step',
  high_skew: 'highSkew',
  high_length: 'highLength',
} as const satisfies Record<string, PeakParameter>;

/** `marked` are the channels of the peaks if none are typed, and `middle` is where a length in a unit is measured. */
export function optionsFrom(
  typed: TypedSettings,
  { name, axis, marked, middle }: { name: string; axis: Axis; marked: number[]; middle: number },
): Omit<FitOptions, 'regions'> {
  const scaleFor = (unit: string): AxisScale => scaleIn(unit, scaleOfAxis(axis), name);
  const channels = typed.peaks?.map(({ value, unit }) => (unit ? scaleFor(unit).coordinateAt(value) : value));
  const peaks = (channels ?? marked).map((place): { at: number } & Settings => ({ at: place }));
  const settingAt = (one: TypedSetting, channel: number): Setting => {
    if (typeof one === 'string') return one;
    if (!one.unit) return one.value;
    const { valueAt } = scaleFor(one.unit);
    return one.value / (valueAt(channel + 0.5) - valueAt(channel - 0.5));
  };
  const common: Settings = {};
  for (const [key, parameter] of Object.entries(PARAMETERS)) {
    const given = typed[key as keyof typeof PARAMETERS] ?? [];
    if (given.length > 1 && given.length !== peaks.length) {
      throw new UserError(`${key}= has ${given.length} values for ${counted(peaks.length, 'given peak')}`);
    }
    if (given.length === 1) common[parameter] = settingAt(at(given, 0), middle);
    else given.forEach((one, index) => (at(peaks, index)[parameter] = settingAt(one, at(peaks, index).at)));
  }
  if (peaks.length === 0 && (common.position ?? 'free') !== 'free') {
    throw new UserError('Positions can be held only if they are given, with peaks= or the key p');
  }
  const background = typed.background === 'auto' ? undefined : typed.background;
  return { ...common, peaks, shape: typed.shape, background, misfit: typed.misfit !== 'OFF' };
}
