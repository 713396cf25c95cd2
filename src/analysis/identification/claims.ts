// What each cause is expected to put into each peak, and what is left for other causes.
import { at, firstAtLeast, sumOf } from '../../common/collections.js';
import type { GammaLine } from '../../nuclides/lines.js';
import { driftTerms, shownAt } from './drift.js';
import type { Estimate } from './estimate.js';
import { MIN_KEV, type Scene, type ScenePeak } from './scene.js';

export type CauseKind =
  | 'gamma ray'
  | 'X-ray'
  | 'fluorescence'
  | 'annihilation'
  | 'single escape'
  | 'double escape'
  | 'X-ray escape'
  | 'sum'
  | 'pile-up'
  | 'backscatter'
  | 'Compton edge'
  | 'tail'
  | 'neutrons'
  | 'pulser';

export interface Cause {
  kind: CauseKind;
  /** The nuclide or the element, if it has one. */
  source: string | null;
  /** The energy of the line, those that were summed, or that of the peak which this one comes from. */
  fromKev: number[];
}

export interface Claim {
  peak: ScenePeak;
  area: number;
  /** The sigma of the area's logarithm. It is infinite for a cause that takes whatever the others leave. */
  sigma: number;
  /** Where its counts lie, on the spectrum's own scale. */
  kev: number;
  cause: Cause;
  line?: GammaLine;
  /** The peak that it comes from. */
  parent?: ScenePeak;
}

/** What the claims leave of a peak. */
export interface Rest {
  area: number;
  /** With the uncertainty of the claims. */
  error: number;
  /** The most that another line could have in it. */
  room: number;
  claimed: number;
  claimedKev: number;
  isExplained: boolean;
}

const EXPLAINED_SIGMAS = 2.5;
/** A weak peak is within its errors of nothing, but claims must come to this part of it. */
const MIN_CLAIMED = 0.25;
/** Areas depend on the peak shape by about this much. */
const SHAPE_ERROR = 0.03;
/** A line this many FWHM from a peak adds to it. */
const BLEND_FWHM = 0.75;

export function restOf(peak: ScenePeak, claims: readonly Claim[]): Rest {
  let [claimed, firm, variance, moment] = [0, 0, 0, 0];
  for (const { area, sigma, kev } of claims) {
    claimed += area;
    moment += area * kev;
    firm += area * Math.exp(-2 * sigma);
    variance += ((area * Math.expm1(2 * Math.min(sigma, 1))) / 2) ** 2;
  }
  const area = peak.area - claimed;
  const error = Math.sqrt(peak.areaError ** 2 + (SHAPE_ERROR * peak.area) ** 2 + variance);
  return {
    ...{ area, error, claimed },
    room: Math.max(peak.area - firm, 0.1 * peak.area) + peak.areaError,
    claimedKev: claimed > 0 ? moment / claimed : peak.kev,
    isExplained:
      area < EXPLAINED_SIGMAS * error &&
      claimed > MIN_CLAIMED * (peak.area - 2 * peak.areaError) &&
      claimed > 0.1 * peak.area,
  };
}

/** The peaks that hold a line of some area, each with its part of it. The search may have split the line between two. */
export function sharesOf(
  scene: Scene,
  drift: Estimate,
  kev: number,
  area: number,
  widths = BLEND_FWHM,
): [ScenePeak, number][] {
  const [place, fwhm] = [shownAt(drift, kev), scene.fwhmAt(kev)];
  const slack = Math.min(fwhm, Math.sqrt(drift.varianceAt(driftTerms(kev))));
  const near = scene
    .peaksNear(place, 3 * fwhm)
    .filter((peak) => Math.abs(peak.kev - place) < Math.hypot(widths * Math.max(fwhm, peak.fwhmKev), 2 * slack));
  const weights = near.map(
    (peak) => Math.min(peak.area, area) * Math.exp(-12 * Math.min(9, ((peak.kev - place) / fwhm) ** 2)),
  );
  const total = sumOf(weights);
  return total > 0 ? near.map((peak, index) => [peak, at(weights, index) / total]) : [];
}

/** The claims of every cause, each filed under whatever made it. */
export class Claims {
  readonly #byOwner = new Map<unknown, readonly Claim[]>();
  readonly #byPeak = new Map<ScenePeak, { owner: unknown; claim: Claim }[]>();
  readonly #rests = new Map<ScenePeak, Rest>();
  #unexplained: number[] | undefined;

  constructor(readonly scene: Scene) {}

  set(owner: unknown, claims: readonly Claim[]): void {
    for (const { peak } of this.#byOwner.get(owner) ?? []) {
      this.#byPeak.set(
        peak,
        this.#filed(peak).filter((each) => each.owner !== owner),
      );
      this.#rests.delete(peak);
    }
    for (const claim of claims) {
      this.#byPeak.set(claim.peak, [...this.#filed(claim.peak), { owner, claim }]);
      this.#rests.delete(claim.peak);
    }
    this.#byOwner.set(owner, claims);
    this.#unexplained = undefined;
  }

  on(peak: ScenePeak, without: readonly unknown[] = []): Claim[] {
    return this.#filed(peak)
      .filter(({ owner }) => !without.includes(owner))
      .map(({ claim }) => claim);
  }

  rest(peak: ScenePeak): Rest {
    let rest = this.#rests.get(peak);
    if (!rest) this.#rests.set(peak, (rest = restOf(peak, this.on(peak))));
    return rest;
  }

  /** What would be left of each peak if these had made no claims. It holds until the claims change. */
  restsWithout(owners: readonly unknown[]): (peak: ScenePeak) => Rest {
    const touched = new Set(owners.flatMap((owner) => this.#byOwner.get(owner) ?? []).map(({ peak }) => peak));
    const rests = new Map([...touched].map((peak) => [peak, restOf(peak, this.on(peak, owners))]));
    return (peak) => rests.get(peak) ?? this.rest(peak);
  }

  /** How many clear peaks other than this one have at least this area unexplained. */
  unexplainedBeside(peak: ScenePeak, area: number): number {
    const counts = (each: ScenePeak): boolean => !each.doubtful && each.kev > MIN_KEV && !this.rest(each).isExplained;
    this.#unexplained ??= this.scene.peaks
      .filter(counts)
      .map((each) => this.rest(each).area)
      .sort((a, b) => a - b);
    const own = counts(peak) && this.rest(peak).area >= area;
    return this.#unexplained.length - firstAtLeast(this.#unexplained, area) - Number(own);
  }

  #filed(peak: ScenePeak): { owner: unknown; claim: Claim }[] {
    return this.#byPeak.get(peak) ?? [];
  }
}
