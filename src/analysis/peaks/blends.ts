// Decides between one broad or tailed peak and several lines.
import { at } from '../../common/collections.js';
import { FWHM_PER_SIGMA } from '../fitting/peak-shape.js';
import { COST_OF_LINE, MAX_MERGED, MIN_SEPARATION, refit, type Rules, separationOf } from './moves.js';
import type { Multiplet } from './multiplet.js';
import { addFeature, type Feature } from './feature.js';
import { lineAt } from './shape.js';

/** A chi-squared that no refit would mend. */
const MAX_MISFIT = 100;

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
    if (separationOf(at(peaks, end - 1), at(peaks, end)) > MAX_MERGED) start = end;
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
  return parts.reduce((sum, part, point) => sum + misfitAt(part, point), 0) < MAX_MISFIT;
}

/** Puts one broad peak for a run of neighbours wherever that accounts for them as well. */
export function merged(fit: Multiplet, rules: Rules): Multiplet {
  for (const run of runsOf(fit.features)) {
    const broad = run.reduce(joined);
    const [lowest, highest] = [at(run, 0), at(run, run.length - 1)];
    const separation = separationOf(lowest, highest);
    const inseparable = separation < MIN_SEPARATION;
    if (!inseparable && !resembles(fit, broad, run)) continue;
    const trial = refit(fit, [broad, ...fit.features.filter((each) => !run.includes(each))]);
    const allowance = rules.allowance(at(trial.features, 0), run) + COST_OF_LINE * (run.length - 2);
    if ((inseparable && lowest.kind === highest.kind) || (trial.cost - fit.cost) / fit.dispersion < allowance) {
      return merged(trial, rules);
    }
  }
  return fit;
}

/** Puts one or two lines for a broad peak wherever they account for it. */
export function split(whole: Multiplet, rules: Rules): Multiplet {
  let fit = whole;
  for (const [index, { kind }] of whole.features.entries()) {
    if (kind !== 'broad') continue;
    const [broad, { shape }] = [at(fit.features, index), fit.window];
    const usual = shape.fwhmAt(broad.position);
    const offset = Math.sqrt(Math.max(0, broad.fwhm ** 2 - usual ** 2)) / FWHM_PER_SIGMA;
    if (2 * offset > MAX_MERGED * usual) continue;
    if (2 * offset < MIN_SEPARATION * usual) {
      const single = refit(fit, fit.features.with(index, lineAt(shape, broad.position, broad.area)));
      if (single.cost - fit.cost < 2 * COST_OF_LINE * fit.dispersion) fit = single;
      continue;
    }
    const halfAt = (position: number): Feature => lineAt(shape, position, broad.area / 2);
    const trial = refit(fit, [
      ...fit.features.with(index, halfAt(broad.position - offset)),
      halfAt(broad.position + offset),
    ]);
    const halves = [at(trial.features, index), at(trial.features, fit.features.length)];
    if ((fit.cost - trial.cost) / trial.dispersion > rules.allowance(broad, halves)) fit = trial;
  }
  return fit;
}

/** In FWHM, and as a part of the area: the lines that could be a piece of a larger one's tail. */
const TAIL_PIECE = { reach: 2.5, part: 0.3 };

/** Gives a line tails of its own in place of the small lines on its flanks, wherever that fits better than they do. */
export function withOwnTails(start: Multiplet, rules: Rules): Multiplet {
  const hosts = start.features.filter(({ kind, twin, ownTails }) => kind !== 'edge' && !twin && !ownTails);
  for (const host of hosts) {
    const isPiece = (other: Feature): boolean =>
      other.kind !== 'edge' &&
      other.area < TAIL_PIECE.part * host.area &&
      Math.abs(separationOf(host, other)) < TAIL_PIECE.reach;
    const [pieces, rest] = [
      start.features.filter(isPiece),
      start.features.filter((each) => each !== host && !isPiece(each)),
    ];
    if (pieces.length === 0) continue;
    const area = pieces.reduce((sum, piece) => sum + piece.area, host.area);
    const tailed = { ...lineAt(start.window.shape, host.position, area), ownTails: true };
    const first = refit(start, [tailed, ...rest]);
    // The tails start far from where they end, which takes more steps than one fit has.
    const trial = refit(first, first.features);
    const allowance =
      Math.max(-COST_OF_LINE, rules.allowance(host, [host, ...pieces])) + COST_OF_LINE * (pieces.length - 1);
    if ((trial.cost - start.cost) / trial.dispersion < allowance) return trial;
  }
  return start;
}
