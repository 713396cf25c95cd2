// Areas over the efficiency, as percentages of one line. The errors are those of the ratios.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { varianceOf } from '../../spectra/calibration.js';
import { curveOf, extrapolationError, isFarOutside } from '../../spectra/efficiency.js';
import type { Efficiency } from '../../spectra/items.js';
import type { PeakFit } from '../fitting/peak-options.js';

export interface Line {
  fit: PeakFit;
  /** Among the peaks of that fit. */
  index: number;
  /** Where the efficiency is read. */
  x: number;
}

const areaOf = ({ fit, index }: Line): Measured => at(fit.peaks, index).area;

/** The ratio of the efficiencies at two places. The curve's errors there are correlated, and that of its scale cancels. */
export function efficiencyRatio(efficiency: Efficiency, x: number, reference: number): Measured | null {
  if (isFarOutside(efficiency, x) || isFarOutside(efficiency, reference)) return null;
  const fitted = efficiency.form === 'spline' ? efficiency.values : efficiency.parameters;
  const logarithm = (values: number[]): number => {
    const curve = curveOf(
      efficiency.form === 'spline' ? { ...efficiency, values } : { ...efficiency, parameters: values },
    );
    return Math.log(curve(x) / curve(reference));
  };
  const slopes = fitted.map((value, index) => {
    const step = 1e-6 * Math.max(1, Math.abs(value));
    return (logarithm(fitted.with(index, value + step)) - logarithm(fitted.with(index, value - step))) / (2 * step);
  });
  // Beyond the same end of the points, the curve strays in the same way at both places.
  const [own = 0, theirs = 0, between = 0] = [x, reference, Math.sqrt(x * reference)].map((each) =>
    extrapolationError(efficiency, each),
  );
  const beyond = between >= Math.min(own, theirs) ? Math.abs(own - theirs) : Math.hypot(own, theirs);
  const ratio = Math.exp(logarithm(fitted));
  const variance = (efficiency.covariance ? varianceOf(slopes, efficiency.covariance) : 0) + beyond ** 2;
  return Number.isFinite(ratio + variance) ? [ratio, ratio * Math.sqrt(variance)] : null;
}

/** Null where the efficiency is not known. With no efficiency at all, the areas are compared as they are. */
export function relativeIntensity(line: Line, reference: Line, efficiency: Efficiency | null): Measured | null {
  const isSameFit = line.fit === reference.fit;
  if (isSameFit && line.index === reference.index) return [100, 0];
  const relative = efficiency ? efficiencyRatio(efficiency, line.x, reference.x) : ([1, 0] as const);
  if (!relative) return null;
  const [[area, error], [base, baseError], [share, shareError]] = [areaOf(line), areaOf(reference), relative];
  const ratio = area / base;
  const covariance = isSameFit ? at(at(line.fit.areaCovariance, line.index), reference.index) : 0;
  const variance = Math.max(0, error ** 2 + (ratio * baseError) ** 2 - 2 * ratio * covariance) / base ** 2;
  const total = Math.sqrt(variance + ((ratio * shareError) / share) ** 2);
  return [(100 * ratio) / share, Number.isNaN(total) ? Infinity : (100 * total) / share];
}
