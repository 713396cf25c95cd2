export interface Observations {
  observed: ArrayLike<number>;
  /** Standard errors above zero, or `counting` for the Poisson likelihood. Null weighs all points alike. */
  errors: 'counting' | ArrayLike<number> | null;
}

/** Below this mean a count's variance is held steady, so that a model may touch zero where there are no counts. */
const MIN_VARIANCE = 0.01;

/** Twice the negative log-likelihood, from that of a perfect fit: chi-squared, or the Poisson deviance. */
export function costOf({ observed, errors }: Observations, values: Float64Array): number {
  let cost = 0;
  for (let point = 0; point < values.length; point++) {
    const seen = observed[point] ?? 0;
    const mean = values[point] ?? 0;
    if (errors === 'counting') cost += deviance(seen, mean);
    else cost += ((seen - mean) / (errors?.[point] ?? 1)) ** 2;
  }
  return cost;
}

function deviance(seen: number, mean: number): number {
  if (mean < MIN_VARIANCE) {
    return deviance(seen, MIN_VARIANCE) + ((seen - mean) ** 2 - (seen - MIN_VARIANCE) ** 2) / MIN_VARIANCE;
  }
  return 2 * (mean - seen + (seen > 0 ? seen * Math.log(seen / mean) : 0));
}

/** The inverse of a point's standard error, given the model's value there. */
export function weightAt({ errors }: Observations, point: number, mean: number): number {
  return 1 / (errors === 'counting' ? Math.sqrt(Math.max(mean, MIN_VARIANCE)) : (errors?.[point] ?? 1));
}

/** In standard deviations. Counts take a variance of max(fit, 1), as in gf3, so that the two chi-squareds compare. */
export function residualAt(data: Observations, point: number, mean: number): number {
  return ((data.observed[point] ?? 0) - mean) * weightAt(data, point, Math.max(mean, 1));
}
