// Peaks whose sizes are known but for one factor, such as a nuclide's sum peaks. The spectrum gives the factor.
import { sumOf } from '../../common/collections.js';
import { type Cause, type Claim, type Claims, restOf, sharesOf } from './claims.js';
import { shownAt } from './drift.js';
import type { Estimate } from './estimate.js';
import type { ScenePeak } from './scene.js';

export interface Member {
  kev: number;
  /** The greatest area that physics allows it, which is that for a factor of 1. */
  most: number;
  cause: Cause;
}

interface Gauge {
  most: number;
  /** What is there if `isSeen`, and otherwise the most that could be. */
  area: number;
  noise: number;
  isSeen: boolean;
}

const GAUGES = 7;
/** Of the logarithm of a member's area, once the factor is known. */
const SIGMA = { xRay: 0.3, other: 0.45 };
const WIDTHS = 0.6;

/** The median of what the most telling members give, so that a stranger in one of their peaks does not set it. */
function factorOf(gauges: readonly Gauge[]): number {
  const telling = gauges.toSorted((a, b) => b.most / b.noise - a.most / a.noise).slice(0, GAUGES);
  if (!telling.some(({ isSeen }) => isSeen)) return 0;
  const rising = telling
    .map(({ most, area, noise }) => ({ factor: area / most, weight: most / noise }))
    .sort((a, b) => a.factor - b.factor);
  let half = sumOf(rising.map(({ weight }) => weight)) / 2;
  return Math.min(1, rising.find(({ weight }) => (half -= weight) <= 0)?.factor ?? 0);
}

export function familyClaims(claims: Claims, drift: Estimate, members: readonly Member[]): Claim[] {
  const { scene } = claims;
  const placed = members
    .filter(({ kev, most }) => most > scene.leastArea(kev) / 10)
    .map((member) => ({ ...member, shares: sharesOf(scene, drift, member.kev, member.most, WIDTHS) }));
  const inPeaks = new Map<ScenePeak, number>();
  const gauges: Gauge[] = [];
  for (const { kev, most, shares } of placed) {
    for (const [peak, share] of shares) inPeaks.set(peak, (inPeaks.get(peak) ?? 0) + share * most);
    const noise = scene.leastArea(kev);
    if (shares.length === 0) gauges.push({ most, area: noise, noise, isSeen: false });
  }
  for (const [peak, most] of inPeaks) {
    // A nuclide that rests on this peak alone gives way, as the family may be the commoner cause. So does pile-up, which can fall on any sum.
    const { area, error } = restOf(
      peak,
      claims.on(peak).filter((claim) => (claim.sigma < Infinity || !claim.line) && claim.cause.kind !== 'pile-up'),
    );
    const isSeen = area > 2 * error;
    const noise = Math.max(scene.leastArea(peak.kev), isSeen ? 0 : 3 * error);
    if (most > 0 && noise < Infinity)
      gauges.push({ most, area: isSeen ? area : Math.max(0, area) + error, noise, isSeen });
  }
  const factor = factorOf(gauges);
  if (factor === 0) return [];
  return placed.flatMap(({ kev, most, cause, shares }) =>
    shares
      .map(([peak, share]) => ({
        peak,
        area: Math.min(peak.area, factor * share * most),
        sigma: SIGMA[cause.kind === 'X-ray' ? 'xRay' : 'other'],
        kev: shownAt(drift, kev),
        cause,
      }))
      .filter(({ peak, area }) => area > 0.01 * peak.area),
  );
}
