// The lines of a spectrum, each at its own width. PEAKFIND learns one trend of widths, which moving and stopped lines
// do not share, and its fits cost too much for every detector of every run.
import { at, firstAtLeast, sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { normalDensity } from '../fitting/normal-density.js';
import { bendAt, centreNear, halved, type Profile, REACH } from './profile.js';

/** A line, or a blend that looks like one. */
export interface Bump {
  place: Measured;
  sigma: number;
  /** The width of the filter that found it. */
  scale: number;
  /** How far a neighbour or a tail seems to pull it: its move under a wider filter, beyond what noise explains. */
  lean: number;
  area: number;
  significance: number;
  /** How many that are about as strong, or stronger, the spectrum has in each unit of place around it. */
  crowding: number;
}

type Found = Omit<Bump, 'crowding'>;

const MIN_SIGNIFICANCE = 4.2;
const SCALE_STEP = Math.SQRT2;
/** The widest filter, as a part of the spectrum. */
const WIDEST = 1 / 20;
/** In channels. Anything narrower is an overflow or a stuck bit, which does not follow the gain. */
const LEAST_SIGMA = 0.35;
/** A bump is a line of its own only if narrower lines give less than this part of its height. */
const EXPLAINED = 0.3;
/** Crowding is counted within this part of the place to each side, or within so many widths. */
const AROUND = { part: 0.2, sigmas: 15 };
const ALIKE = 1.5;
const MAX_BUMPS = 400;

/** The places at which a filter's output is a significant maximum. */
function maximaOf({ values, variances, origin, step }: Profile, scale: number): number[] {
  const width = scale / step;
  const [reach, margin] = [Math.ceil(REACH.whole * width), Math.ceil(REACH.needed * width)];
  const weights = new Float64Array(2 * reach + 1).map((_, tap) => {
    const u = (tap - reach) / width;
    return (1 - u * u) * Math.exp((-u * u) / 2);
  });
  const places: number[] = [];
  let [twoBack, oneBack, wasSignificant] = [Infinity, Infinity, false];
  for (let centre = margin; centre < values.length - margin; centre++) {
    let [sum, variance] = [0, 0];
    for (let tap = 0; tap < weights.length; tap++) {
      const [index, weight] = [Math.max(0, Math.min(values.length - 1, centre + tap - reach)), weights[tap] ?? 0];
      sum += weight * (values[index] ?? 0);
      variance += weight * weight * (variances[index] ?? 0);
    }
    if (wasSignificant && oneBack > twoBack && oneBack >= sum) places.push(origin + (centre - 1) * step);
    [twoBack, oneBack, wasSignificant] = [oneBack, sum, sum > 0.9 * MIN_SIGNIFICANCE * Math.sqrt(variance)];
  }
  return places;
}

/** A line's standard deviation, from how its height falls as the filter widens. Infinite if it does not fall. */
export function sigmaAt(profile: Profile, place: number, scale: number): number {
  const [narrow, wide] = [scale, SCALE_STEP * scale].map((each) => bendAt(profile, place, each).height[0]);
  const ratio = (Math.max(0, wide ?? 0) / (narrow ?? 0)) ** (2 / 3);
  return ratio < 1 ? scale * Math.sqrt(Math.max(0, (ratio * SCALE_STEP ** 2 - 1) / (1 - ratio))) : Infinity;
}

function heightOf({ place, sigma, area }: Found, where: number, scale: number): number {
  const width = Math.hypot(sigma, scale);
  const u = (where - place[0]) / width;
  return (area / width ** 3) * Math.max(0.5, 1 - u * u) * Math.exp((-u * u) / 2);
}

function bumpNear(profile: Profile, start: number, scale: number, narrower: readonly Found[]): Found | undefined {
  const place = centreNear(profile, start, scale);
  if (!place) return undefined;
  const [height, error] = bendAt(profile, place[0], scale).height;
  if (!(height > MIN_SIGNIFICANCE * error && error > 0)) return undefined;
  if (sumOf(narrower.map((other) => heightOf(other, place[0], scale))) > EXPLAINED * height) return undefined;
  const sigma = sigmaAt(profile, place[0], scale);
  // A line that is wider than the filter is left to a later one.
  if (sigma > scale) return undefined;
  const width = Math.hypot(sigma, scale);
  // A line curves up on both sides, and an edge on only one.
  const sides = [-1, 1].map((side) => bendAt(profile, place[0] + side * Math.sqrt(3) * width, scale).height[0]);
  if (Math.max(...sides) > error - 0.1 * height) return undefined;
  const wider = centreNear(profile, place[0], SCALE_STEP * scale)?.[0] ?? place[0] + scale / 2;
  const lean = Math.max(0, Math.abs(wider - place[0]) - 2 * place[1]);
  return { place, sigma, scale, lean, area: height * width ** 3, significance: height / error };
}

/** In order of place. */
export function bumpsIn(whole: Profile): Bump[] {
  let [profile, found]: [Profile, Found[]] = [whole, []];
  for (let scale = 1.2 * whole.step; scale < WIDEST * whole.values.length * whole.step; scale *= SCALE_STEP) {
    if (scale > 4 * profile.step) profile = halved(profile);
    const added = maximaOf(profile, scale).flatMap((start) => bumpNear(profile, start, scale, found) ?? []);
    found = [...found, ...added].sort((a, b) => b.significance - a.significance).slice(0, MAX_BUMPS);
  }
  const lines = found
    // Noise can make a weak line seem very narrow.
    .filter(({ sigma, significance }) => sigma > LEAST_SIGMA * whole.step || significance < 2 * MIN_SIGNIFICANCE)
    .map((line) => ({ ...line, sigma: Math.max(line.sigma, line.scale / 2) }));
  return lines
    .sort((a, b) => a.place[0] - b.place[0])
    .map((line) => {
      const reach = Math.max(AROUND.part * Math.abs(line.place[0]), AROUND.sigmas * line.sigma);
      const alike = lines.filter(
        ({ place, significance }) =>
          Math.abs(place[0] - line.place[0]) < reach && ALIKE * significance >= line.significance,
      );
      return { ...line, crowding: alike.length / (2 * reach) };
    });
}

/** The strongest first. */
export const strongestOf = (bumps: readonly Bump[], count: number): Bump[] =>
  bumps.toSorted((a, b) => b.significance - a.significance).slice(0, count);

export interface Sighted {
  bump: Bump | undefined;
  /** How much likelier the spectrum is here if the line is in it, than if it is not. */
  odds: number;
}

/** A line may be too weak to show, or be hidden by another. */
const CHANCE_SEEN = 0.7;
const MAX_PULL = 3.5;

/** Bumps among which lines are looked for. */
export class BumpList {
  readonly bumps: Bump[];
  readonly #places: number[];

  constructor(bumps: readonly Bump[]) {
    this.bumps = bumps.toSorted((a, b) => a.place[0] - b.place[0]);
    this.#places = this.bumps.map(({ place }) => place[0]);
  }

  between(low: number, high: number): Bump[] {
    return this.bumps.slice(firstAtLeast(this.#places, low), firstAtLeast(this.#places, high));
  }

  /** The bump at a place that was foretold. `errorOf` says how far from there each could well be. */
  sight(place: number, errorOf: (bump: Bump) => number): Sighted {
    const next = firstAtLeast(this.#places, place);
    let best: Sighted = { bump: undefined, odds: 1 - CHANCE_SEEN };
    for (let index = Math.max(0, next - 2); index < Math.min(this.bumps.length, next + 2); index++) {
      const bump = at(this.bumps, index);
      const [miss, error] = [bump.place[0] - place, errorOf(bump)];
      if (!(Math.abs(miss) < MAX_PULL * error)) continue;
      const odds = 1 - CHANCE_SEEN + (CHANCE_SEEN * normalDensity(miss, error)) / bump.crowding;
      if (odds > best.odds) best = { bump, odds };
    }
    return best;
  }
}
