// The fit of W = A0 (1 + a2 P2 + a4 P4) to the yields of some rings.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { varianceOf } from '../../spectra/calibration.js';
import { scaledBy, solveLinear } from '../calibration/linear-fit.js';
import { isPoor } from '../fitting/likelihood.js';

export const legendre2 = (cosine: number): number => (3 * cosine ** 2 - 1) / 2;
export const legendre4 = (cosine: number): number => (35 * cosine ** 4 - 30 * cosine ** 2 + 3) / 8;

export interface RingYield {
  /** Means over the ring's detectors, which are not those of its mean angle. */
  p2: number;
  p4: number;
  value: Measured;
  /** How far the value moves with one standard error of something that all the rings share. */
  shared?: number;
}

export interface LegendreFit {
  a0: Measured;
  a2: Measured;
  a4: Measured;
  /** Of a2 and a4. */
  covariance: number[][];
  /** Why a4 was not fitted, if it was not. */
  a4Held: 'asked' | 'angles' | null;
  chi2: number;
  dof: number;
  /** The errors have been multiplied by the root of chi2 / dof. */
  isPoor: boolean;
  fitted: number[];
}

/** With equal errors on the yields, a coefficient whose error would be over so many times theirs is not measured. */
const MAX_MAGNIFICATION = 15;

const termsOf = ({ p2, p4 }: RingYield, terms: number): number[] => [1, p2, p4].slice(0, terms);

function canGive(rings: readonly RingYield[], terms: number): boolean {
  const rows = rings.map((ring) => termsOf(ring, terms));
  const variance = solveLinear(
    rows,
    rows.map(() => 1),
  )?.covariance[terms - 1]?.[terms - 1];
  return variance !== undefined && variance < MAX_MAGNIFICATION ** 2;
}

/** Mirror rings have the same P2 and P4, so they count as one angle. */
export function fitLegendre(rings: readonly RingYield[], holdsA4 = false): LegendreFit {
  if (!canGive(rings, 2))
    throw new UserError(
      'These angles cannot give a2: it needs two different angles that are not mirror images about 90 degrees',
    );
  const a4Held = holdsA4 ? 'asked' : canGive(rings, 3) ? null : 'angles';
  const terms = a4Held ? 2 : 3;
  const design = rings.map((ring) => [...termsOf(ring, terms), ring.shared ?? 0]);
  const prior = at(design, 0).map((_, column) => Number(column === terms));
  const fit = solveLinear(
    [...design.map((row, ring) => row.map((entry) => entry / at(rings, ring).value[1])), prior],
    [...rings.map(({ value: [value, error] }) => value / error), 0],
  );
  const a0 = fit?.values[0] ?? 0;
  if (!fit || !(a0 > 3 * Math.sqrt(at(at(fit.covariance, 0), 0))))
    throw new UserError('The line is too weak in these spectra to give a distribution');
  const fitted = design.map((row) => dotProduct(row, fit.values));
  const pulls = rings.map(({ value: [value, error] }, ring) => (value - at(fitted, ring)) / error);
  const [chi2, dof] = [sumOf(pulls.map((pull) => pull ** 2)) + at(fit.values, terms) ** 2, rings.length - terms];
  const poor = dof > 0 && isPoor({ chi2, dof });
  const errors = scaledBy(fit.covariance, poor ? chi2 / dof : 1);
  // Each coefficient is a quotient by A0, whose error it shares.
  const values = [1, 2].map((term) => (term < terms ? at(fit.values, term) / a0 : 0));
  const slopes = [1, 2].map((term) =>
    prior.map((_, column) =>
      term >= terms ? 0 : column === 0 ? -at(values, term - 1) / a0 : Number(column === term) / a0,
    ),
  );
  const covariance = slopes.map((row) =>
    slopes.map((column) =>
      dotProduct(
        row,
        errors.map((each) => dotProduct(each, column)),
      ),
    ),
  );
  const measured = (index: number): Measured => [at(values, index), Math.sqrt(varianceOf(at(slopes, index), errors))];
  const a0Error = Math.sqrt(at(at(errors, 0), 0));
  return { a0: [a0, a0Error], a2: measured(0), a4: measured(1), covariance, a4Held, chi2, dof, isPoor: poor, fitted };
}
