// Between a calibrated axis and counts in even steps of energy.
import { at, partialSums } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { energiesOf, type EnergyScale } from '../../spectra/energy-axis.js';
import type { Axis } from '../../spectra/items.js';
import type { SingleLine } from './line-parts.js';
import { countsBelow } from './profile.js';

/** `why` ends the complaint about an axis with no such scale. */
export function energyScaleOf(axis: Axis, name: string, why: string): EnergyScale {
  const scale = energiesOf(axis);
  if (scale) return scale;
  throw new UserError(`${name} has no usable energy calibration, ${why}`);
}

export const edgesOf = ({ first, length }: Axis, { kevAt }: EnergyScale): Float64Array =>
  Float64Array.from({ length: length + 1 }, (_, index) => kevAt(first + index - 0.5));

/** The steps are the channels about `kev` themselves, so that the peak there is not blurred. */
export function inEvenSteps(
  axis: Axis,
  scale: EnergyScale,
  kev: number,
  counts: ArrayLike<number>,
  variances: ArrayLike<number> | null,
): Pick<SingleLine, 'startKev' | 'stepKev' | 'counts' | 'variances'> {
  const channel = Math.round(scale.coordinateAt(kev));
  const [anchor, low, high] = [channel, axis.first, axis.first + axis.length].map((each) =>
    scale.kevAt(each - 0.5),
  ) as [number, number, number];
  const stepKev = scale.kevAt(channel + 0.5) - anchor;
  const startKev = anchor - stepKev * Math.ceil((anchor - low) / stepKev - 1e-6);
  const length = Math.ceil((high - startKev) / stepKev - 1e-6);
  const places = Float64Array.from({ length: length + 1 }, (_, step) => scale.coordinateAt(startKev + step * stepKev));
  const shared = (values: ArrayLike<number>): Float64Array => {
    const byChannel = { startKev: axis.first - 0.5, stepKev: 1, sums: partialSums(values) };
    return places
      .subarray(1)
      .map((place, step) => countsBelow(byChannel, place) - countsBelow(byChannel, at(places, step)));
  };
  return {
    startKev,
    stepKev,
    counts: shared(counts),
    variances: variances && shared(variances).map((each) => Math.max(0, each)),
  };
}
