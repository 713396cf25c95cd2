// Finds the simplest account of one window: how curved the continuum is, and which lines, broad peaks and edges lie on it.
import { at, clamp } from '../../common/collections.js';
import { elevated } from './continuum.js';
import { fitMultiplet, type Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import { addFeature, AREA, type Feature, FWHM_PER_SIGMA } from './profile.js';
import { lineAt } from './shape.js';
import type { Window } from './window.js';

export interface Rules {
  /** The standard deviations that a peak needs. */
  threshold: number;
  /** False for a first sweep, which only has to put the neighbours roughly right. */
  thorough: boolean;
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
/** Of continuum under a peak, from which Poisson noise is nearly Gaussian. */
const MANY_COUNTS = 100;
const MOST_FEATURES = 9;
const MOST_ADDITIONS = 8;
/** In standard deviations. */
const [CURVE_THRESHOLD, EDGE_THRESHOLD] = [2.7, 4.5];
/** In FWHM. Closer lines cannot be told apart, and further ones are plainly two. */
const [LEAST_SEPARATION, MOST_MERGED] = [0.35, 2];
/** In chi-squared: what a line must gain to earn its two parameters, and a misfit that no refit would mend. */
export const COST_OF_LINE = 5;
const MOST_MISFIT = 100;

const refit = (fit: Multiplet, features: readonly Feature[], continuum: readonly number[] = fit.continuum): Multiplet =>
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

interface Option {
  /** In standard deviations: what the score test expects of it, and what it must gain. */
  promise: number;
  needs: number;
  make: () => Multiplet;
}

function curves(fit: Multiplet, probe: Probe): Option[] {
  const { window, features, continuum } = fit;
  const mostTerms = Math.min(MOST_TERMS, 1 + (window.last - window.first) / (2 * window.shape.fwhmAt(window.first)));
  return [1, 2]
    .filter((more) => continuum.length + more <= mostTerms)
    .map((more) => ({
      promise: Math.abs(probe.power(continuum.length + more - 1).significance),
      needs: CURVE_THRESHOLD + (more - 1) / 2,
      make: () => refit(fit, features, elevated(continuum, more)),
    }));
}

function lines(fit: Multiplet, probe: Probe, { threshold, thorough, from, to }: Rules): Option[] {
  const line = fit.cost > threshold ** 2 + fit.solution.dof / 2 || thorough ? probe.best('line', from, to) : undefined;
  return line ? [{ promise: line.significance, needs: threshold, make: () => withLine(fit, line.feature) }] : [];
}

/** An edge replaces the lines on it, which were probably its corner. If not, they come back. */
function edges(fit: Multiplet, probe: Probe, { from, to }: Rules): Option[] {
  const mayLackOne = fit.cost > fit.solution.dof && fit.features.every(({ kind }) => kind !== 'edge');
  const edge = mayLackOne ? probe.best('edge', from, to) : undefined;
  if (!edge) return [];
  const apart = fit.features.filter((feature) => Math.abs(separationOf(feature, edge.feature)) > MOST_MERGED);
  const needs = EDGE_THRESHOLD - Number(apart.length < fit.features.length);
  return [{ promise: edge.significance, needs, make: () => refit(fit, [...apart, edge.feature]) }];
}

/** The best single addition, if any is significant. */
function extended(fit: Multiplet, rules: Rules): Multiplet | undefined {
  const probe = new Probe(fit);
  const hasRoom = fit.features.length < MOST_FEATURES && fit.solution.dof > 4;
  const options = [
    ...curves(fit, probe),
    ...(hasRoom ? [...lines(fit, probe, rules), ...edges(fit, probe, rules)] : []),
  ];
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
  const peaks = features
    .filter(({ kind, area }) => kind !== 'edge' && area > 0)
    .sort((a, b) => a.position - b.position);
  const runs: Feature[][] = [];
  for (let start = 0, end = 1; end < peaks.length; end++) {
    if (separationOf(at(peaks, end - 1), at(peaks, end)) > MOST_MERGED) start = end;
    for (let from = start; from < end; from++) runs.push(peaks.slice(from, end + 1));
  }
  return runs.sort((a, b) => b.length - a.length);
}

/** Whether one broad peak is close enough to a run of peaks, by chi-squared with no fit, to be worth fitting. */
function resembles({ window }: Multiplet, broad: Feature, run: readonly Feature[]): boolean {
  const [whole, parts] = [new Float64Array(window.points), new Float64Array(window.points)];
  addFeature(broad, window, whole);
  for (const peak of run) addFeature(peak, window, parts);
  const misfitAt = (part: number, point: number): number =>
    (part - at(whole, point)) ** 2 / (window.noise + 1 + Math.abs(part) + (0.1 * at(whole, point)) ** 2);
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

/** Puts one or two lines for a broad peak wherever they account for it. */
function split(whole: Multiplet, rules: Rules): Multiplet {
  let fit = whole;
  for (const [index, { kind }] of whole.features.entries()) {
    if (kind !== 'broad') continue;
    const [broad, { shape }] = [at(fit.features, index), fit.window];
    const usual = shape.fwhmAt(broad.position);
    const offset = Math.sqrt(Math.max(0, broad.fwhm ** 2 - usual ** 2)) / FWHM_PER_SIGMA;
    if (2 * offset > MOST_MERGED * usual) continue;
    if (2 * offset < LEAST_SEPARATION * usual) {
      const single = refit(fit, fit.features.with(index, lineAt(shape, broad.position, broad.area)));
      if (single.cost - fit.cost < 2 * COST_OF_LINE * fit.dispersion) fit = single;
      continue;
    }
    const halfAt = (position: number): Feature => lineAt(shape, position, broad.area / 2);
    const trial = refit(fit, [
      ...fit.features.with(index, halfAt(broad.position - offset)),
      halfAt(broad.position + offset),
    ]);
    if ((fit.cost - trial.cost) / trial.dispersion > rules.allowance(broad, (2 * offset) / usual)) fit = trial;
  }
  return fit;
}

function areaOverError({ features, numbers, solution, dispersion }: Multiplet, index: number): number {
  const [, error] = at(solution.parameters, at(at(numbers, index), AREA));
  return Math.abs(at(features, index).area) / (error * Math.sqrt(dispersion));
}

/** Area over error says too little of a peak with few counts, or of one whose neighbour could take its place. */
function needsRefit({ window, features }: Multiplet, feature: Feature): boolean {
  const isClose = (other: Feature): boolean =>
    other !== feature && Math.abs(separationOf(feature, other)) < MOST_MERGED;
  return (window.poisson && (window.level * feature.fwhm) / window.bin < MANY_COUNTS) || features.some(isClose);
}

/** Drops what is not significant, weakest first. */
function pruned(fit: Multiplet, rules: Rules): Resolved {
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

export function resolve(window: Window, guesses: readonly Feature[], rules: Rules): Resolved {
  let fit = split(fitMultiplet(window, guesses, elevated([window.level], 1)), rules);
  for (let additions = 0; additions < (rules.thorough ? MOST_ADDITIONS : MOST_ADDITIONS / 2); additions++) {
    const better = extended(fit, rules);
    if (!better) break;
    fit = better;
  }
  if (!rules.thorough) {
    fit = merged(fit, rules);
    return { fit, significances: fit.features.map((_, index) => areaOverError(fit, index)) };
  }
  const resolved = pruned(fit, rules);
  const simpler = merged(resolved.fit, rules);
  return simpler === resolved.fit ? resolved : pruned(simpler, rules);
}
