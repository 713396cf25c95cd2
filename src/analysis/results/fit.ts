// The results of FIT, INTEGRATE and CURVEFIT, as scripts get them.
import { at } from '../../common/collections.js';
import { formatMeasured, type Measured } from '../../common/measured.js';
import { listed } from '../../common/words.js';
import { rangeOf } from '../../spectra/efficiency.js';
import type { Axis, ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Background } from '../fitting/background.js';
import { calibratedPeak } from '../fitting/calibrated.js';
import type { CurveArea } from '../fitting/curve-areas.js';
import type { Integral } from '../fitting/integrate.js';
import { isPoor } from '../fitting/likelihood.js';
import { type FitOptions, type FittedPeak, hasWings, type PeakFit, type Shape } from '../fitting/peak-options.js';
import { SPIKE } from '../fitting/peak-results.js';
import { type Decay, decayOn, inOwnUnit, type InUnit } from './axis-values.js';

export interface CalibratedFields {
  energy: Measured | null;
  fwhm_kev: Measured | null;
  corrected_area: Measured | null;
  /** Only on an axis that has a unit of its own, such as ns. */
  calibrated?: InUnit | undefined;
}

type ShapeField =
  | 'position'
  | 'height'
  | 'step'
  | `${'' | 'high_' | 'long_'}skew`
  | 'shelf'
  | `${'skew' | 'high' | 'long' | 'shelf'}_length`;

/** `estimated` is from the scatter of a spectrum that has no errors. */
export type ErrorSource = 'counting' | 'given' | 'estimated';

/** The two widths of a Lorentzian or a Voigt line, whose `fwhm` is that of the whole line. */
export type VoigtWidths = Record<`${'gauss' | 'lorentz'}_fwhm`, Measured> &
  Record<`${'gauss' | 'lorentz'}_fwhm_kev`, Measured | null>;

export interface PeakFields
  extends CalibratedFields, Partial<VoigtWidths>, Record<'centroid' | 'fwhm' | 'area' | ShapeField, Measured> {
  area_background_error: number | null;
  trouble: string | null;
  /** Only for the shapes of a decay. */
  decay?: Decay;
}

interface RegionFields {
  name: string;
  regions: [number, number][];
  background_regions: [number, number][];
  background: Background;
}

export interface FitResult extends RegionFields {
  chi2: number;
  dof: number;
  peaks: PeakFields[];
  /** What was fitted. `shape_chosen` says that the data chose it, and `shape_terms` what it has besides the Gaussian. */
  shape: Shape;
  shape_chosen: boolean;
  shape_terms: string[];
  other_peaks: Record<'centroid' | 'area', Measured>[];
  errors: ErrorSource;
  method: 'poisson' | 'least-squares';
  background_fits: {
    regions: [number, number][];
    origin: number;
    coefficients: Measured[];
    chi2: number;
    dof: number;
  }[];
  parameter_names: string[];
  covariance: number[][];
  warnings: string[];
}

export interface IntegralFields extends CalibratedFields, Omit<Integral, 'backgroundRegions' | 'continuum' | 'misfit'> {
  region: [number, number];
}

/** The first region's figures also stand at the top, as there is usually only one. */
export interface IntegralResult extends IntegralFields {
  name: string;
  background_regions: [number, number][];
  integrals: IntegralFields[];
  errors: ErrorSource;
  warnings: string[];
}

export interface AreaFields extends Omit<CurveArea, 'correctedArea'> {
  corrected_area: Measured | null;
}

export interface CurveResult {
  name: string;
  formula: string;
  parameters: Record<string, Measured>;
  rss: number;
  dof: number;
  /** `scatter` is for points with no errors of their own. */
  errors: ErrorSource | 'scatter';
  /** The coordinates whose own errors weigh the points, such as x and y. */
  errors_in: string[];
  /** Of all the peaks among `areas`, or if there is none, of the whole formula. Null for a map. */
  area: Measured | null;
  corrected_area: Measured | null;
  areas: AreaFields[];
  /** The areas of a spectrum are in counts, and their ranges and centroids in channels. */
  areas_in_counts: boolean;
  /** For a calibrated spectrum, the unit of x in the formula. */
  x_unit?: string;
  /** What each column of a text table was taken for. */
  columns: string[] | null;
  parameter_names: string[];
  covariance: number[][];
  warnings: string[];
}

export const mainArea = (areas: readonly AreaFields[]): AreaFields | undefined =>
  areas.findLast(({ part }) => part !== 'whole') ?? areas[0];

export interface FitResults {
  fit: FitResult;
  integral: IntegralResult;
  curveFit: CurveResult;
}

export function calibratedFields(axis: Axis, peak: Record<'centroid' | 'fwhm' | 'area', Measured>): CalibratedFields {
  const { energy, fwhmKev, correctedArea } = calibratedPeak(axis, peak);
  const calibrated = inOwnUnit(axis, peak.centroid, peak.fwhm);
  return { energy, fwhm_kev: fwhmKev, corrected_area: correctedArea, ...(calibrated && { calibrated }) };
}

/** A figure that was held has no error to round it by, and ten digits of it would crowd out a column. */
export const formatFitted = ([value, error]: Measured): string =>
  formatMeasured([error === 0 ? Number(value.toPrecision(6)) : value, error]);

export const errorSourceOf = ({ errors }: Spectrum): ErrorSource =>
  errors === 'counting' ? errors : errors ? 'given' : 'estimated';

export const errorWarnings = (spectrum: Spectrum): string[] =>
  spectrum.errors ? [] : ['The values are not counts and have no errors, so errors are estimated from their scatter'];

/** Says why some of these peaks have no corrected area, though the axis has an efficiency. */
export function efficiencyWarnings(
  { efficiency }: Axis,
  peaks: readonly Record<'centroid' | 'energy' | 'corrected_area', Measured | null>[],
): string[] {
  const range = efficiency && rangeOf(efficiency);
  const isKnown = efficiency?.against === 'channel' || peaks.some(({ energy }) => energy);
  if (!range || !isKnown || !peaks.some(({ centroid, corrected_area: area }) => centroid && !area)) return [];
  const span = `${range.map(Math.round).join('-')}${efficiency.against === 'energy' ? ' keV' : ''}`;
  return [`There is no corrected area for a peak far outside the efficiency's points, which cover ${span}`];
}

export const poorFit = (what: string, reducedChi2: number, isCovered = true): string =>
  `Poor ${what} (chi2/dof ${reducedChi2.toFixed(1)}), so the errors are ${isCovered ? 'enlarged' : 'too small'}`;

function peakFields(axis: Axis, peak: FittedPeak, shape: Shape): PeakFields {
  // At a limit, the curvature that errors come from says nothing.
  const doubted = ([value, error]: Measured): Measured => [
    value,
    error && (peak.trouble === SPIKE || peak.trouble?.includes('limit')) ? Infinity : error,
  ];
  const main = { centroid: doubted(peak.centroid), fwhm: doubted(peak.fwhm), area: doubted(peak.area) };
  const inKev = (fwhm: Measured): Measured | null => calibratedPeak(axis, { ...main, fwhm: doubted(fwhm) }).fwhmKev;
  const { gaussFwhm, lorentzFwhm } = peak;
  const life = shape === 'decay' ? peak.highLength : shape === 'decay-left' ? peak.skewLength : undefined;
  return {
    ...main,
    ...calibratedFields(axis, main),
    ...(gaussFwhm &&
      lorentzFwhm && {
        gauss_fwhm: doubted(gaussFwhm),
        lorentz_fwhm: doubted(lorentzFwhm),
        gauss_fwhm_kev: inKev(gaussFwhm),
        lorentz_fwhm_kev: inKev(lorentzFwhm),
      }),
    position: doubted(peak.position),
    height: doubted(peak.height),
    skew: peak.skew,
    skew_length: doubted(peak.skewLength),
    step: peak.step,
    high_skew: peak.highSkew,
    high_length: doubted(peak.highLength),
    long_skew: peak.longSkew,
    long_length: doubted(peak.longLength),
    shelf: peak.shelf,
    shelf_length: doubted(peak.shelfLength),
    area_background_error: peak.areaBackgroundError,
    trouble: peak.trouble,
    ...(life && { decay: decayOn(axis, doubted(peak.position), doubted(life)) }),
  };
}

export function fitResult(name: string, spectrum: Spectrum, options: FitOptions, fit: PeakFit): FitResult {
  const { regions, backgroundRegions = [], misfit } = options;
  const { chi2, dof, peaks, otherPeaks, covariance, shape, advice, backgroundKind: background } = fit;
  const places = listed(
    otherPeaks.map(({ centroid }) => formatFitted(centroid)),
    'and',
  );
  const isSeparate = backgroundRegions.length > 0 && background !== 'none';
  const fields = peaks.map((peak) => peakFields(at(spectrum.axes, 0), peak, shape));
  return {
    name,
    chi2,
    dof,
    peaks: fields,
    regions: asPairs(regions),
    background_regions: isSeparate ? asPairs(backgroundRegions) : [],
    shape,
    shape_chosen: (options.shape ?? 'auto') === 'auto',
    shape_terms: fit.terms,
    other_peaks: otherPeaks.map(({ centroid, area }) => ({ centroid, area })),
    background,
    errors: errorSourceOf(spectrum),
    method: spectrum.errors === 'counting' ? 'poisson' : 'least-squares',
    background_fits: fit.background.map((piece) => ({ ...piece, regions: asPairs(piece.regions) })),
    parameter_names: fit.parameterNames,
    covariance,
    warnings: [
      ...peaks.flatMap(({ trouble }, index) => (trouble ? [`Peak ${index + 1} is ill-determined: ${trouble}`] : [])),
      ...(advice ? [`${advice}. ${isPoor(fit) ? poorFit('fit', chi2 / dof) : 'The errors allow for this'}`] : []),
      ...(misfit === false && isPoor(fit) ? [poorFit('fit', chi2 / dof, false)] : []),
      ...(places
        ? [
            `The background includes ${otherPeaks.length > 1 ? 'peaks' : 'a peak'} at ${places}, which you can add with peaks=`,
          ]
        : []),
      ...(isSeparate && !hasWings(shape)
        ? fit.background.filter(isPoor).map((piece) => poorFit('background', piece.chi2 / piece.dof))
        : []),
      ...errorWarnings(spectrum),
      ...efficiencyWarnings(at(spectrum.axes, 0), fields),
    ],
  };
}

export const asPairs = (ranges: readonly ChannelRange[]): [number, number][] =>
  ranges.map(({ first, last }) => [first, last]);
