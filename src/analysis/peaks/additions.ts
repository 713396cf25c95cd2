// Makes a fit richer, one significant term at a time.
import { clamp } from '../../common/collections.js';
import { elevated } from './continuum.js';
import { betterBy, isResidue, MAX_MERGED, refit, type Rules, separationOf } from './moves.js';
import type { Multiplet } from './multiplet.js';
import { Probe } from './probe.js';
import type { Feature } from './feature.js';
import { lineAt } from './shape.js';

const [MAX_TERMS, MAX_FEATURES, MAX_ADDITIONS] = [6, 7, 6];
/** In standard deviations. */
export const [CURVE_THRESHOLD, EDGE_THRESHOLD] = [2.7, 4.5];

/** The new line's area comes out of those that it overlaps, so that the fit starts near its end. */
export function withLine(fit: Multiplet, { position, area }: Feature): Multiplet {
  const near = (feature: Feature): boolean => Math.abs(feature.position - position) < feature.fwhm;
  const host = fit.features.find((feature) => feature.kind === 'line' && near(feature));
  const taken = host ? Math.min(area, host.area / 2) : area;
  const others = fit.features.map((feature) => {
    if (feature !== host) return feature;
    const left = host.area - taken;
    const recoil = clamp((taken * (host.position - position)) / (left || 1), -host.fwhm / 2, host.fwhm / 2);
    return { ...lineAt(fit.window.shape, host.position + recoil, left), twin: host.twin };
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
  const mostTerms = Math.min(MAX_TERMS, 1 + (window.last - window.first) / (2 * window.shape.fwhmAt(window.first)));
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
  return line && !isResidue(fit, line.feature)
    ? [{ promise: line.significance, needs: threshold, make: () => withLine(fit, line.feature) }]
    : [];
}

/** An edge replaces the lines on it, which were probably its corner. If not, they come back. */
function edges(fit: Multiplet, probe: Probe, { from, to }: Rules): Option[] {
  const mayLackOne = fit.cost > fit.solution.dof && fit.features.every(({ kind }) => kind !== 'edge');
  const edge = mayLackOne ? probe.best('edge', from, to) : undefined;
  if (!edge) return [];
  const apart = fit.features.filter((feature) => Math.abs(separationOf(feature, edge.feature)) > MAX_MERGED);
  const needs = EDGE_THRESHOLD - Number(apart.length < fit.features.length);
  return [{ promise: edge.significance, needs, make: () => refit(fit, [...apart, edge.feature]) }];
}

/** The best single addition, if any is significant. */
function extended(fit: Multiplet, rules: Rules): Multiplet | undefined {
  const probe = new Probe(fit);
  const hasRoom = fit.features.length < MAX_FEATURES && fit.solution.dof > 4;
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

export function grown(start: Multiplet, rules: Rules): Multiplet {
  let fit = start;
  for (let additions = 0; additions < (rules.thorough ? MAX_ADDITIONS : MAX_ADDITIONS / 2); additions++) {
    const better = extended(fit, rules);
    if (!better) break;
    fit = better;
  }
  return fit;
}
