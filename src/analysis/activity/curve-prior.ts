// What is known of any detector's efficiency before it is measured.
import { sumOf } from '../../common/collections.js';
import type { Standard } from '../../spectra/items.js';
import type { Point } from '../calibration/points.js';
import { type Belief, diagonal, fitWithPrior, shiftsOf } from './prior-fit.js';
import { ABSORPTION_POWER, totalOverPeak, USUAL_SUMMING } from './response.js';

/** In the logarithm of the energy. */
const KNOT_SPACING = 0.22;

/** Parts of the logarithm of an efficiency, each as large as it commonly is. */
const TERMS: readonly ((kev: number) => number)[] = [
  () => 10,
  (kev) => Math.log(kev / 662),
  (kev) => 0.06 * Math.log(kev / 1000) ** 2,
  // The knee, below which the crystal stops every photon. Its place depends on the crystal's size.
  (kev) => 0.7 * Math.log1p((100 / kev) ** 2),
  (kev) => 0.5 * Math.log1p((220 / kev) ** 2),
  // Windows, dead layers and the source itself.
  (kev) => 0.6 * (kev / 100) ** ABSORPTION_POWER,
];
/** Real curves leave those forms by about this much, over about this stretch of the logarithm of the energy. */
const departureAt = (kev: number): number => 0.01 + 0.05 / (1 + (kev / 80) ** 3);
const DEPARTURE_REACH = 0.5;

export function knotsBetween(lowKev: number, highKev: number): number[] {
  const pieces = Math.ceil(Math.log(highKev / lowKev) / KNOT_SPACING);
  return Array.from({ length: pieces + 1 }, (_, knot) => lowKev * (highKev / lowKev) ** (knot / pieces));
}

/** For the logarithm of the efficiency at each knot. */
export function curvePrior(knots: readonly number[]): Belief {
  const together = (a: number, b: number): number =>
    sumOf(TERMS.map((term) => term(a) * term(b))) +
    departureAt(a) * departureAt(b) * Math.exp(-((Math.log(a / b) / DEPARTURE_REACH) ** 2) / 2);
  return {
    values: knots.map((kev) => Math.log(0.002) - 0.8 * Math.log(Math.hypot(kev, 130) / 662)),
    covariance: knots.map((a) => knots.map((b) => together(a, b))),
  };
}

/** A peak-to-total ratio depends on what scatters around the source, and a large source sums more than its mean. */
const PEAK_TO_TOTAL_ERRORS = { shared: 0.12, own: 0.05 };

/** For the parameters of summing, given any measured ratios of peak to total against keV. */
export function summingPrior(peakToTotal: readonly Point[] = []): Belief {
  const usual = {
    values: USUAL_SUMMING.means,
    covariance: diagonal(USUAL_SUMMING.spreads.map((spread) => spread ** 2)),
  };
  if (peakToTotal.length === 0) return usual;
  const { shared, own } = PEAK_TO_TOTAL_ERRORS;
  const { values, covariance } = fitWithPrior(
    usual,
    (parameters) => peakToTotal.map(({ x, y }) => 1 - y[0] * totalOverPeak(parameters, x[0])),
    peakToTotal.map(({ y }) => own ** 2 + shared ** 2 * peakToTotal.length + (y[1] / y[0]) ** 2),
  );
  return { values, covariance };
}

type Summing = NonNullable<Standard['summing']>;

export function summingFromRatios(peakToTotal: readonly Point[]): Summing {
  const { values, covariance } = summingPrior(peakToTotal);
  return { parameters: values, shifts: shiftsOf(covariance, values.length) };
}

/** For a curve that was not fitted together with these parameters. */
export const withoutCurve = ({ parameters, shifts }: Summing): Summing => ({
  parameters,
  shifts: shifts.map((shift) => shift.slice(0, parameters.length)),
});
