// How some rings share out the lines of a source at rest. That gives their efficiencies against each other, with no need
// to know the source, its activity or its intensities.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import type { Efficiency, Spectrum } from '../../spectra/items.js';
import { scaledBy, solveLinear } from '../calibration/linear-fit.js';
import { misfitOf } from '../fitting/likelihood.js';
import { LineSpectrum } from './line-areas.js';

/** In standard deviations, in every ring. */
const MIN_STRENGTH = 10;
const [MIN_LINES, MAX_LINES] = [2, 24];
/** Annihilation need not happen at the source. */
const ANNIHILATION = { kev: 511, withinKev: 2 };

const KNOTS = 24;

/**
 * The terms of ln(share), each with the size that it is expected to stay within. Crystals of different sizes give a slope
 * and a slow bend, and absorbers the steep terms. A smoothing spline would flatten those, and claim too small an error.
 */
const TERMS: readonly { at: (kev: number) => number; spread: number }[] = [
  { at: () => 1, spread: 100 },
  { at: (kev) => Math.log(kev / 500), spread: 1 },
  { at: (kev) => Math.log(kev / 500) ** 2, spread: 0.05 },
  { at: (kev) => Math.log(kev / 500) ** 3, spread: 0.01 },
  { at: (kev) => (100 / kev) ** 1.5, spread: 1 },
  { at: (kev) => (100 / kev) ** 3, spread: 1 },
];
const termsAt = (kev: number): number[] => TERMS.map((term) => term.at(kev) * term.spread);

interface Share {
  kev: number;
  share: Measured;
}

/** The points are in order of energy. */
function curveThrough(points: readonly Share[]): Efficiency {
  const rows = points.map(({ kev, share: [share, error] }) => termsAt(kev).map((term) => (term * share) / error));
  const targets = points.map(({ share: [share, error] }) => (Math.log(share) * share) / error);
  const priors = TERMS.map((term) => TERMS.map((other) => Number(other === term)));
  const fit = solveLinear([...rows, ...priors], [...targets, ...priors.map(() => 0)]);
  if (!fit) throw new UserError('The lines of source= do not give a curve of relative efficiency');
  const chi2 = sumOf(rows.map((row, point) => (dotProduct(row, fit.values) - at(targets, point)) ** 2));
  const errors = scaledBy(fit.covariance, misfitOf({ chi2, dof: Math.max(1, points.length - 4) }));
  const [low, high] = [at(points, 0).kev, at(points, points.length - 1).kev];
  const knots = Array.from({ length: KNOTS }, (_, knot) => low * (high / low) ** (knot / (KNOTS - 1)));
  const terms = knots.map(termsAt);
  const spread = terms.map((own) => errors.map((row) => dotProduct(row, own)));
  return {
    ...{ form: 'spline', against: 'energy', scaleError: 0, knots },
    values: terms.map((own) => dotProduct(own, fit.values)),
    covariance: terms.map((own) => spread.map((other) => dotProduct(own, other))),
  };
}

/** For each spectrum, the part of the counts of a line that it takes, against energy. */
export function sourceShares(spectra: readonly Spectrum[]): Efficiency[] {
  const rings = LineSpectrum.ofAll(spectra, true);
  const strongest = at(rings, 0)
    .lines.filter(({ kev, isBroad }) => !isBroad && Math.abs(kev - ANNIHILATION.kev) > ANNIHILATION.withinKev)
    .toSorted((a, b) => b.significance - a.significance)
    .slice(0, MAX_LINES)
    .sort((a, b) => a.kev - b.kev);
  const rows = strongest.flatMap(({ kev }): Share[][] => {
    const areas = rings.flatMap((ring) => {
      const found = ring.holds(kev) ? ring.areaOf(ring.lineAt(kev)) : '';
      return typeof found !== 'string' && found.area[0] > MIN_STRENGTH * found.area[1] ? [found.area] : [];
    });
    // The error of the total is common to the rings, and cancels wherever one is set against another.
    const total = sumOf(areas.map(([area]) => area));
    return areas.length < rings.length
      ? []
      : [areas.map(([area, error]) => ({ kev, share: [area / total, error / total] }))];
  });
  if (rows.length < MIN_LINES)
    throw new UserError(`The spectra of source= have fewer than ${MIN_LINES} lines that are strong in all of them`);
  return rings.map((_, ring) => curveThrough(rows.map((row) => at(row, ring))));
}
