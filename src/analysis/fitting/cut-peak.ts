// A range that cuts off a peak's flanks has too small a second moment, and its mean leans away from the deeper cut.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import { erfc } from './error-function.js';

type Pair = [number, number];

export interface WholePeak {
  centre: number;
  sigma: number;
  /** How each of those moves with the mean and with the variance that were measured. */
  slopes: Record<'centre' | 'sigma', Pair>;
  /** The parts of the range's counts that its first and its last channel should hold. */
  ends: Pair;
}

const [MAX_STEPS, STEP, CLOSE] = [40, 1e-4, 1e-8];
/** In standard deviations. A range that ends nearer than this to the centre says too little of the width. */
const MIN_REACH = 0.8;

function sharesOf(xs: readonly number[], centre: number, sigma: number): number[] {
  const above = (x: number): number => erfc((x - centre) / (sigma * Math.SQRT2));
  const counts = xs.map((x) => above(x - 0.5) - above(x + 0.5));
  const total = sumOf(counts);
  return counts.map((count) => count / total);
}

function momentsOf(xs: readonly number[], centre: number, sigma: number): Pair {
  const shares = sharesOf(xs, centre, sigma);
  const mean = dotProduct(shares, xs);
  return [
    mean,
    dotProduct(
      shares,
      xs.map((x) => (x - mean) ** 2),
    ),
  ];
}

/** The Gaussian that has this mean and variance within these channels, by Newton's method. Undefined if there is none. */
export function wholePeakFor(xs: readonly number[], mean: number, variance: number): WholePeak | undefined {
  let [centre, sigma] = [mean, Math.sqrt(variance)];
  for (let step = 0; step < MAX_STEPS && sigma > 0; step++) {
    if (Math.min(centre - at(xs, 0), at(xs, xs.length - 1) - centre) + 0.5 < MIN_REACH * sigma) break;
    const [here, nudge] = [momentsOf(xs, centre, sigma), STEP * sigma];
    const slopesOf = ([first, second]: Pair): Pair => [(first - here[0]) / nudge, (second - here[1]) / nudge];
    const [[a, c], [b, d]] = [
      slopesOf(momentsOf(xs, centre + nudge, sigma)),
      slopesOf(momentsOf(xs, centre, sigma + nudge)),
    ];
    const determinant = a * d - b * c;
    const slopes: WholePeak['slopes'] = {
      centre: [d / determinant, -b / determinant],
      sigma: [-c / determinant, a / determinant],
    };
    const misses = [mean - here[0], variance - here[1]];
    const moves = [dotProduct(slopes.centre, misses), dotProduct(slopes.sigma, misses)] as const;
    [centre, sigma] = [centre + moves[0], sigma + moves[1]];
    if (Math.hypot(...moves) < CLOSE * sigma) {
      const shares = sharesOf(xs, centre, sigma);
      return { centre, sigma, slopes, ends: [at(shares, 0), at(shares, shares.length - 1)] };
    }
  }
  return undefined;
}
