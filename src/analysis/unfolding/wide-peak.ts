// A scintillator's escape peak is so wide that the continuum curves under it, and the Compton edge lies just beside it.
// A straight line between its sides would leave half of it in the continuum, which moves with energy in another way.
import { at } from '../../common/collections.js';
import { solveLinear } from '../calibration/linear-fit.js';

/** No germanium peak is as wide as this. Its peaks have tails, which a Gaussian would miss. */
const MIN_SIGMA_KEV = 6;
const MIN_SIGMA_CHANNELS = 1.5;

export const isWide = (sigmaKev: number, stepKev: number): boolean =>
  sigmaKev > Math.max(MIN_SIGMA_KEV, MIN_SIGMA_CHANNELS * stepKev);

/**
 * The counts of a Gaussian on a parabola, and the variance of their sum if each count has a variance of 1. The centre and
 * the width are in indexes of `counts`. The peak may lie a little off that centre.
 */
export function widePeakIn(
  counts: Float64Array,
  centre: number,
  sigma: number,
): { net: Float64Array; varianceFactor: number } | undefined {
  const rows = Array.from(counts, (_, index) => {
    const x = (index - centre) / sigma;
    const gaussian = Math.exp(-(x ** 2) / 2) / (sigma * Math.sqrt(2 * Math.PI));
    return [gaussian, x * gaussian, 1, x, x ** 2];
  });
  const fit = rows.length > 0 && solveLinear(rows, [...counts]);
  if (!fit) return undefined;
  const net = Float64Array.from(rows, (row) => at(row, 0) * at(fit.values, 0) + at(row, 1) * at(fit.values, 1));
  return { net, varianceFactor: at(at(fit.covariance, 0), 0) };
}
