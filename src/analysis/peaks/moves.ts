// What the steps of resolving a window share.
import { fitMultiplet, type Multiplet } from './multiplet.js';
import { type Feature, spanOf } from './feature.js';

export interface Rules {
  /** The standard deviations that a peak needs. */
  threshold: number;
  /** False for a first sweep, which only has to put the neighbours roughly right. */
  thorough: boolean;
  /** Between which places peaks may be added. */
  from: number;
  to: number;
  /** How much worse than these lines one broad peak may fit, and still be preferred. */
  allowance: (broad: Feature, lines: readonly Feature[]) => number;
}

/** In FWHM. Closer lines cannot be told apart, and further ones are plainly two. */
export const [MIN_SEPARATION, MAX_MERGED] = [0.35, 2];
/** In chi-squared: what a line must gain to earn its two parameters. */
export const COST_OF_LINE = 5;

export const refit = (
  fit: Multiplet,
  features: readonly Feature[],
  continuum: readonly number[] = fit.continuum,
): Multiplet => fitMultiplet(fit.window, features, continuum);

/** In standard deviations, which a fit that leaves more than noise makes larger. */
export const betterBy = (simple: Multiplet, full: Multiplet): number =>
  Math.sqrt(Math.max(0, simple.cost - full.cost) / full.dispersion);

/** For each unit of the shape's doubt above 1: the part of a peak's area that its profile may put in the wrong place. */
const MISPLACED = 0.07;
/** In FWHM. */
const RESIDUE_REACH = 1.4;

/**
 * Where the profile cannot follow the detector, it errs in the same way over several channels, which a fit would take
 * for a small line on the flank of a large one.
 */
export function isResidue({ window, features }: Multiplet, line: Feature): boolean {
  const part = MISPLACED * (window.shape.doubt - 1);
  return features.some(
    (host) =>
      host.kind !== 'edge' && line.area < part * host.area && Math.abs(separationOf(host, line)) < RESIDUE_REACH,
  );
}

export const separationOf = (a: Feature, b: Feature): number =>
  (b.position - a.position) / Math.max(spanOf(a.fwhm, a.twin), spanOf(b.fwhm, b.twin));
