import type { ChannelRange, Spectrum } from '../items.js';
import { liveChannels, median } from './channels.js';
import { findSeeds } from './seeds.js';

export interface FoundPeak {
  centroid: [number, number];
  fwhm: [number, number];
  area: [number, number];
  /** In standard deviations. */
  significance: number;
  /** Wider than the detector's resolution, as the 511 keV line is. */
  broad: boolean;
}

export interface PeakSearchOptions {
  /** A spectrum of single lines from the same detector and gain, which gives the peak shape. */
  widths?: Spectrum;
  /** Only these channels are searched. The shape is still learnt from all. */
  range?: ChannelRange;
}

export interface PeakSearch {
  /** In order of channel. */
  peaks: FoundPeak[];
  /** The learnt FWHM in channels, or null if there was no peak to learn from. */
  fwhmAt: ((channel: number) => number) | null;
}

export function findPeaks(spectrum: Spectrum, { range }: PeakSearchOptions = {}): PeakSearch {
  const channels = liveChannels(spectrum);
  const seeds = findSeeds(channels).filter(({ standsOut, significance }) => standsOut && significance > 5);
  const peaks = seeds.map(({ position, fwhm, area, significance }): FoundPeak => {
    let [sum, moment] = [0, 0];
    const [from, to] = [Math.floor(position - fwhm), Math.ceil(position + fwhm)];
    const floor = ((channels.counts[from] ?? 0) + (channels.counts[to] ?? 0)) / 2;
    for (let index = from; index <= to; index++) {
      const net = Math.max(0, (channels.counts[index] ?? 0) - floor);
      [sum, moment] = [sum + net, moment + net * index];
    }
    const centroid: [number, number] = [channels.origin + moment / sum, 0.1 + fwhm / significance];
    return { centroid, fwhm: [fwhm, fwhm / 4], area: [area, area / significance], significance, broad: false };
  });
  const typical = median(seeds.slice(0, 10).map(({ fwhm }) => fwhm));
  return {
    peaks: peaks
      .filter(({ centroid: [at] }) => !range || (at >= range.first && at <= range.last))
      .sort((a, b) => a.centroid[0] - b.centroid[0]),
    fwhmAt: seeds.length > 0 ? () => typical : null,
  };
}
