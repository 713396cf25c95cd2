import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { errorAt } from '../../spectra/contents.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { checkIndependent } from '../../spectra/operations/dependent-errors.js';
import { channelsOf, contains } from '../../spectra/spectrum.js';
import type { Observations } from './likelihood.js';
import { noiseIn } from './noise.js';
import type { Grid } from './peak-shape.js';

/** The channels of some regions, in order. */
export interface Points extends Observations {
  xs: number[];
  grids: Grid[];
  observed: number[];
  /** Those of the spectrum, or estimates if it has none. They are right for sums, and `noise` is right for fits. */
  errors: 'counting' | number[];
}

export const spellRange = ({ first, last }: ChannelRange): string => `${first}-${last}`;

/** Refuses a spectrum that cannot be measured, and regions that leave it or share a channel. */
export function checkRegions(spectrum: Spectrum, regions: readonly ChannelRange[]): void {
  const { axes } = spectrum;
  checkIndependent(spectrum);
  if (axes.length !== 1) throw new UserError(`The spectrum has ${axes.length} dimensions: SLICE it down to one`);
  const whole = channelsOf(at(axes, 0));
  let before: ChannelRange | undefined;
  for (const region of inOrder(regions)) {
    const { first, last } = region;
    if (!(Number.isInteger(first) && Number.isInteger(last) && first <= last)) {
      throw new UserError(`${spellRange(region)} is not a range of whole channels`);
    }
    if (!contains(whole, first) || !contains(whole, last)) {
      throw new UserError(`The region ${spellRange(region)} is not within the channels ${spellRange(whole)}`);
    }
    if (before && first <= before.last) {
      throw new UserError(`The regions ${spellRange(before)} and ${spellRange(region)} overlap`);
    }
    before = region;
  }
}

export function inOrder<Range extends ChannelRange>(regions: readonly Range[]): Range[] {
  return regions.toSorted((a, b) => a.first - b.first);
}

export function pointsIn(spectrum: Spectrum, regions: readonly ChannelRange[]): Points {
  const { axes, counts, errors } = spectrum;
  const origin = axes[0]?.first ?? 0;
  const [xs, observed, own, floors, gains]: [number[], number[], number[], number[], number[]] = [[], [], [], [], []];
  const grids = inOrder(regions).map(({ first, last }) => {
    const noise = errors === 'counting' ? null : noiseIn(spectrum, { first: first - origin, last: last - origin });
    for (let channel = first; channel <= last; channel++) {
      const value = counts[channel - origin] ?? 0;
      xs.push(channel);
      observed.push(value);
      if (!noise) continue;
      const [floor, gain] = [at(noise.floors, channel - first), at(noise.gains, channel - first)];
      floors.push(floor);
      gains.push(gain);
      own.push(errors ? errorAt(spectrum, channel - origin) : Math.sqrt(Math.max(0, floor + gain * value)));
    }
    return { first, points: last - first + 1, bin: 1 };
  });
  if (errors === 'counting') return { xs, grids, observed, errors, noise: undefined };
  return { xs, grids, observed, errors: own, noise: { floors, gains } };
}

export function varianceAt({ observed, errors }: Points, point: number): number {
  return errors === 'counting' ? (observed[point] ?? 0) : (errors[point] ?? 0) ** 2;
}

/** Channels that rise, as the fewest ranges. */
export function runsOf(channels: readonly number[]): ChannelRange[] {
  const firsts = channels.filter((channel, index) => channels[index - 1] !== channel - 1);
  const lasts = channels.filter((channel, index) => channels[index + 1] !== channel + 1);
  return firsts.map((first, run) => ({ first, last: at(lasts, run) }));
}
