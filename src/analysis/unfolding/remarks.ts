// What the user is told of an unfolded spectrum.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { formatMeasured } from '../../common/measured.js';
import { energiesOf } from '../../spectra/energy-axis.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Estimate } from '../../spectra/operations/within-polygons.js';
import { totalOf } from '../../spectra/spectrum.js';
import type { ErrorReach } from './area-errors.js';
import type { Chosen } from './choose-response.js';
import type { Misfit } from './misfits.js';
import type { Per } from './response-matrix.js';

/** Up to this share of the counts may lie above the response, or of the gamma rays beyond the lines, before it matters. */
export const NEGLIGIBLE = 0.01;
/** Within this factor of a line's energy, the response is as good as measured. */
const NEAR_A_LINE = 1.05;

const percent = (part: number): string => `${Number((100 * part).toPrecision(2))}%`;

/** For a range of indexes. */
function rangeText({ axes }: Spectrum, { first, last }: ChannelRange): string {
  const axis = at(axes, 0);
  const scale = energiesOf(axis);
  if (!scale) return `channels ${axis.first + first}-${axis.first + last}`;
  const ends = [first - 0.5, last + 0.5].map((edge) => Math.max(0, Math.round(scale.kevAt(axis.first + edge))));
  return `${[...new Set(ends)].join('-')} keV`;
}

/** Counts above the response have a continuum that cannot be taken off. */
export function remarksOnRange(
  { spectrum, response: { known } }: Chosen,
  counts: Float64Array,
  name: string,
): string[] {
  const size = totalOf(counts.map(Math.abs));
  const [below, above] = [
    totalOf(counts.subarray(0, known.first)) / size,
    totalOf(counts.subarray(known.last + 1)) / size,
  ];
  const covered = `The response covers only ${rangeText(spectrum, known)}`;
  if (above > NEGLIGIBLE)
    throw new UserError(
      `${covered}, and ${percent(above)} of the counts of ${name} lie above that. Their continuum would stay in the result: give a larger response, or cut them off with CHANGERANGE`,
    );
  return below > NEGLIGIBLE / 10 || above > 0
    ? [`${covered}. The result is zero elsewhere, where ${percent(below + above)} of the counts lie`]
    : [];
}

export function warningOfMisfits(spectrum: Spectrum, misfits: readonly Misfit[]): string[] {
  const [worst] = misfits;
  if (!worst) return [];
  const cause =
    worst.cause === 'excess'
      ? 'the response takes off more counts than there are'
      : 'the data are sharper than the response';
  const others =
    misfits.length > 1 ? `, and there ${misfits.length > 2 ? 'are other places' : 'is one other place'}` : '';
  return [
    `The refolded result does not describe the data: at ${rangeText(spectrum, worst)} ${cause} (${Math.round(worst.significance)} sigma)${others}`,
  ];
}

export function warningsOfExtrapolation(
  { spectrum, measuredKev }: Chosen,
  values: Float64Array,
  variances: Float64Array,
): string[] {
  const axis = at(spectrum.axes, 0);
  const scale = energiesOf(axis);
  if (!measuredKev || !scale) return [];
  const indexAt = (kev: number): number => Math.max(0, Math.round(scale.coordinateAt(kev)) - axis.first);
  const sides = [
    { side: 'below', kev: measuredKev.low, from: 0, to: indexAt(measuredKev.low / NEAR_A_LINE) },
    { side: 'above', kev: measuredKev.high, from: indexAt(measuredKev.high * NEAR_A_LINE), to: values.length },
  ];
  return sides.flatMap(({ side, kev, from, to }) => {
    const area = totalOf(values.subarray(from, to));
    const share = area / totalOf(values);
    const isClear = area > 3 * Math.sqrt(totalOf(variances.subarray(from, to))) && share > NEGLIGIBLE;
    return isClear
      ? [`The response is extrapolated ${side} ${kev.toFixed(0)} keV, where ${percent(share)} of the result lies`]
      : [];
  });
}

export function remarksOnErrors({ lineCount }: Chosen, reach: ErrorReach | null): string[] {
  if (!reach) return ['The spectrum has no errors, so the result has none'];
  const [least = '', most = ''] = reach.beyond?.map((ratio) => Number(ratio.toPrecision(2))) ?? [];
  const wider = `Errors are right for areas of up to ${reach.channels} channels. For wider areas they come to ${least} to ${most} times the true error, so measure those with areas=`;
  return [
    ...(reach.beyond ? [wider] : []),
    ...(lineCount === 2
      ? ['Errors leave out the uncertainty of the interpolation, which takes three lines to estimate']
      : []),
  ];
}

export function remarkOnArea(spectrum: Spectrum, range: ChannelRange, [area, error]: Estimate): string {
  return `The area of ${rangeText(spectrum, range)} is ${formatMeasured([area, error ?? 0])}`;
}

export function remarkOnScale(per: Per): string {
  if (per === 'peak') return 'The result is the counts in full-energy peaks';
  if (per === 'sum') return 'The result is the gamma rays that the detector recorded, at any energy';
  return `The result is in gamma rays, taking each row of the response to be for ${per} of them`;
}
