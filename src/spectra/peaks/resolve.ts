// Finds the simplest account of one window: how curved the continuum is, and which lines, broad peaks and edges lie on it.
import { at, clamp } from '../../common/collections.js';
import { fitMultiplet, type Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { addFeature, AREA, type Feature } from './profile.js';
import { lineAt } from './shape.js';
import type { Window } from './window.js';

export interface Rules {
  /** The standard deviations that a peak needs. */
  threshold: number;
  /** Between which places peaks may be added. */
  from: number;
  to: number;
  /** How much worse than two lines one broad peak may fit, and still be preferred. */
  allowance: (broad: Feature, separationInFwhm: number) => number;
}

export interface Resolved {
  fit: Multiplet;
  /** For each feature. */
  significances: number[];
}

const MOST_TERMS = 6;
const MOST_FEATURES = 12;
const MOST_ADDITIONS = 8;
/** In standard deviations. */
const [CURVE_THRESHOLD, EDGE_THRESHOLD] = [2.7, 4.5];
/** In FWHM. Closer lines cannot be told apart, and further ones are plainly two. */
const [LEAST_SEPARATION, MOST_MERGED] = [0.35, 2];
/** In chi-squared: what a line must gain to earn its two parameters, and a misfit that no refit would mend. */
export const COST_OF_LINE = 5;
const MOST_MISFIT = 100;

const refit = (fit: Multiplet, features: readonly Feature[], continuum = fit.continuum): Multiplet =>
  fitMultiplet(fit.window, features, continuum);

/** In standard deviations, which a fit that leaves more than noise makes larger. */
const betterBy = (simple: Multiplet, full: Multiplet): number =>
  Math.sqrt(Math.max(0, simple.cost - full.cost) / full.dispersion);

/** The new line's area comes out of those that it overlaps, so that the fit starts near its end. */
export function withLine(fit: Multiplet, { position, area }: Feature): Multiplet {
  const near = (feature: Feature): boolean => Math.abs(feature.position - position) < feature.fwhm;
  const host = fit.features.find((feature) => feature.kind === 'line' && near(feature));
  const taken = host ? Math.min(area, host.area / 2) : area;
  const others = fit.features.map((feature) => {
    if (feature !== host) return feature;
    const left = host.area - taken;
    const recoil = clamp((taken * (host.position - position)) / (left || 1), -host.fwhm / 2, host.fwhm / 2);
    return lineAt(fit.window.shape, host.position + recoil, left);
  });
  return refit(fit, [...others, lineAt(fit.window.shape, position, taken)]);
}

/** The best single addition, if any is significant. */
function extended(fit: Multiplet, { threshold, from, to }: Rules): Multiplet | undefined {
  const { window, features, continuum } = fit;
  const probe = new Probe(fit);
  const options: { promise: number; needs: number; make: () => Multiplet }[] = [];
  const mostTerms = Math.min(MOST_TERMS, 1 + window.length / (2 * window.shape.fwhmAt(window.first)));
  for (const more of [1, 2].filter((each) => continuum.length + each <= mostTerms)) {
    const promise = Math.abs(probe.power(continuum.length + more - 1).significance);
    const make = (): Multiplet => refit(fit, features, [...continuum, 0, 0].slice(0, continuum.length + more));
    options.push({ promise, needs: CURVE_THRESHOLD + (more - 1) / 2, make });
  }
  if (features.length < MOST_FEATURES && fit.solution.dof > 4) {
    const [line, edge] = [probe.best('line', from, to), probe.best('edge', from, to)];
    if (line) options.push({ promise: line.significance, needs: threshold, make: () => withLine(fit, line.feature) });
    const withEdge = (): Multiplet => refit(fit, edge ? [...features, edge.feature] : features);
    options.push({ promise: edge?.significance ?? 0, needs: EDGE_THRESHOLD, make: withEdge });
  }
  options.sort((a, b) => b.promise - b.needs - (a.promise - a.needs));
  for (const { promise, needs, make } of options) {
    const trial = promise > 0.9 * needs ? make() : undefined;
    if (trial && betterBy(fit, trial) > needs) return trial;
  }
  return undefined;
}

const separationOf = (a: Feature, b: Feature): number => (b.position - a.position) / Math.max(a.fwhm, b.fwhm);

/** With the same area, mean and variance as the two. */
function joined(a: Feature, b: Feature): Feature {
  const area = a.area + b.area;
  const share = b.area / area;
  const distance = b.position - a.position;
  const squared = (1 - share) * a.fwhm ** 2 + share * b.fwhm ** 2 + 5.5 * share * (1 - share) * distance ** 2;
  return { ...a, kind: 'broad', position: a.position + share * distance, area, fwhm: Math.sqrt(squared) };
}

/** Each run of peaks that overlap one after another, longest first. */
function runsOf(features: readonly Feature[]): Feature[][] {
  const peaks = features.filter(({ kind, area }) => kind !== 'edge' && area > 0).sort((a, b) => a.position - b.position);
  const runs: Feature[][] = [];
  for (let start = 0, end = 1; end < peaks.length; end++) {
    if (separationOf(at(peaks, end - 1), at(peaks, end)) > MOST_MERGED) start = end;
    for (let from = start; from < end; from++) runs.push(peaks.slice(from, end + 1));
  }
  return runs.sort((a, b) => b.length - a.length);
}

/** Whether one broad peak is close enough to a run of peaks, by chi-squared with no fit, to be worth fitting. */
function resembles({ window: { first, length, noise } }: Multiplet, broad: Feature, run: readonly Feature[]): boolean {
  const [whole, parts] = [new Float64Array(length), new Float64Array(length)];
  addFeature(broad, first, length, whole);
  for (const peak of run) addFeature(peak, first, length, parts);
  const misfitAt = (part: number, point: number): number =>
    (part - at(whole, point)) ** 2 / (noise + 1 + Math.abs(part) + (0.1 * at(whole, point)) ** 2);
  return parts.reduce((sum, part, point) => sum + misfitAt(part, point), 0) < MOST_MISFIT;
}

/** Puts one broad peak for a run of neighbours wherever that accounts for them as well. */
function merged(fit: Multiplet, rules: Rules): Multiplet {
  for (const run of runsOf(fit.features)) {
    const broad = run.reduce(joined);
    const [lowest, highest] = [at(run, 0), at(run, run.length - 1)];
    const separation = separationOf(lowest, highest);
    const inseparable = separation < LEAST_SEPARATION;
    if (!inseparable && !resembles(fit, broad, run)) continue;
    const trial = refit(fit, [broad, ...fit.features.filter((each) => !run.includes(each))]);
    const allowance = rules.allowance(at(trial.features, 0), separation) + COST_OF_LINE * (run.length - 2);
    if ((inseparable && lowest.kind === highest.kind) || (trial.cost - fit.cost) / fit.dispersion < allowance) {
      return merged(trial, rules);
    }
  }
  return fit;
}

function areaOverError({ features, numbers, solution, dispersion }: Multiplet, index: number): number {
  const [, error] = at(solution.parameters, at(at(numbers, index), AREA));
  return Math.abs(at(features, index).area) / (error * Math.sqrt(dispersion));
}

/** Drops what is not significant, weakest first. Area over error says too little for few counts or close lines. */
function pruned(fit: Multiplet, rules: Rules): Resolved {
  const significances = fit.features.map((_, index) => areaOverError(fit, index));
  const weakestFirst = [...significances.keys()].sort((a, b) => at(significances, a) - at(significances, b));
  for (const index of weakestFirst.filter((each) => at(significances, each) < rules.threshold + 2)) {
    const without = refit(fit, fit.features.toSpliced(index, 1));
    significances[index] = betterBy(without, fit);
    if (at(significances, index) < rules.threshold) return pruned(without, rules);
  }
  return { fit, significances };
}

export function resolve(window: Window, guesses: readonly Feature[], rules: Rules): Resolved {
  let fit = fitMultiplet(window, guesses, [window.level, 0]);
  for (let additions = 0; additions < MOST_ADDITIONS; additions++) {
    const better = extended(fit, rules);
    if (!better) break;
    fit = better;
  }
  const resolved = pruned(fit, rules);
  const simpler = merged(resolved.fit, rules);
  return simpler === resolved.fit ? resolved : pruned(simpler, rules);
}
