// Which of FIT's settings hold the two widths of a Lorentzian or a Voigt line, and which make no sense for one.
import { UserError } from '../../common/errors.js';
import { constraintOf, type FitOptions, hasWings, type Settings, type Shape } from './peak-options.js';
import { TAILS } from './peak-parameters.js';

/** The settings for all the peaks, and those of single ones. */
export const allSettings = (options: FitOptions): Settings[] => [
  options,
  ...(options.peaks ?? []).filter((peak) => typeof peak === 'object'),
];

export const holdsWidths = (options: FitOptions): boolean =>
  allSettings(options).some(({ fwhm }) => constraintOf(fwhm).value !== undefined);

/**
 * The settings by the names of PEAK_PARAMETERS, where `fwhm` is always the Gaussian's. In a Voigt line the user's `fwhm`
 * frees or shares both widths, unless they have settings of their own here or in `common`.
 */
export function byParameter(own: Settings, shape: Shape | undefined, common: Settings = {}): Settings {
  if (!hasWings(shape)) return own;
  if (shape === 'lorentz') return { ...own, fwhm: undefined, lorentzFwhm: own.lorentzFwhm ?? own.fwhm };
  // `fixed` takes a width from the calibration, which is that of the detector.
  const isForLorentzian = own.fwhm !== 'fixed' && common.lorentzFwhm === undefined;
  return {
    ...own,
    fwhm: own.gaussFwhm ?? (common.gaussFwhm === undefined ? own.fwhm : undefined),
    lorentzFwhm: own.lorentzFwhm ?? (isForLorentzian ? own.fwhm : undefined),
  };
}

export function withoutVoigtWidths(options: FitOptions): FitOptions {
  const without = <Own extends Settings>(own: Own): Own => ({ ...own, gaussFwhm: undefined, lorentzFwhm: undefined });
  if (!hasWings(options.shape)) return options;
  return {
    ...without(options),
    peaks: options.peaks?.map((peak) => (typeof peak === 'number' ? peak : without(peak))),
  };
}

export function checkWidthSettings(options: FitOptions): void {
  const [{ shape }, all] = [options, allSettings(options)];
  if (shape !== 'voigt' && all.some(({ gaussFwhm }) => gaussFwhm !== undefined))
    throw new UserError('gauss_fwhm= is for shape=voigt: give that, or use fwhm=');
  if (!hasWings(shape) && all.some(({ lorentzFwhm }) => lorentzFwhm !== undefined))
    throw new UserError('lorentz_fwhm= is for shape=voigt or shape=lorentz');
  if (shape === 'voigt' && holdsWidths(options))
    throw new UserError('A Voigt line has two widths: fix them with gauss_fwhm= and lorentz_fwhm=, in place of fwhm=');
  if (hasWings(shape) && all.some((settings) => TAILS.some(({ name }) => (settings[name] ?? 0) !== 0)))
    throw new UserError(`shape=${shape} can have a step, but no tails`);
}
