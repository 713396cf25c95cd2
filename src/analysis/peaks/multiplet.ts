// One fit of some features on a polynomial. Each peak may stray from the learnt shape by as much as that is uncertain,
// so the errors and the tests of significance allow for it.
import { at, clamp } from '../../common/collections.js';
import { dispersionOf, withPriors } from '../fitting/likelihood.js';
import { minimise, type Model, type Solution } from '../fitting/minimise.js';
import { continuumTerms } from './continuum.js';
import { addFeature, AREA, type Feature, FIRST_SHARE, POSITION, STEP, TAIL_LENGTHS, WIDTH } from './feature.js';
import { shareSpread } from './shape.js';
import type { Window } from './window.js';

export interface Multiplet {
  window: Window;
  features: Feature[];
  /** The polynomial's coefficients. */
  continuum: number[];
  /** For each feature, the number of each of its parameters among the fit's, or -1 for one that is held. */
  numbers: number[][];
  cost: number;
  /** How many times the variance that is left exceeds what chance could explain. At least 1. */
  dispersion: number;
  problem: Parameters<typeof minimise>[0];
  solution: Solution;
}

/** A parameter is held if its spread moves the fit by fewer standard deviations than this. */
const MIN_EFFECT = 0.8;
/** Only this many peaks of a fit, the largest, have tails of their own. More would add little but time. */
const MAX_STRAYING = 2;
/** Broadening is seldom Gaussian. */
const BROAD_DOUBT = 5;
const [OWN_TAIL_SPREAD, OWN_WIDTH_SPREAD] = [0.4, 0.1];
/** The lengths that a peak with tails of its own may mix. */
const OWN_TAILS = [0.3, 0.6, 1.1];
export const [MIN_FWHM, MAX_BROADENING] = [0.9, 8];

class Layout {
  readonly start: number[] = [];
  readonly low: number[] = [];
  readonly high: number[] = [];
  readonly priors: { number: number; mean: number; spread: number }[] = [];

  free(start: number, low = -Infinity, high = Infinity): number {
    this.low.push(low);
    this.high.push(high);
    return this.start.push(clamp(start, low, high)) - 1;
  }

  near(start: number, mean: number, spread: number, low = mean - 1): number {
    this.priors.push({ number: this.start.length, mean, spread });
    return this.free(start, low, mean + 1);
  }

  /** Gives the feature as it is with no straying, and the numbers of its parameters. */
  add(
    feature: Feature,
    { shape, first, last, bin, noise }: Window,
    learning: boolean,
    mayStray: boolean,
  ): [Feature, number[]] {
    const { kind, position, area, fwhm, twin, ownTails } = feature;
    const [usualFwhm, usualShares] = [shape.fwhmAt(position), shape.sharesAt(position)];
    const strength = area / Math.sqrt((2 * fwhm * noise) / bin + 0.1 * Math.abs(area) + 1);
    const numbers = [
      this.free(area, kind === 'edge' ? -Infinity : 0),
      this.free(position, Math.max(first, position - 1.5 * fwhm), Math.min(last, position + 1.5 * fwhm)),
    ];
    if (kind === 'line') {
      const spread = ownTails ? OWN_WIDTH_SPREAD : shape.widthSpreadAt(position);
      const matters = strength * spread > MIN_EFFECT;
      numbers.push(matters ? this.near(Math.log(fwhm), Math.log(usualFwhm), spread) : -1);
    } else {
      const narrowest = learning ? Math.max(MIN_FWHM, usualFwhm / 3) : usualFwhm;
      numbers.push(this.free(Math.log(fwhm), Math.log(narrowest), Math.log(usualFwhm * MAX_BROADENING)));
    }
    usualShares.forEach((share, index) => {
      if (ownTails && OWN_TAILS.includes(Math.abs(TAIL_LENGTHS[index] ?? 0))) {
        return void numbers.push(this.near(feature.shares[index] ?? 0, share, OWN_TAIL_SPREAD, 0));
      }
      const spread = shareSpread(usualShares, index) * shape.doubt * (kind === 'broad' && !learning ? BROAD_DOUBT : 1);
      const matters = mayStray && kind !== 'edge' && strength * spread * (index === STEP ? 2 : 1) > MIN_EFFECT;
      numbers.push(matters ? this.near(feature.shares[index] ?? 0, share, spread) : -1);
    });
    return [{ kind, position, area, fwhm: usualFwhm, shares: usualShares, twin, ownTails }, numbers];
  }
}

function featureAt(usual: Feature, numbers: readonly number[], parameters: ArrayLike<number>): Feature {
  const valueOf = (index: number, held: number): number => {
    const number = numbers[index] ?? -1;
    return number < 0 ? held : (parameters[number] ?? 0);
  };
  return {
    kind: usual.kind,
    position: valueOf(POSITION, 0),
    area: valueOf(AREA, 0),
    fwhm: Math.exp(valueOf(WIDTH, Math.log(usual.fwhm))),
    shares: usual.shares.map((share, index) => valueOf(FIRST_SHARE + index, share)),
    twin: usual.twin,
    ownTails: usual.ownTails,
  };
}

function modelOf(window: Window, terms: number, laid: [Feature, number[]][], { priors, start }: Layout): Model {
  const { points: length, scales, fixed } = window;
  const rows = length + priors.length;
  const curves = continuumTerms(terms, length);
  const columns = laid.map(([, numbers]) => numbers.map((number) => (number < 0 ? -1 : number * rows)));
  return (parameters, values, slopes) => {
    for (let point = 0; point < length; point++) {
      let sum = fixed[point] ?? 0;
      for (let term = 0; term < terms; term++) {
        const value = curves[term * length + point] ?? 0;
        sum += (parameters[term] ?? 0) * value;
        if (slopes) slopes[term * rows + point] = value;
      }
      values[point] = sum;
    }
    laid.forEach(([usual, numbers], index) => {
      addFeature(featureAt(usual, numbers, parameters), window, values, slopes, columns[index]);
    });
    for (let point = 0; point < length; point++) {
      const scale = scales[point] ?? 1;
      values[point] = (values[point] ?? 0) * scale;
      if (!slopes || scale === 1) continue;
      for (let entry = point; entry < start.length * rows; entry += rows) slopes[entry] = (slopes[entry] ?? 0) * scale;
    }
    priors.forEach(({ number, mean, spread }, index) => {
      values[length + index] = ((parameters[number] ?? 0) - mean) / spread;
      if (slopes) slopes[number * rows + length + index] = 1 / spread;
    });
  };
}

/** `continuum` is the first guess, and sets the degree. While `learning`, a free width may be less than the shape's. */
export function fitMultiplet(
  window: Window,
  guesses: readonly Feature[],
  continuum: readonly number[],
  learning = false,
): Multiplet {
  const layout = new Layout();
  for (const coefficient of continuum) layout.free(coefficient, window.poisson ? 0 : -Infinity);
  const largest = guesses.toSorted((a, b) => b.area - a.area).slice(0, MAX_STRAYING);
  const laid = guesses.map((feature) => layout.add(feature, window, learning, largest.includes(feature)));
  const { start, low, high, priors } = layout;
  const problem: Multiplet['problem'] = {
    ...withPriors({ observed: window.observed, errors: 'counting', noise: window.pointNoise }, priors.length),
    model: modelOf(window, continuum.length, laid, layout),
    start,
    low,
    high,
    spreads: start.map((_, number) => at(high, number) - at(low, number)),
  };
  const solution = minimise(problem, { tolerance: 0.3, mostSteps: 12, firstDamping: 1e-3 });
  const parameters = solution.parameters.map(([value]) => value);
  return {
    window,
    features: laid.map(([usual, numbers]) => featureAt(usual, numbers, parameters)),
    continuum: parameters.slice(0, continuum.length),
    numbers: laid.map(([, numbers]) => numbers),
    cost: solution.cost,
    dispersion: dispersionOf(solution),
    problem,
    solution,
  };
}
