// Where a fit or an integral is taken: typed ranges, or else the gates of the box.
import type { FitOptions } from '../../analysis/fitting/peak-options.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import type { Gate } from '../../spectra/operations/slice.js';
import { channelsOf, spanOf } from '../../spectra/spectrum.js';
import { inChannels, type TypedGate } from '../../syntax/gates.js';
import type { Box } from '../boxes/box.js';
import { channelsWithin } from '../boxes/region.js';

export interface Regions {
  regions: ChannelRange[];
  backgroundRegions: ChannelRange[];
}

export function channelsInView(box: Box, spectrum: Spectrum): ChannelRange {
  const [{ low, high }, whole] = [box.shown('x'), channelsOf(at(spectrum.axes, 0))];
  const { first, last } = channelsWithin({ low: box.toOwn(low), high: box.toOwn(high) });
  return { first: Math.max(first, whole.first), last: Math.min(last, whole.last) };
}

export const regionsIn = ({ regions, backgroundRegions = [] }: FitOptions): Regions => ({
  regions: [...regions],
  backgroundRegions: [...backgroundRegions],
});

function sorted(all: readonly Gate[]): Regions {
  const those = (wanted: boolean): ChannelRange[] =>
    all
      .filter(({ background }) => background === wanted)
      .map(({ first, last }) => ({ first, last }))
      .sort((a, b) => a.first - b.first);
  return { regions: those(false), backgroundRegions: those(true) };
}

/**
 * Only gates in view count, so that those left at the last peak do no harm.
 * With no gate, `picked` is taken if it is given. With no peak gate, all that is in view is taken, if that is no more than `widestView` channels.
 */
export function regionsFor(
  { name, spectrum, box }: { name: string; spectrum: Spectrum; box: Box | undefined },
  typed: readonly TypedGate[],
  widestView: number,
  picked?: Regions,
): Regions {
  const given = sorted(inChannels(typed, at(spectrum.axes, 0), name));
  if (given.regions.length > 0) return given;
  if (!box) throw new UserError('Give the range of the peaks, such as 640-688 or 1170-1176keV');
  const [view, window] = [channelsInView(box, spectrum), box.window.item];
  const own = window.type === 'window1d' ? window.gates : [];
  const gated = sorted(own.filter(({ first, last }) => last >= view.first && first <= view.last));
  const backgroundRegions = typed.length > 0 ? given.backgroundRegions : gated.backgroundRegions;
  if (gated.regions.length > 0) return { regions: gated.regions, backgroundRegions };
  if (backgroundRegions.length > 0) throw new UserError('There is only background here: mark the peaks with [ and ]');
  if (picked) return picked;
  if (spanOf(view) > widestView) throw new UserError('Mark a region with [ and ], or zoom in on the peaks');
  return { regions: [view], backgroundRegions };
}
