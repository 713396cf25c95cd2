// The results of FIT, INTEGRATE and CURVEFIT, as scripts get them.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { Axis, ChannelRange, Spectrum } from '../../spectra/items.js';
import { CORRELATED } from '../../spectra/operations/smooth.js';
import type { Background } from '../fitting/background.js';
import { calibratedPeak } from '../fitting/calibrated.js';
import type { Integral } from '../fitting/integrate.js';
import type { FitOptions, FittedPeak, PeakFit, Shape } from '../fitting/peak-options.js';
import { SPIKE } from '../fitting/peak-results.js';

export interface CalibratedFields {
  energy: Measured | null;
  fwhm_kev: Measured | null;
  corrected_area: Measured | null;
}

type ShapeField = 'position' | 'height' | 'skew' | 'skew_length' | 'step' | 'high_skew' | 'high_length';

export interface PeakFields extends CalibratedFields, Record<'centroid' | 'fwhm' | 'area' | ShapeField, Measured> {
  area_background_error: number | null;
  trouble: string | null;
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
  shape: Shape;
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

export interface IntegralFields extends CalibratedFields, Omit<Integral, 'backgroundRegions' | 'continuum'> {
  region: [number, number];
}

/** The first region's figures also stand at the top, as there is usually only one. */
export interface IntegralResult extends IntegralFields {
  name: string;
  background_regions: [number, number][];
  integrals: IntegralFields[];
  warnings: string[];
}

export interface CurveResult {
  name: string;
  formula: string;
  parameters: Record<string, Measured>;
  rss: number;
  dof: number;
  /** `scatter` is for points with no errors of their own. */
  errors: 'given' | 'counting' | 'scatter';
  /** What each column of a text table was taken for. */
  columns: string[] | null;
  parameter_names: string[];
  covariance: number[][];
  warnings: string[];
}

export interface FitResults {
  fit: FitResult;
  integral: IntegralResult;
  curveFit: CurveResult;
}

export function calibratedFields(axis: Axis, peak: Record<'centroid' | 'fwhm' | 'area', Measured>): CalibratedFields {
  const { energy, fwhmKev, correctedArea } = calibratedPeak(axis, peak);
  return { energy, fwhm_kev: fwhmKev, corrected_area: correctedArea };
}

/** Five standard deviations, by Wilson and Hilferty's cube root. */
export function poorFit(what: string, chi2: number, dof: number): string[] {
  const variance = 2 / (9 * dof);
  const isPoor = dof > 0 && Math.cbrt(chi2 / dof) > 1 - variance + 5 * Math.sqrt(variance);
  return isPoor ? [`Poor ${what}: chi2/dof is ${(chi2 / dof).toFixed(1)}, so the errors are too small`] : [];
}

function peakFields(axis: Axis, peak: FittedPeak): PeakFields {
  // At a limit, the curvature that errors come from says nothing.
  const doubted = ([value, error]: Measured): Measured => [
    value,
    error && (peak.trouble === SPIKE || peak.trouble?.includes('limit')) ? Infinity : error,
  ];
  const main = { centroid: doubted(peak.centroid), fwhm: doubted(peak.fwhm), area: doubted(peak.area) };
  return {
    ...main,
    ...calibratedFields(axis, main),
    position: doubted(peak.position),
    height: doubted(peak.height),
    skew: peak.skew,
    skew_length: doubted(peak.skewLength),
    step: peak.step,
    high_skew: peak.highSkew,
    high_length: doubted(peak.highLength),
    area_background_error: peak.areaBackgroundError,
    trouble: peak.trouble,
  };
}

export function fitResult(name: string, spectrum: Spectrum, options: FitOptions, fit: PeakFit): FitResult {
  const { shape = 'gauss', background = 'linear', regions, backgroundRegions = [] } = options;
  const { chi2, dof, peaks, covariance } = fit;
  const isSeparate = backgroundRegions.length > 0 && background !== 'none';
  return {
    name,
    chi2,
    dof,
    peaks: peaks.map((peak) => peakFields(at(spectrum.axes, 0), peak)),
    regions: asPairs(regions),
    background_regions: isSeparate ? asPairs(backgroundRegions) : [],
    shape,
    background,
    method: spectrum.errors === 'counting' ? 'poisson' : 'least-squares',
    background_fits: fit.background.map((piece) => ({ ...piece, regions: asPairs(piece.regions) })),
    parameter_names: fit.parameterNames,
    covariance,
    warnings: [
      ...peaks.flatMap(({ trouble }, index) => (trouble ? [`Peak ${index + 1} is ill-determined: ${trouble}`] : [])),
      ...smoothingWarnings(spectrum),
      ...poorFit('fit', chi2, dof),
      ...(isSeparate ? fit.background.flatMap((piece) => poorFit('background', piece.chi2, piece.dof)) : []),
    ],
  };
}

export function smoothingWarnings({ comments }: Spectrum): string[] {
  return comments.includes(CORRELATED)
    ? ['The spectrum is smoothed, so these errors are too small: use the original']
    : [];
}

export const asPairs = (ranges: readonly ChannelRange[]): [number, number][] =>
  ranges.map(({ first, last }) => [first, last]);
