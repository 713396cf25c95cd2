// The areas of lines of known shape in a gate, which may hold only a few counts. There the errors of the channels follow
// their counts, so a fit with them favours those that fell low, and shrinks both an area and its error.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { solveLinear } from '../calibration/linear-fit.js';
import { fractionIn, type Line } from '../gates/line.js';

const PASSES = 4;
/** A channel where nothing is expected must not outweigh all the others. */
const MIN_VARIANCE = 0.3;

/** For counts less a background. The variance of a channel is what the fit expects there, and what was taken off it. */
export function netAreas(
  { counts, errors, axes }: Spectrum,
  { first, last }: ChannelRange,
  lines: readonly Omit<Line, 'area'>[],
): { areas: Measured[]; chi2: number; dof: number } | undefined {
  if (!errors || errors === 'counting') return undefined;
  const points = Array.from({ length: last - first + 1 }, (_, step) => {
    const [channel, index] = [first + step, first + step - at(axes, 0).first];
    const row = [...lines.map((line) => fractionIn(line, { first: channel, last: channel })), 1, step];
    return {
      row,
      count: at(counts, index),
      takenOff: at(errors, index) ** 2 - at(counts, index),
      expected: at(counts, index),
    };
  });
  const errorOf = ({ expected, takenOff }: (typeof points)[number]): number =>
    Math.sqrt(Math.max(MIN_VARIANCE, expected + takenOff));
  let areas: Measured[] = [];
  for (let pass = 0; pass < PASSES; pass++) {
    const fit = solveLinear(
      points.map((point) => point.row.map((entry) => entry / errorOf(point))),
      points.map((point) => point.count / errorOf(point)),
    );
    if (!fit) return undefined;
    for (const point of points) point.expected = dotProduct(point.row, fit.values);
    areas = lines.map((_, line) => [at(fit.values, line), Math.sqrt(at(at(fit.covariance, line), line))]);
  }
  const chi2 = sumOf(points.map((point) => ((point.count - point.expected) / errorOf(point)) ** 2));
  return { areas, chi2, dof: Math.max(1, points.length - lines.length - 2) };
}
