import type { ChannelRange } from '../../spectra/items.js';
import type { Measured } from '../../common/measured.js';
import type { Background } from './background.js';
import { PEAK_PARAMETERS, type PeakParameter } from './peak-parameters.js';

export const MAX_PEAKS = 35;
export const NO_PEAK = 'No peak stands out in the region: say where one is with peaks=';

/**
 * `auto` has the tails and the step that the data call for. `skew` is gf3's shape, with a low tail and a step, and
 * `tails` adds a high tail. `decay` is an exponential that falls towards higher channels, folded with a Gaussian, and
 * `decay-left` is its mirror image. `lorentz` is a Lorentzian, and `voigt` is one that is folded with a Gaussian.
 */
export const SHAPES = ['auto', 'gauss', 'skew', 'tails', 'decay', 'decay-left', 'lorentz', 'voigt'] as const;
export type Shape = (typeof SHAPES)[number];

export const hasWings = (shape: Shape | undefined): shape is 'lorentz' | 'voigt' =>
  shape === 'lorentz' || shape === 'voigt';

export interface Constraint {
  /** `shared` is one parameter for all the peaks that say so. Shared positions keep their spacing. */
  mode?: 'free' | 'shared' | 'fixed';
  /** Peaks share a parameter only with those of the same group. */
  group?: number;
  /** Where it starts, or stays. */
  value?: number;
  low?: number;
  high?: number;
}

/** A number is a fixed value. */
export type Setting = number | 'free' | 'shared' | 'fixed' | Constraint;
/** A Voigt line's widths are `gaussFwhm` and `lorentzFwhm`. Its `fwhm` can free or share both, but takes no value. */
export type Settings = Partial<Record<SettingName, Setting>>;

export const SETTING_NAMES = [...PEAK_PARAMETERS, 'gaussFwhm'] as const;
export type SettingName = (typeof SETTING_NAMES)[number];

export function constraintOf(setting: Setting | undefined): Constraint {
  if (typeof setting === 'number') return { mode: 'fixed', value: setting };
  return typeof setting === 'string' ? { mode: setting } : (setting ?? {});
}

/** Settings here hold for every peak that has none of its own. Positions and heights are free, and the rest shared. */
export interface FitOptions extends Settings {
  /** Fitted as one. */
  regions: readonly ChannelRange[];
  /** Where each is thought to be, in channels. Without any, they are searched for. */
  peaks?: readonly (number | ({ at: number } & Settings))[];
  /** `auto` unless given. */
  shape?: Shape;
  /** Unless given it is `linear`, or with `auto` whichever of `linear`, `quadratic` and `cubic` the data call for. */
  background?: Background;
  /**
   * With these the background is fitted first, to them alone. Otherwise it is fitted together with the peaks. The wings of
   * `lorentz` and `voigt` reach into them, so for those shapes they are part of one fit.
   */
  backgroundRegions?: readonly ChannelRange[];
  /** False leaves the errors of a poor fit as the curvature gives them. */
  misfit?: boolean;
  /** A width calibration, as pairs of channel and FWHM in rising order. It fixes each width that has no other setting. */
  widths?: readonly (readonly [channel: number, fwhm: number])[];
  /** For each of `peaks`, a number that its area is in proportion to, or null if its area is free. */
  ratios?: readonly (number | null)[];
  /** So many of the last of `peaks` count as background, and are given as `otherPeaks`. */
  backgroundPeaks?: number;
}

/** In channels and counts. A fixed parameter has an error of zero. */
export interface FittedPeak extends Record<Exclude<PeakParameter, 'lorentzFwhm'>, Measured> {
  /** Only for `lorentz` and `voigt`, whose `fwhm` is that of the whole line. */
  gaussFwhm?: Measured;
  lorentzFwhm?: Measured;
  centroid: Measured;
  area: Measured;
  /** The part of the area's error that comes from a background in separate regions. Otherwise null. */
  areaBackgroundError: number | null;
  /** Why its figures cannot be trusted, if they cannot. */
  trouble: string | null;
}

export interface PeakFit {
  converged: boolean;
  /** In the order that they were given, or else of position. */
  peaks: FittedPeak[];
  /** Those that `auto` found beside them, and fitted as part of the background. */
  otherPeaks: FittedPeak[];
  /** What was fitted, which is never `auto`, and in words what the peaks have besides their Gaussian. */
  shape: Exclude<Shape, 'auto'>;
  terms: string[];
  backgroundKind: Background;
  /** What to try, if the fit is poor. Its errors then cover the misfit. */
  advice: string | null;
  /** Over the channels that the peaks were fitted to. For counts it is Pearson's, with variances of max(fit, 1). */
  chi2: number;
  dof: number;
  /** What was minimised: the Poisson deviance for counts, and otherwise chi-squared. */
  cost: number;
  /** One function, or one for each side. Coefficients are for the channel less `origin`, lowest first. */
  background: { regions: ChannelRange[]; origin: number; coefficients: Measured[]; chi2: number; dof: number }[];
  /** The free parameters, such as `background0`, `fwhm` and `height2`, and their error matrix. */
  parameterNames: string[];
  covariance: number[][];
  /** The error matrix of the areas of `peaks`, as the curvature gives it. Their own errors may allow for more. */
  areaCovariance: number[][];
  /** The channels of the peak regions, and at each the whole fit and the background without the peaks' steps. */
  channels: number[];
  fitted: number[];
  continuum: number[];
}
