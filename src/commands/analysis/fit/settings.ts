// The options of FIT, from what is typed to what the fit takes.
import { BACKGROUNDS } from '../../../analysis/fitting/background.js';
import { byParameter } from '../../../analysis/fitting/lorentzian-settings.js';
import {
  type FitOptions,
  type PeakFit,
  type Setting,
  type SettingName,
  type Settings,
  SHAPES,
} from '../../../analysis/fitting/peak-options.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { type AxisScale, scaleIn, scaleOfAxis } from '../../../spectra/energy-axis.js';
import type { Axis } from '../../../spectra/items.js';
import { listOf, numberIn, single } from '../../../syntax/numbers.js';
import { type Args, keyword, option, type Value } from '../../../syntax/params.js';
import { energyIn, type Quantity, quantityIn, unitAtEnd } from '../../../syntax/quantities.js';
import { itemName } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';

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

export const amount = (label: string): Value<Quantity> => single(label, quantityIn);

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

/** A list with an entry that is `free`, or else what `each` reads. */
const orFree = <T>(label: string, each: (typed: string) => T): Value<(T | null)[]> =>
  listOf(label, (typed) => (typed.toLowerCase() === 'free' ? null : each(typed)));

const widthPoints = listOf('keV:FWHM', (typed): [number, number] => {
  const [kev = 0, fwhm = 0, more] = typed.split(':').map(energyIn);
  if (fwhm > 0 && more === undefined) return [kev, fwhm];
  throw new UserError(`"${typed}" is not an energy and its FWHM in keV, such as 1332:1.9`);
});
const widthsName = itemName('name|keV:FWHM,...', ['spectrum1d']);
export const widthsValue: Value<string | [number, number][], Context> = {
  ...widthsName,
  parse: (typed, ...rest) => (/^[\d.]+([km]?ev)?:/i.test(typed) ? widthPoints : widthsName).parse(typed, ...rest),
};

export const keepSwitch = option(keyword('ON', 'OFF'));

export const FIT_SETTINGS = {
  peaks: option(places),
  shape: option(shapeKind),
  background: option(fitBackgroundKind),
  position: option(setting(['free', 'fixed', 'shared'], 'none')),
  spacing: option(orFree('lengths', quantityIn)),
  ratio: option(orFree('numbers', numberIn)),
  fwhm: option(setting(['free', 'shared', 'fixed'], 'length')),
  gauss_fwhm: option(length),
  lorentz_fwhm: option(length),
  widths: option(widthsValue),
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
  gauss_fwhm: 'gaussFwhm',
  lorentz_fwhm: 'lorentzFwhm',
  skew: 'skew',
  skew_length: 'skewLength',
  step: 'step',
  high_skew: 'highSkew',
  high_length: 'highLength',
} as const satisfies Record<string, SettingName>;

function checkLength(name: string, { length: given }: readonly unknown[], needed: number, what: string): void {
  if (needed < 1) throw new UserError(`${name}= needs the peaks to be given, with peaks= or the key p`);
  if (given !== needed) throw new UserError(`${name}= takes one value ${what}, so give ${needed} and not ${given}`);
}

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
  if (typed.fwhm?.includes('fixed') && typed.widths === undefined)
    throw new UserError('fwhm=fixed takes a width from widths=, so give that or a number');
  if (typed.widths !== undefined && typed.fwhm?.length === 1 && typed.fwhm[0] !== 'fixed')
    throw new UserError('widths= fixes every width. To free one, give a list such as fwhm=fixed,free');
  if (typed.spacing) {
    if (typed.position) throw new UserError('Give spacing= or position=, not both');
    checkLength('spacing', typed.spacing, peaks.length - 1, 'from each given peak to the next');
    typed.spacing.forEach((gap, index) => {
      if (!gap) return;
      const [before, peak] = [at(peaks, index), at(peaks, index + 1)];
      const unit = gap.unit ?? typed.spacing?.findLast(Boolean)?.unit;
      const scale = unit ? scaleFor(unit) : undefined;
      peak.at = scale ? scale.coordinateAt(scale.valueAt(before.at) + gap.value) : before.at + gap.value;
      peak.position = before.position ??= { mode: 'shared', group: index + 1 };
    });
  }
  if (typed.ratio) checkLength('ratio', typed.ratio, peaks.length, 'for each given peak');
  if (typed.ratio && typed.ratio.filter((each) => each !== null).length < 2)
    throw new UserError('ratio= needs numbers for two peaks or more, such as ratio=1,0.35');
  const background = typed.background === 'auto' ? undefined : typed.background;
  return { ...common, peaks, shape: typed.shape, background, misfit: typed.misfit !== 'OFF', ratios: typed.ratio };
}

/** The options of FIT, in channels, that would make a fit again whose own options were gathered from several commands. */
export function settingsOf(given: FitOptions, { peaks: fitted }: PeakFit): Record<string, unknown> {
  // A Voigt line's widths are written apart, as fwhm= takes no number for one.
  const apart = <Own extends Settings>(own: Own, common?: Settings): Own => {
    const { fwhm, lorentzFwhm } = byParameter(own, given.shape, common);
    return given.shape === 'voigt' ? { ...own, fwhm: undefined, gaussFwhm: fwhm, lorentzFwhm } : own;
  };
  const [options, width] = [apart(given), given.shape === 'voigt' ? 'gaussFwhm' : 'fwhm'] as const;
  const peaks = (options.peaks ?? []).map((peak): { at: number } & Settings =>
    typeof peak === 'number' ? { at: peak } : apart(peak, given),
  );
  const groupOf = ({ position }: Settings = {}): number | undefined =>
    typeof position === 'object' ? position.group : undefined;
  const isSpaced = peaks.some((peak) => groupOf(peak) !== undefined);
  const valuesOf = (parameter: SettingName): unknown[] => {
    const isCalibrated = parameter === width && options.widths !== undefined;
    if (!isCalibrated && peaks.every((peak) => peak[parameter] === undefined)) return [options[parameter]];
    return peaks.map((peak, index) => {
      const own =
        peak[parameter] ??
        options[parameter] ??
        (isCalibrated ? 'fixed' : parameter === 'position' ? 'free' : 'shared');
      return own === 'fixed' && isCalibrated ? fitted[index]?.[width]?.[0] : own;
    });
  };
  return {
    ...Object.fromEntries(Object.entries(PARAMETERS).map(([name, parameter]) => [name, valuesOf(parameter)])),
    peaks: peaks.map((peak) => peak.at),
    ...(isSpaced && {
      position: undefined,
      spacing: peaks.slice(1).map((peak, index) => {
        const before = at(peaks, index);
        return groupOf(peak) !== undefined && groupOf(peak) === groupOf(before) ? peak.at - before.at : 'free';
      }),
    }),
    ratio: options.ratios?.map((each) => each ?? 'free'),
    shape: options.shape,
    background: options.background,
    misfit: options.misfit === false ? 'OFF' : undefined,
  };
}
