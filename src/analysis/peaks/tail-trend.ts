// The tails and the step against channel, from what all the clean peaks say of them together.
import { at, clamp, median } from '../../common/collections.js';
import { factorise } from '../fitting/triangular.js';
import type { Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { addFeature, FIRST_SHARE, SHARES, STEP } from './profile.js';
import { NO_SHARES, type Shape } from './shape.js';
import { fitNotNegative, type LinearRow } from './width-trend.js';

/** Independent equations of unit error, on the shares at one place. */
interface Evidence {
  position: number;
  equations: { terms: number[]; value: number }[];
}

const MAX_SHARE = 1;
/** Before any peak is seen: how large a tail or a step may be, and how much it may change along the spectrum. */
const [USUAL_TAIL, USUAL_STEP] = [0.3, 0.02];
/** A tail is kept if it lowers chi-squared by this much. Otherwise noise would add to every area. */
const MIN_GAIN = 5;

/** What a fit says of its first feature's shares, once all else in it has been allowed to adjust. */
function evidenceOf(fit: Multiplet): Evidence {
  const { window, features, solution, dispersion } = fit;
  const { rows, slopes, residuals, weights } = new Probe(fit);
  const [peak, own] = [at(features, 0), solution.parameters.length];
  const count = own + SHARES;
  const columns = new Float64Array(rows * (count + 1));
  const wanted = NO_SHARES.map((_, index) => (own + index) * rows);
  const unwanted = new Array<number>(FIRST_SHARE).fill(-1);
  addFeature(peak, window, new Float64Array(rows), columns, [...unwanted, ...wanted]);
  for (let entry = own * rows; entry < count * rows; entry++) {
    columns[entry] = at(columns, entry) * at(weights, entry % rows) * (window.scales[entry % rows] ?? 0);
  }
  columns.set(slopes);
  columns.set(residuals, count * rows);
  const triangle = new Float64Array(count * (count + 1));
  factorise(columns, rows, count, triangle);
  const shares = window.shape.sharesAt(peak.position);
  const equations = shares.map((_, row) => {
    const entry = (column: number): number => at(triangle, (own + column) * count + own + row) / Math.sqrt(dispersion);
    const terms = shares.map((__, column) => entry(column));
    return { terms, value: terms.reduce((sum, term, column) => sum + term * at(shares, column), entry(SHARES)) };
  });
  return { position: peak.position, equations };
}

function misfitOf({ equations }: Evidence, shares: readonly number[]): number {
  const missOf = ({ terms, value }: Evidence['equations'][number]): number =>
    terms.reduce((left, term, index) => left - term * at(shares, index), value);
  return equations.reduce((sum, equation) => sum + missOf(equation) ** 2, 0);
}

/** Each share runs straight from the lowest clean peak to the highest, and is level beyond them. */
export function tailTrend(fits: readonly Multiplet[], dropSlight: boolean): Shape['sharesAt'] {
  const evidence = fits.map(evidenceOf);
  const roots = evidence.map(({ position }) => Math.sqrt(position));
  const [low, high] = [Math.min(...roots), Math.max(...roots)];
  const partAt = (position: number): number => clamp((Math.sqrt(position) - low) / (high - low || 1), 0, 1);
  const blend = (terms: readonly number[], part: number): number[] =>
    terms.flatMap((term) => [term * (1 - part), term * part]);
  const usual = NO_SHARES.flatMap((_, own): LinearRow[] => {
    const [alone, error] = [
      NO_SHARES.map((__, index) => Number(index === own)),
      own === STEP ? USUAL_STEP : USUAL_TAIL,
    ];
    const change = alone.flatMap((term) => [term, -term]);
    return [blend(alone, 0.5), change].map((terms) => ({ terms, value: 0, error }));
  });
  let errors = evidence.map(() => 1);
  const solve = (limits: readonly number[]): { cost: number; sharesAt: Shape['sharesAt'] } => {
    const rows = evidence.flatMap(({ position, equations }, index) =>
      equations.map(({ terms, value }) => ({ terms: blend(terms, partAt(position)), value, error: at(errors, index) })),
    );
    const { cost, parameters } = fitNotNegative(
      [...rows, ...usual],
      limits.flatMap((limit) => [limit, limit]),
    );
    const ends = parameters.map(([value]) => value);
    const sharesAt = (position: number): number[] => {
      const part = partAt(position);
      return NO_SHARES.map((_, index) => (ends[2 * index] ?? 0) * (1 - part) + (ends[2 * index + 1] ?? 0) * part);
    };
    return { cost, sharesAt };
  };

  let limits = NO_SHARES.map(() => MAX_SHARE);
  let trend = solve(limits);
  // A peak with a hidden neighbour disagrees with the rest, and loses its say.
  for (let round = 0; round < 2; round++) {
    const misfits = evidence.map((each) => misfitOf(each, trend.sharesAt(each.position)));
    const tolerated = Math.max(2 * SHARES, 2 * (median(misfits) ?? 0));
    errors = misfits.map((misfit) => Math.max(1, misfit / tolerated));
    trend = solve(limits);
  }
  for (let tail = 0; dropSlight && tail < STEP; tail++) {
    const fewer = limits.with(tail, 0);
    const trial = solve(fewer);
    if (trial.cost - trend.cost < MIN_GAIN) [limits, trend] = [fewer, trial];
  }
  return trend.sharesAt;
}
