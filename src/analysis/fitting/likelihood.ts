/** At each point, the variance is the floor plus the gain times the expected value. Counts have 0 and 1. */
export interface Noise {
  floors: ArrayLike<number>;
  gains: ArrayLike<number>;
}

export interface Observations {
  observed: ArrayLike<number>;
  /** Standard errors above zero, or `counting` for the Poisson likelihood. Null weighs all points alike. */
  errors: 'counting' | ArrayLike<number> | null;
  /** Weighs the points in place of `errors`. Errors that were worked out from the values would favour the low ones. */
  noise?: Noise | undefined;
}

/** Below this mean a count's variance is held steady, so that a model may touch zero where there are no counts. */
const MIN_VARIANCE = 0.01;

const leastVariance = (floor: number, gain: number): number => Math.max(floor / 4, MIN_VARIANCE * gain * gain);

/** Twice the negative log-likelihood, from that of a perfect fit: chi-squared, or the Poisson deviance. */
export function costOf({ observed, errors, noise }: Observations, values: Float64Array): number {
  let cost = 0;
  for (let point = 0; point < values.length; point++) {
    const seen = observed[point] ?? 0;
    const mean = values[point] ?? 0;
    if (noise) cost += quasiDeviance(seen, mean, noise.floors[point] ?? 0, noise.gains[point] ?? 0);
    else if (errors === 'counting') cost += deviance(seen, mean, MIN_VARIANCE);
    else cost += ((seen - mean) / (errors?.[point] ?? 1)) ** 2;
  }
  return cost;
}

function deviance(seen: number, mean: number, least: number): number {
  if (mean < least) return deviance(seen, least, least) + ((seen - mean) ** 2 - (seen - least) ** 2) / least;
  if (seen >= least) return 2 * (mean - seen + seen * Math.log(seen / mean));
  return 2 * (mean - least + seen * Math.log(least / mean)) + (seen - least) ** 2 / least;
}

/** Wedderburn's quasi-likelihood. For this kind of variance it is the deviance of counts that are scaled and shifted. */
function quasiDeviance(seen: number, mean: number, floor: number, gain: number): number {
  const least = leastVariance(floor, gain);
  const variance = floor + gain * mean;
  const change = (gain * (seen - mean)) / variance;
  // The logarithm would lose its digits here, so its series is used.
  if (variance >= least && Math.abs(change) < 1e-4) return ((seen - mean) ** 2 / variance) * (1 - change / 3);
  return deviance(floor + gain * seen, variance, least) / (gain * gain);
}

/** The inverse of a point's standard error, given the model's value there. A count has a variance of at least `least`. */
export function weightAt({ errors, noise }: Observations, point: number, mean: number, least = MIN_VARIANCE): number {
  if (!noise) return 1 / (errors === 'counting' ? Math.sqrt(Math.max(mean, least)) : (errors?.[point] ?? 1));
  const floor = noise.floors[point] ?? 0;
  const gain = noise.gains[point] ?? 0;
  return 1 / Math.sqrt(Math.max(floor + gain * mean, floor / 4, least * gain * gain));
}

/** In standard deviations. Counts take a variance of max(fit, 1), as in gf3, so that the two chi-squareds compare. */
export function residualAt(data: Observations, point: number, mean: number): number {
  return ((data.observed[point] ?? 0) - mean) * weightAt(data, point, mean, 1);
}

/** The same data with more points, which each expect zero with an error of 1. They stand for what is known beforehand. */
export function withPriors(data: Observations & { observed: number[] }, priors: number): Observations {
  if (priors === 0) return data;
  const { observed, errors, noise } = data;
  const [floors, gains] = [
    new Array<number>(observed.length + priors).fill(1),
    new Array<number>(observed.length + priors).fill(0),
  ];
  for (let point = 0; point < observed.length; point++) {
    floors[point] = noise ? (noise.floors[point] ?? 0) : errors === 'counting' ? 0 : (errors?.[point] ?? 1) ** 2;
    gains[point] = noise ? (noise.gains[point] ?? 0) : Number(errors === 'counting');
  }
  return { observed: observed.concat(new Array<number>(priors).fill(0)), errors: 'counting', noise: { floors, gains } };
}

/** By how many standard deviations chi-squared is too high, by Wilson and Hilferty's cube root. */
export function excessOf(chi2: number, dof: number): number {
  const variance = 2 / (9 * dof);
  return dof > 0 ? (Math.cbrt(chi2 / dof) - 1 + variance) / Math.sqrt(variance) : 0;
}

/** Chance does this to one good fit in about 4000. */
export const isPoor = ({ chi2, dof }: { chi2: number; dof: number }): boolean => excessOf(chi2, dof) > 3.5;

/** What the variances of a fit's results are multiplied by, to cover its misfit. */
export const misfitOf = (fit: { chi2: number; dof: number }): number => (isPoor(fit) ? fit.chi2 / fit.dof : 1);

/** How many times the variance that a fit leaves exceeds what chance could explain. At least 1. */
export function dispersionOf({ cost, dof }: { cost: number; dof: number }): number {
  return Math.max(1, cost / Math.max(1, dof) - 2 * Math.sqrt(2 / Math.max(1, dof)));
}
