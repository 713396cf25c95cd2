import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { channelsOf, contains } from '../../spectra/spectrum.js';

/** The channels of some regions, in order. */
export interface Points {
  xs: number[];
  observed: number[];
  errors: 'counting' | number[];
}

export const spellRange = ({ first, last }: ChannelRange): string => `${first}-${last}`;

/** Refuses regions that leave the spectrum or share a channel. */
export function checkRegions({ axes }: Spectrum, regions: readonly ChannelRange[]): void {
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

/** Errors of zero are raised to the least of the others, unless `asTheyAre`. */
export function pointsIn(
  { axes, counts, errors }: Spectrum,
  regions: readonly ChannelRange[],
  asTheyAre = false,
): Points {
  if (!errors) {
    throw new UserError('The spectrum has no errors to weigh its channels by: ERRORS name COUNTING gives it some');
  }
  const origin = axes[0]?.first ?? 0;
  const [xs, observed, given]: [number[], number[], number[]] = [[], [], []];
  for (const { first, last } of inOrder(regions)) {
    for (let channel = first; channel <= last; channel++) {
      xs.push(channel);
      observed.push(counts[channel - origin] ?? 0);
      if (errors !== 'counting') given.push(errors[channel - origin] ?? 0);
    }
  }
  if (errors === 'counting') return { xs, observed, errors };
  if (asTheyAre) return { xs, observed, errors: given };
  // An empty channel of a derived spectrum has an error of zero, which would pin the fit to it.
  const least = given.reduce((lowest, error) => (error > 0 ? Math.min(lowest, error) : lowest), Infinity);
  if (least === Infinity) throw new UserError('Every channel in the region has an error of zero');
  return { xs, observed, errors: given.map((error) => error || least) };
}

export function varianceAt({ observed, errors }: Points, point: number): number {
  return errors === 'counting' ? (observed[point] ?? 0) : (errors[point] ?? 0) ** 2;
}
