// Finds the simplest account of one window: how curved the continuum is, and which lines, broad peaks and edges lie on it.
import { at, median } from '../../common/collections.js';
import { grown } from './additions.js';
import { merged, split, withOwnTails } from './blends.js';
import { elevated } from './continuum.js';
import { betterBy, COST_OF_LINE, isResidue, MAX_MERGED, refit, type Rules, separationOf } from './moves.js';
import { fitMultiplet, type Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { AREA, type Feature } from './feature.js';
import { withSingles } from './twins.js';
import type { Window } from './window.js';

export interface Resolved {
  fit: Multiplet;
  /** For each feature. */
  significances: number[];
}

/** Of continuum under a peak, from which Poisson noise is nearly Gaussian. */
const MANY_COUNTS = 100;

function areaOverError({ features, numbers, solution, dispersion }: Multiplet, index: number): number {
  const [, error] = at(solution.parameters, at(at(numbers, index), AREA));
  return Math.abs(at(features, index).area) / (error * Math.sqrt(dispersion));
}

/** Area over error says too little of a peak with few counts, or of one whose neighbour could take its place. */
function needsRefit({ window, features }: Multiplet, feature: Feature): boolean {
  const isClose = (other: Feature): boolean => other !== feature && Math.abs(separationOf(feature, other)) < MAX_MERGED;
  return (window.poisson && (window.level * feature.fwhm) / window.bin < MANY_COUNTS) || features.some(isClose);
}

/** Drops what is not significant, weakest first. */
function pruned(fit: Multiplet, rules: Rules): Resolved {
  const real = fit.features.filter((feature) => feature.kind === 'edge' || !isResidue(fit, feature));
  if (real.length < fit.features.length) return pruned(refit(fit, real), rules);
  const significances = fit.features.map((_, index) => areaOverError(fit, index));
  const weakestFirst = [...significances.keys()].sort((a, b) => at(significances, a) - at(significances, b));
  for (const index of weakestFirst.filter((each) => at(significances, each) < rules.threshold + 2)) {
    const others = fit.features.toSpliced(index, 1);
    const isMarginal = Math.abs(at(significances, index) - rules.threshold + 0.2) < 0.3;
    const without = isMarginal || needsRefit(fit, at(fit.features, index)) ? refit(fit, others) : undefined;
    if (without) significances[index] = betterBy(without, fit);
    if (at(significances, index) < rules.threshold) return pruned(without ?? refit(fit, others), rules);
  }
  return { fit, significances };
}

/** Chi-squared, with a charge for each thing that it took. */
const burdenOf = ({ cost, features, continuum }: Multiplet, dispersion: number): number =>
  cost / dispersion + COST_OF_LINE * (2 * features.length + continuum.length);

/**
 * Lines that are added one by one can settle into a row along a Compton edge or a backscatter hump, where none can go
 * alone. So where the level changes across the window this starts afresh, with an edge in place of all the low peaks.
 */
function orWithEdge(fit: Multiplet, rules: Rules): Multiplet {
  const { window, features, continuum } = fit;
  const end = Math.ceil(window.points / 5);
  const [left, right] = [median(window.observed.slice(0, end)) ?? 0, median(window.observed.slice(-end)) ?? 0];
  const level = Math.max(left, right);
  const isLow = ({ kind, area, fwhm }: Feature): boolean => kind !== 'edge' && (window.bin * area) / fwhm < 2 * level;
  const isCurved = continuum.length > 2 || features.length > 1;
  if (!isCurved || Math.abs(left - right) < level / 5 || !features.some(isLow)) return fit;
  const tall = features.filter((feature) => feature.kind !== 'edge' && !isLow(feature));
  const bare = refit(fit, tall, elevated([window.level], 2));
  const edge = new Probe(bare).best('edge', rules.from, rules.to);
  // An edge that explains little of what the peaks did is not worth a fit.
  if (!edge || edge.significance ** 2 < (bare.cost - fit.cost) / 4) return fit;
  const afresh = grown(refit(bare, [...tall, edge.feature], elevated(bare.continuum, 1)), rules);
  const dispersion = Math.min(fit.dispersion, afresh.dispersion);
  return burdenOf(afresh, dispersion) < burdenOf(fit, dispersion) ? afresh : fit;
}

export function resolve(window: Window, guesses: readonly Feature[], rules: Rules): Resolved {
  const start = split(withSingles(fitMultiplet(window, guesses, elevated([window.level], 1))), rules);
  const full = orWithEdge(grown(start, rules), rules);
  if (!rules.thorough) {
    const fit = merged(full, rules);
    return { fit, significances: fit.features.map((_, index) => areaOverError(fit, index)) };
  }
  const resolved = pruned(full, rules);
  const simpler = withOwnTails(merged(resolved.fit, rules), rules);
  return simpler === resolved.fit ? resolved : pruned(simpler, rules);
}
