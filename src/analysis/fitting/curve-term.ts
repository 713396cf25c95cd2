// One term of a user's fitted formula: whether it is a peak, and its integrals.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { scaleIn, scaleOfAxis } from '../../spectra/energy-axis.js';
import type { Axis } from '../../spectra/items.js';
import { formulaModel } from './formula-model.js';
import { parseFormula } from './formula-parser.js';
import { adaptiveRule, type Rule } from './quadrature.js';

/** The points of a spectrum. `unit` is that of x, unless x is the channel. */
export interface Binning {
  channels: readonly number[];
  axis: Axis;
  unit?: string | undefined;
}

export interface FittedCurve {
  formula: string;
  variable: string;
  xs: ArrayLike<number>;
  binning?: Binning | undefined;
  /** A background was fitted apart, so all of the formula may be a peak. */
  isNet: boolean;
  parameters: Readonly<Record<string, Measured>>;
  parameterNames: readonly string[];
  covariance: readonly (readonly number[])[];
}

/** In spans of the data: where a term is looked at to see whether it has died away, as far out as it has values. */
const PROBES = [1000, 100, 10, 3, 1, 0.3, 0];
/** Of its height. */
const DIED_AWAY = 0.01;
/** A range without ends is followed for so many doublings of the data's span. The last may add this part of the area. */
const [DOUBLINGS, LEFT_OVER] = [36, 1e-5];

/** A quantity with its derivatives by the free parameters. */
export interface Sum {
  value: number;
  slopes: number[];
}

/** A part of the formula, as a function of the place: x, or for a spectrum the channel. */
export class Term {
  readonly #valueAt: (place: number, slopes: Float64Array | null) => number;

  constructor(
    readonly text: string,
    private readonly curve: FittedCurve,
  ) {
    const { parameters, parameterNames: free, variable, binning } = curve;
    const scale = binning?.unit ? scaleIn(binning.unit, scaleOfAxis(binning.axis), 'The spectrum') : undefined;
    const [x, value] = [new Float64Array(1), new Float64Array(1)];
    const fitted = Float64Array.from(free, (name) => parameters[name]?.[0] ?? NaN);
    const model = formulaModel(parseFormula(text).right, (name) =>
      name === variable ? x : free.includes(name) ? free.indexOf(name) : [parameters[name]?.[0] ?? NaN],
    );
    this.#valueAt = (place, slopes) => {
      x[0] = scale ? scale.valueAt(place) : place;
      model(fitted, value.fill(0), slopes);
      return at(value, 0);
    };
  }

  readonly valueAt = (place: number): number => this.#valueAt(place, null);

  /** Whether it has its top among the data, and dies away on both sides. */
  isPeak(places: readonly number[]): boolean {
    const sizes = places.map((place) => Math.abs(this.valueAt(place)));
    const height = sizes.reduce((most, each) => Math.max(most, each), 0);
    const span = at(places, places.length - 1) - at(places, 0);
    const diesAway = (end: number, way: number): boolean => {
      // Three places at each distance, as a wave may cross zero at one.
      const far = PROBES.map((spans) =>
        Math.max(...[1, 1.13, 1.37].map((more) => Math.abs(this.valueAt(end + way * more * spans * span)))),
      );
      return (far.find((size) => !Number.isNaN(size)) ?? Infinity) < DIED_AWAY * height;
    };
    const hasTop = height > Math.max(at(sizes, 0), at(sizes, sizes.length - 1));
    return hasTop && diesAway(at(places, 0), -1) && diesAway(at(places, places.length - 1), 1);
  }

  /** Its integral and its first moment about a place. Where it has no finite value, it counts as zero. */
  moments({ places, weights }: Rule, origin: number): [area: Sum, moment: Sum] {
    const count = this.curve.parameterNames.length;
    const slopes = new Float64Array(count);
    const sums: [Sum, Sum] = [0, 1].map(() => ({ value: 0, slopes: new Array<number>(count).fill(0) })) as [Sum, Sum];
    places.forEach((place, node) => {
      const value = this.#valueAt(place, slopes.fill(0));
      if (!Number.isFinite(value)) return;
      sums.forEach((sum, power) => {
        const weight = at(weights, node) * (place - origin) ** power;
        sum.value += weight * value;
        slopes.forEach((slope, index) => {
          if (Number.isFinite(slope)) sum.slopes[index] = at(sum.slopes, index) + weight * slope;
        });
      });
    });
    return sums;
  }
}

/** Edges that lead away from a place, each twice as far off as the last, for as long as they are within a distance. */
function doublings(from: number, first: number, distance: number): number[] {
  const count = Math.max(0, Math.ceil(Math.log2(distance / Math.abs(first))));
  return Array.from({ length: count }, (_, index) => from + first * 2 ** index);
}

/** A formula for a spectrum gives each channel's count, so its area is a sum and not an integral. */
function channelRule(first: number, last: number): Rule {
  const places = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  return { places, weights: places.map(() => 1) };
}

/** Panels end at the data's points, so that no narrow peak among them is missed. */
export function ruleOver(
  term: Term,
  places: readonly number[],
  [from, to]: readonly [number, number],
  isBinned: boolean,
): Rule | undefined {
  if (isBinned) {
    const rule = channelRule(from, to);
    return rule.places.every((place) => Number.isFinite(term.valueAt(place))) ? rule : undefined;
  }
  const [low, high] = [at(places, 0), at(places, places.length - 1)];
  const step = (high - low) / places.length || to - from;
  const inner = [...doublings(low, -step, low - from).reverse(), ...places, ...doublings(high, step, to - high)];
  return adaptiveRule(term.valueAt, [from, ...inner.filter((edge) => edge > from && edge < to), to]);
}

/** For a peak. Undefined if its wings hold no finite area. */
export function ruleOverAll(term: Term, places: readonly number[], isBinned: boolean): Rule | undefined {
  const [first, last] = [at(places, 0), at(places, places.length - 1)];
  const inner = ruleOver(term, places, [first, last], isBinned);
  // Far out, a peak's formula is often infinity times zero.
  const valueAt = (place: number): number => [term.valueAt(place)].find(Number.isFinite) ?? 0;
  const [margin, step] = [isBinned ? 0.5 : 0, (last - first) / places.length];
  const reach = (last - first) * 2 ** DOUBLINGS;
  const height = places.reduce((most, place) => Math.max(most, Math.abs(valueAt(place))), 0);
  const outer = [first - margin, last + margin].map((end, side) => {
    const edges = [end, ...doublings(end, side ? step : -step, reach)];
    const isEndless = Math.abs(valueAt(at(edges, edges.length - 1))) * reach > LEFT_OVER * height * step;
    return isEndless ? undefined : adaptiveRule(valueAt, side ? edges : edges.reverse(), height * step);
  });
  const [below, above] = outer;
  if (!inner || !below || !above) return undefined;
  return {
    places: inner.places.concat(below.places, above.places),
    weights: inner.weights.concat(below.weights, above.weights),
  };
}
