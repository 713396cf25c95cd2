import { at, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { efficiencyAt } from '../../spectra/efficiency.js';
import type { Efficiency } from '../../spectra/items.js';
import { extremesOf } from '../../spectra/spectrum.js';
import { outliersIn } from './efficiency-outliers.js';
import { fitRadware } from './efficiency-radware.js';
import { type LogPoint, smoothingSpline } from './efficiency-spline.js';
import { scaledBy } from './linear-fit.js';
import { type Point, usableErrors } from './points.js';

export interface EfficiencyOptions {
  form?: Efficiency['form'] | undefined;
  against?: Efficiency['against'] | undefined;
  /** For the spline: the chi-squared allowed for each point. 0 goes through them, and the default is 1. */
  smoothness?: number | undefined;
  /** A fraction that is added in quadrature to the error of each point. */
  scatter?: number | undefined;
  /** The fractional error that all points share, such as that of the source's activity. */
  scaleError?: number | undefined;
  /** Points that are far from their neighbours are left out, unless this says so or `smoothness` is 0. */
  keepOutliers?: boolean | undefined;
}

export interface EfficiencyFit {
  efficiency: Efficiency;
  chi2: number;
  /** A smoothing spline has no whole number of parameters. */
  dof: number;
  /** Of each point, as a fraction: how far the curve is above it, and the error that it was given. */
  residuals: [number, number][];
  /** The indexes of the points that were left out. */
  outliers: number[];
}

/** For points that come with no errors at all. */
const ASSUMED_ERROR = 0.02;

/** Fits efficiency (y) against keV or channel (x), in the logarithms of both. */
export function fitEfficiency(points: readonly Point[], options: EfficiencyOptions = {}): EfficiencyFit {
  const {
    form = 'spline',
    against = 'energy',
    smoothness = 1,
    scatter = 0,
    scaleError = 0,
    keepOutliers = smoothness === 0,
  } = options;
  if (!points.every(({ x, y }) => x[0] > 0 && y[0] > 0 && [...x, ...y].every(Number.isFinite))) {
    throw new UserError(
      `Every point needs ${against === 'energy' ? 'an energy' : 'a channel'} and an efficiency above zero`,
    );
  }
  if (form === 'radware' && against !== 'energy') throw new UserError("RadWare's function is against energy");
  const inLogarithms = (slopeAt: (x: number) => number): LogPoint[] => {
    const errors = usableErrors(
      points.map(({ x, y }) => Math.hypot(y[1] / y[0], scatter, (slopeAt(x[0]) * x[1]) / x[0])),
    );
    const known = scatter > 0 || points.some(({ y }) => y[1] > 0);
    return points.map(({ x, y }, index) => ({
      x: Math.log(x[0]),
      y: Math.log(y[0]),
      error: (known ? errors?.[index] : undefined) ?? ASSUMED_ERROR,
    }));
  };
  const fitTo = (logs: readonly LogPoint[]): { curve: Efficiency; parameters: number } => {
    if (form === 'spline') {
      const { knots, values, covariance, parameters } = smoothingSpline(logs, smoothness);
      return { curve: { form, against, scaleError, knots: knots.map(Math.exp), values, covariance }, parameters };
    }
    if (new Set(logs.map(({ x }) => x)).size < 2)
      throw new UserError('An efficiency needs points at two or more different energies or channels');
    const { values, covariance, scale, parameters } = fitRadware(logs);
    const { low, high } = extremesOf(points.map(({ x }) => x[0]));
    return {
      curve: { form, against, scaleError, parameters: values, scale, covariance, range: [low, high] },
      parameters,
    };
  };
  const logarithmOn = (curve: Efficiency, x: number): number =>
    Math.log(efficiencyAt({ ...curve, covariance: null }, x)?.[0] ?? NaN);

  // A point that is unsure of its place may be out by as much as a steep curve changes over that.
  const outliers = keepOutliers
    ? []
    : outliersIn(
        inLogarithms(() => 1),
        against === 'energy',
      );
  const used = <Each>(all: readonly Each[]): Each[] => all.filter((_, index) => !outliers.includes(index));
  // An error in x counts by the slope of the curve, which a first fit gives.
  const first = fitTo(used(inLogarithms(() => 0))).curve;
  const logs = inLogarithms((x) => (logarithmOn(first, x * 1.001) - logarithmOn(first, x)) / 0.001 || 0);
  const { curve, parameters } = fitTo(used(logs));
  const misses = points.map(({ x }, index) => logarithmOn(curve, x[0]) - at(logs, index).y);
  const chi2 = sumOf(used(misses.map((miss, index) => (miss / at(logs, index).error) ** 2)));
  const dof = Math.max(0, points.length - outliers.length - parameters);
  const covariance = scaledBy(curve.covariance ?? [], Math.max(1, chi2 / Math.max(1, dof)));
  const residuals = misses.map((miss, index): [number, number] => [Math.expm1(miss), at(logs, index).error]);
  return { efficiency: { ...curve, covariance }, chi2, dof, residuals, outliers };
}

/** As `EfficiencyFit` has them, for points whose errors are whole already. */
export function residualsAbout(curve: Efficiency, points: readonly Point[]): [number, number][] {
  return points.map(({ x, y }) => [(efficiencyAt(curve, x[0])?.[0] ?? NaN) / y[0] - 1, y[1] / y[0]]);
}
