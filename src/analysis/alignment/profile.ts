// A spectrum as seen through Gaussian filters that a straight background does not pass.
import { at, clamp } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { Spectrum } from '../../spectra/items.js';
import { liveChannels } from '../peaks/channels.js';

/** The channels that can hold peaks. Value n lies at `origin + n * step`, in raw channels. */
export interface Profile {
  values: Float64Array;
  variances: Float64Array;
  origin: number;
  step: number;
}

/** In the filter's standard deviations: how far it reaches, and how much of that must lie within the spectrum. */
export const REACH = { whole: 5, needed: 3 };
const ROUNDS = 8;

/** Each of the spectrum's channels holds `compression` raw ones. */
export function profileOf(spectrum: Spectrum, compression = 1): Profile {
  const { counts, variances, origin, first, last } = liveChannels(spectrum);
  return {
    values: counts.subarray(first, Math.max(first, last + 1)),
    variances: variances.subarray(first, Math.max(first, last + 1)),
    origin: compression * (origin + first) + (compression - 1) / 2,
    step: compression,
  };
}

/** With each two channels added. */
export function halved({ values, variances, origin, step }: Profile): Profile {
  const paired = (all: Float64Array): Float64Array =>
    new Float64Array(all.length >> 1).map((_, index) => at(all, 2 * index) + at(all, 2 * index + 1));
  return { values: paired(values), variances: paired(variances), origin: origin + step / 2, step: 2 * step };
}

/** The derivatives of the smoothed spectrum at one place. */
export interface Bend {
  /** Minus the second. A line of area A and width sigma gives A / (scale^2 + sigma^2)^1.5 at its centre. */
  height: Measured;
  /** The third, which rises through zero at a line's centre, and its own slope. */
  skew: Measured;
  skewSlope: number;
}

/** `scale` is the standard deviation of the smoothing, and must be at least one step. */
export function bendAt({ values, variances, origin, step }: Profile, place: number, scale: number): Bend {
  const [centre, width] = [(place - origin) / step, scale / step];
  let [second, secondVariance, third, thirdVariance, fourth] = [0, 0, 0, 0, 0];
  for (let index = Math.ceil(centre - REACH.whole * width); index <= centre + REACH.whole * width; index++) {
    const inside = clamp(index, 0, values.length - 1);
    const [value, variance] = [values[inside] ?? 0, variances[inside] ?? 0];
    const u = (index - centre) / width;
    const gauss = Math.exp((-u * u) / 2);
    const [even, odd] = [(1 - u * u) * gauss, u * (u * u - 3) * gauss];
    second += even * value;
    secondVariance += even * even * variance;
    third += odd * value;
    thirdVariance += odd * odd * variance;
    fourth += (u * u * (u * u - 6) + 3) * gauss * value;
  }
  return {
    height: [second / scale ** 3, Math.sqrt(secondVariance) / scale ** 3],
    skew: [third / scale ** 4, Math.sqrt(thirdVariance) / scale ** 4],
    skewSlope: fourth / scale ** 5,
  };
}

/** The nearby place at which the smoothed spectrum bends down most. Undefined if there is none within one `scale`. */
export function centreNear(profile: Profile, start: number, scale: number): Measured | undefined {
  let place = start;
  for (let round = 0; round < ROUNDS && Math.abs(place - start) <= scale; round++) {
    const { skew, skewSlope } = bendAt(profile, place, scale);
    if (!(skewSlope > 0)) return undefined;
    const move = -skew[0] / skewSlope;
    place += clamp(move, -scale / 2, scale / 2);
    if (Math.abs(move) < 1e-3 * scale) return [place, skew[1] / skewSlope];
  }
  return undefined;
}
