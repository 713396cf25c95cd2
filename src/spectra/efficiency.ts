import { varianceOf } from './calibration.js';
import type { Efficiency } from './items.js';
import { curvaturesOf, naturalSpline, splineAt } from './natural-spline.js';

/** Below this energy a detector's window and dead layer can turn the curve down as steeply as they like. */
export const TURNOVER_KEV = 200;
/** As a part of the efficiency. Beyond this the curve says too little for any area to be corrected by it. */
const MAX_EXTRAPOLATION_ERROR = 0.35;

/** The least and the greatest x of the points that the curve rests on, if they are known. */
export function rangeOf(efficiency: Efficiency): [low: number, high: number] | undefined {
  return efficiency.form === 'spline' ? [efficiency.knots[0] ?? 0, efficiency.knots.at(-1) ?? 0] : efficiency.range;
}

/** As a part of the efficiency: how far a real detector may have left the curve at a place outside its points. */
export function extrapolationError(efficiency: Efficiency, x: number): number {
  const [low = x, high = x] = rangeOf(efficiency) ?? [];
  const distance = Math.max(0, Math.log(low / x), Math.log(x / high));
  const [from, to] = x < low ? [x, low] : [high, x];
  const turnover = efficiency.against === 'energy' ? TURNOVER_KEV : low;
  return 0.05 * distance + 0.2 * distance ** 2 + Math.max(0, Math.log(Math.min(to, turnover) / from));
}

export const isFarOutside = (efficiency: Efficiency, x: number): boolean =>
  !(extrapolationError(efficiency, x) <= MAX_EXTRAPOLATION_ERROR);

/** The curve at `x`, and the slope of its logarithm by each fitted number. */
export function curveAt(efficiency: Efficiency, x: number): { value: number; slopes: number[] } | null {
  const [fitted, scale] =
    efficiency.form === 'spline' ? [efficiency.values, 1] : [efficiency.parameters, efficiency.scale];
  const logarithm = (parameters: readonly number[]): number =>
    efficiency.form === 'spline'
      ? naturalSpline(efficiency.knots.map(Math.log), parameters, Math.log(x))
      : radware(parameters, x);
  const value = scale * Math.exp(logarithm(fitted));
  if (!(x > 0 && Number.isFinite(value))) return null;
  const slope = (parameter: number, index: number): number => {
    const step = 1e-6 * Math.max(1, Math.abs(parameter));
    const [below, above] = [fitted.with(index, parameter - step), fitted.with(index, parameter + step)];
    return (logarithm(above) - logarithm(below)) / (2 * step);
  };
  return { value, slopes: efficiency.covariance ? fitted.map(slope) : [] };
}

/**
 * The efficiency and its standard error at `x`, which is in keV or channels as `against` says. Null where the curve has
 * no value. Beyond its knots a spline goes on as a power law, and beyond the points the error grows.
 */
export function efficiencyAt(efficiency: Efficiency, x: number): [value: number, error: number] | null {
  const curve = curveAt(efficiency, x);
  if (!curve) return null;
  const { value, slopes } = curve;
  const variance = efficiency.covariance ? varianceOf(slopes, efficiency.covariance) : 0;
  return [value, value * Math.sqrt(variance + efficiency.scaleError ** 2 + extrapolationError(efficiency, x) ** 2)];
}

/** The efficiency at `x` over that at `other`. The error of the scale cancels, and so does much of the curve's own. */
export function efficiencyRatio(
  efficiency: Efficiency,
  x: number,
  other: number,
): [value: number, error: number] | null {
  const [top, bottom] = [curveAt(efficiency, x), curveAt(efficiency, other)];
  if (!top || !bottom) return null;
  const slopes = top.slopes.map((slope, index) => slope - (bottom.slopes[index] ?? 0));
  const variance = efficiency.covariance ? Math.max(0, varianceOf(slopes, efficiency.covariance)) : 0;
  const [ratio, beyond] = [top.value / bottom.value, [x, other].map((each) => extrapolationError(efficiency, each))];
  return [ratio, ratio * Math.hypot(Math.sqrt(variance), ...beyond)];
}

/** The efficiency alone, for work that needs it at many places. */
export function curveOf(efficiency: Efficiency): (x: number) => number {
  if (efficiency.form === 'radware') return (x) => efficiency.scale * Math.exp(radware(efficiency.parameters, x));
  const knots = efficiency.knots.map(Math.log);
  const curvatures = curvaturesOf(knots, efficiency.values);
  return (x) => Math.exp(splineAt(knots, efficiency.values, curvatures, Math.log(x)));
}

/** The logarithm of the efficiency, before its scale. */
export function radware(
  [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0]: readonly number[],
  energyKev: number,
): number {
  const [x, y] = [Math.log(energyKev / 100), Math.log(energyKev / 1000)];
  const branches = [a + b * x + c * x * x, d + e * y + f * y * y];
  const [lesser, greater] = [Math.min(...branches), Math.max(...branches)];
  // Written with the ratio, so that a large G cannot overflow.
  return lesser > 0 ? lesser * (1 + (lesser / greater) ** g) ** (-1 / g) : NaN;
}
