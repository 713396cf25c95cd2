import { at, clamp } from '../common/collections.js';
import { varianceOf } from './calibration.js';
import type { Efficiency } from './items.js';

/**
 * The efficiency and its standard error at `x`, which is in keV or channels as `against` says.
 * Null where the curve has no value. Beyond its knots, a spline goes on as a power law.
 */
export function efficiencyAt(efficiency: Efficiency, x: number): [value: number, error: number] | null {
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
  const variance = efficiency.covariance ? varianceOf(fitted.map(slope), efficiency.covariance) : 0;
  return [value, value * Math.sqrt(variance + efficiency.scaleError ** 2)];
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

const widthOf = (xs: readonly number[], index: number): number => at(xs, index + 1) - at(xs, index);
const chordOf = (xs: readonly number[], ys: readonly number[], index: number): number =>
  widthOf(ys, index) / widthOf(xs, index);

/** A natural spline's second derivatives at its knots. They solve a tridiagonal system, and are zero at both ends. */
export function curvaturesOf(xs: readonly number[], ys: readonly number[]): number[] {
  const last = xs.length - 1;
  const [curves, ratios] = [xs.map(() => 0), xs.map(() => 0)];
  for (let knot = 1; knot < last; knot++) {
    const [before, after] = [widthOf(xs, knot - 1), widthOf(xs, knot)];
    const pivot = 2 * (before + after) - before * at(ratios, knot - 1);
    ratios[knot] = after / pivot;
    curves[knot] = (6 * (chordOf(xs, ys, knot) - chordOf(xs, ys, knot - 1)) - before * at(curves, knot - 1)) / pivot;
  }
  for (let knot = last - 1; knot > 0; knot--) curves[knot] = at(curves, knot) - at(ratios, knot) * at(curves, knot + 1);
  return curves;
}

export function naturalSpline(xs: readonly number[], ys: readonly number[], x: number): number {
  const last = xs.length - 1;
  if (last === 0) return at(ys, 0);
  const curves = curvaturesOf(xs, ys);
  const piece = clamp(
    xs.findLastIndex((knot) => knot <= x),
    0,
    last - 1,
  );
  const [h, left, right] = [widthOf(xs, piece), at(curves, piece), at(curves, piece + 1)];
  const t = clamp(x - at(xs, piece), 0, h);
  const [linear, cubic] = [chordOf(xs, ys, piece) - (h * (2 * left + right)) / 6, (right - left) / (6 * h)];
  const inside = at(ys, piece) + t * (linear + t * (left / 2 + t * cubic));
  return inside + (x - at(xs, piece) - t) * (linear + t * (left + 3 * t * cubic));
}
