// Where INTEGRATE takes its background when it is given no regions: clear of the peak, its tails and its neighbours.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { channelsOf, contains, excerptOf, spanOf, totalOf } from '../../spectra/spectrum.js';
import { liveChannels } from '../peaks/channels.js';
import { findSeeds, type Seed } from '../peaks/seeds.js';
import { runsOf, spellRange } from './points.js';
import { separateBackground } from './separate-background.js';

/** In FWHM from a peak. The first is clear of any Gaussian, and the others are tried for as long as a tail shows. */
const CLEARANCES = [2, 3, 4.5, 7];
/** In standard deviations: how much lower the background must come out further off. */
const TAIL_SHOWS = 1.5;
/** Of the area. A background that falls by more than this further off is curved, and was better judged near by. */
const MAX_TAIL_PART = 0.1;
const [MIN_CHANNELS, MAX_CHANNELS] = [4, 100];
const MAX_REACH = 2000;

/** Narrow bumps about both ends of the region. Their positions are channel numbers. */
function peaksNear(spectrum: Spectrum, region: ChannelRange, reach: number): Seed[] {
  const ends =
    spanOf(region) > 2 * reach ? [region.first, region.last].map((end) => ({ first: end, last: end })) : [region];
  return ends.flatMap((range) => {
    const channels = liveChannels(excerptOf(spectrum, range, reach));
    return findSeeds({ ...channels, first: 0, last: channels.counts.length - 1 }, 3)
      .filter(({ standsOut }) => standsOut)
      .map((seed) => ({ ...seed, position: channels.origin + seed.position, area: seed.area * channels.unit }));
  });
}

/** None if the region reaches an end of the spectrum, since a line cannot be carried across from one side. */
export function clearRegions(spectrum: Spectrum, region: ChannelRange): ChannelRange[] {
  const [whole, span] = [channelsOf(at(spectrum.axes, 0)), spanOf(region)];
  if (region.first === whole.first || region.last === whole.last) return [];
  const reach = Math.min(MAX_REACH, 8 * span + 50);
  const all = peaksNear(spectrum, region, reach);
  const own = all.find(({ position, fwhm }) => contains(region, Math.round(position)) && fwhm < 3 * span);
  // A peak that is too weak to show its width is taken to fill the middle of the region.
  const width = own?.fwhm ?? Math.min(span / 4, MAX_CHANNELS);
  const peaks = all.filter(({ fwhm }) => fwhm <= (own ? 2.5 * width : span));
  const wanted = Math.min(MAX_CHANNELS, Math.max(MIN_CHANNELS, Math.round(Math.min(span / 2, 4 * width))));

  const regionsAt = (clearance: number): ChannelRange[] | undefined => {
    const isClear = (channel: number): boolean =>
      peaks.every((peak) => {
        const widths = own && peak.area > own.area / 4 ? clearance : at(CLEARANCES, 0);
        return Math.abs(channel - peak.position) > widths * peak.fwhm + 1;
      });
    const sides = [-1, 1].map((way) => {
      const [end, clear]: [number, number[]] = [way < 0 ? region.first : region.last, []];
      // Near an end of the spectrum there may be no room for the gap.
      const gap = Math.min(Math.ceil(width), Math.abs((way < 0 ? whole.first : whole.last) - end) - MIN_CHANNELS);
      for (let away = Math.max(0, gap) + 1; away < reach / 2 && clear.length < wanted; away++) {
        if (contains(whole, end + way * away) && isClear(end + way * away)) clear.push(end + way * away);
      }
      return clear.sort((a, b) => a - b);
    });
    return sides.every(({ length }) => length > 0) ? runsOf(sides.flat()) : undefined;
  };
  const sumUnder = (regions: ChannelRange[]): [number, number] => {
    const { under, errors } = separateBackground(spectrum, 'linear', [region], regions);
    return [totalOf(under), Math.hypot(...errors.map(totalOf))];
  };

  let best = regionsAt(at(CLEARANCES, 0));
  if (!best) {
    throw new UserError(
      `Peaks leave no clear background beside ${spellRange(region)}: give bg: regions or background=none, or use FIT`,
    );
  }
  for (const clearance of own ? CLEARANCES.slice(1) : []) {
    const further = regionsAt(clearance);
    if (!further) break;
    const [[near, nearError], [far, farError]] = [sumUnder(best), sumUnder(further)];
    const isTail =
      near - far > TAIL_SHOWS * Math.hypot(nearError, farError) && near - far < MAX_TAIL_PART * (own?.area ?? 0);
    if (isTail) best = further;
  }
  return best;
}
