// The area of a line of known place and shape, however weak. It is linear in the counts, so that its variance is known
// for any size that the line might have, as detection limits need.
import { at, clamp, dotProduct, sumOf } from '../../common/collections.js';
import { solveLinear } from '../calibration/linear-fit.js';
import type { Grid } from '../fitting/peak-shape.js';
import type { Channels } from '../peaks/channels.js';
import { addFeature, type Feature, FIRST_SHARE, REACH, SHARES } from '../peaks/feature.js';
import { lineAt, marginOf, type Shape } from '../peaks/shape.js';

export interface FixedLine {
  area: number;
  /** The variance of the area is `floor + gain * area`. */
  floor: number;
  gain: number;
  /** How much of a line at this place goes into the area. */
  shareAt: (position: number) => number;
}

/** A peak that the search has found, with the error of its area. */
export interface Neighbour extends Feature {
  areaError: number;
}

/** In FWHM. */
const MAX_MARGIN = 5;
/** How far a neighbour may stray from what the search found: in errors of its area, in FWHM, and as a part of its width. */
const NEIGHBOUR_SPREADS = { area: 3, position: 0.1, width: 0.08 };
/** In standard deviations: what makes a line's own counts matter to the weights, and the continuum bend. */
const SIGNIFICANT = 3;
const MAX_TERMS = 4;
/** A few counts scatter further up than down. This widens their variance until its upper 5% is right, after Cornish and Fisher. */
const SKEW_ALLOWANCE = 0.345;
/** A peak that is wider than this part of its channel number is a scintillator's, whose continuum is never straight. */
const WIDE = 0.025;

/** A feature's values at the points, and its derivatives by area, position and logarithm of the width. */
function drawn(feature: Feature, grid: Grid): { values: number[]; slopes: number[][] } {
  const [values, slopes] = [new Float64Array(grid.points), new Float64Array(FIRST_SHARE * grid.points)];
  const columns = Array.from({ length: FIRST_SHARE + SHARES }, (_, each) =>
    each < FIRST_SHARE ? each * grid.points : -1,
  );
  addFeature(feature, grid, values, slopes, columns);
  return {
    values: [...values],
    slopes: columns.slice(0, FIRST_SHARE).map((from) => [...slopes.subarray(from, from + grid.points)]),
  };
}

interface Fit {
  values: number[];
  errors: number[];
  model: number[];
  /** Whose sum with the counts is the first value. */
  coefficients: number[];
}

/** The last `held` columns have been scaled by their spreads, and are held near zero by that much. */
function fitted(columns: number[][], held: number, counts: number[], variances: number[]): Fit | undefined {
  const rows = counts.map((_, point) => columns.map((column) => at(column, point)));
  const priors = columns.slice(columns.length - held).map((column) => columns.map((other) => Number(other === column)));
  const errors = variances.map(Math.sqrt);
  const fit = solveLinear(
    [...rows.map((row, point) => row.map((entry) => entry / at(errors, point))), ...priors],
    [...counts.map((count, point) => count / at(errors, point)), ...priors.map(() => 0)],
  );
  if (!fit) return undefined;
  return {
    values: fit.values,
    errors: fit.covariance.map((row, index) => Math.sqrt(at(row, index))),
    model: rows.map((row) => dotProduct(row, fit.values)),
    coefficients: rows.map((row, point) => dotProduct(row, at(fit.covariance, 0)) / at(variances, point)),
  };
}

/** Undefined if the line is too near an end of the live channels. Places are indexes of the channels. */
export function fixedLine(
  channels: Channels,
  shape: Shape,
  position: number,
  peaks: readonly Neighbour[],
): FixedLine | undefined {
  const line = lineAt(shape, position, 1);
  if (position - line.fwhm < channels.first || position + line.fwhm > channels.last) return undefined;
  const margin = marginOf(line, MAX_MARGIN) + 1;
  const [first = 0, last = 0] = [-margin, margin].map((side) =>
    clamp(Math.round(position + side), channels.first, channels.last),
  );
  const grid = { first, points: last - first + 1, bin: 1 };
  const near = peaks.filter(
    (peak) => peak.position + REACH.high * peak.fwhm > first && peak.position - REACH.low * peak.fwhm < last,
  );
  const drawings = near.map((peak) => ({ ...drawn(peak, grid), peak }));
  const own = drawn(line, grid).values;
  const others = own.map((_, point) => sumOf(drawings.map(({ values }) => at(values, point))));
  const strays = drawings
    .filter(({ peak }) => Math.abs(peak.position - position) < margin + 2 * peak.fwhm)
    .flatMap(({ slopes, peak }) => {
      const { area, position: place, width } = NEIGHBOUR_SPREADS;
      const spreads = [area * peak.areaError, place * peak.fwhm, width];
      return slopes.map((slope, index) => slope.map((each) => each * at(spreads, index)));
    });
  const counts = others.map((other, point) => at(channels.counts, first + point) - other);
  const mean = Math.max(0, sumOf(counts) / grid.points);
  // An empty stretch is taken to hold one count, as ISO 11929 advises.
  const variancesFor = (model: readonly number[]): number[] =>
    model.map((value, point) => {
      const [index, other] = [first + point, at(others, point)];
      const expected = Math.max(value + other, mean / 4, 1 / grid.points);
      return at(channels.floors, index) + at(channels.gains, index) * expected + (shape.roughness * other) ** 2;
    });
  const fitWith = (lines: number[][], terms: number, model: readonly number[]): Fit | undefined => {
    const powers = Array.from({ length: terms }, (_, power) =>
      own.map((__, point) => ((2 * point) / grid.points - 1) ** power),
    );
    return fitted([...lines, ...powers, ...strays], strays.length, counts, variancesFor(model));
  };
  const isSignificant = (fit: Fit | undefined, index: number): boolean =>
    fit !== undefined && Math.abs(at(fit.values, index)) > SIGNIFICANT * at(fit.errors, index);

  let terms = line.fwhm > WIDE * position ? 3 : 2;
  const rough = fitWith(
    [own],
    terms,
    own.map(() => mean),
  );
  if (!rough) return undefined;
  const isStrong = isSignificant(rough, 0) && at(rough.values, 0) > 0;
  // Weights that followed the noise under a weak line would make it look the more certain the higher it came out.
  const weighing =
    (isStrong
      ? rough
      : fitWith(
          [],
          terms,
          own.map(() => mean),
        )
    )?.model ?? rough.model;
  while (terms < MAX_TERMS && isSignificant(fitWith([own], terms + 1, weighing), terms + 1)) terms++;
  const { values, model, coefficients } = fitWith([own], terms, weighing) ?? rough;
  const area = at(values, 0);
  const variances = variancesFor(isStrong ? model.map((value, point) => value - area * at(own, point)) : weighing);
  const chi2 = sumOf(
    variancesFor(isStrong ? model : weighing).map(
      (variance, point) => (at(counts, point) - at(model, point)) ** 2 / variance,
    ),
  );
  const dof = grid.points - terms - 1;
  // A continuum with features that the fit cannot follow may as well imitate a line. A strong line's own shape may misfit.
  const misfit = !isStrong && mean > 5 && chi2 > dof + 4 * Math.sqrt(2 * dof) ? chi2 / dof : 1;
  const squares = coefficients.map((each) => each ** 2);
  const [floor, gain] = [dotProduct(squares, variances), at(channels.gains, Math.round(position))];
  const skew =
    (gain *
      dotProduct(
        coefficients.map((each) => each ** 3),
        variances,
      )) /
    floor;
  return {
    area,
    floor: misfit * (floor + SKEW_ALLOWANCE * Math.max(0, skew) * Math.sqrt(floor)),
    gain: dotProduct(squares, own) * gain,
    shareAt: (other) =>
      Math.abs(other - position) > margin + line.fwhm
        ? 0
        : dotProduct(coefficients, drawn(lineAt(shape, other, 1), grid).values),
  };
}
