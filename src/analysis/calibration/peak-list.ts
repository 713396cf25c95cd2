// The peaks of an uncalibrated spectrum, and what they say of its widths, its noise and the odds of a coincidence.
import { at, clamp, firstAtLeast, median } from '../../common/collections.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import type { Peak } from '../identification/energy-peaks.js';
import { visibleArea } from '../identification/sensitivity.js';

export interface RankedPeak extends Peak {
  /** 1 for the most prominent. */
  rank: number;
  /** How many peaks a channel, and a factor of e in area, the spectrum has that are like this one. */
  crowding: number;
}

/** The power of the energy by which a detector's efficiency falls. */
export const EFFICIENCY_FALL = 0.8;
const WIDTH_KNOTS = 256;
/** Widths grow about as this power of the channel. */
const WIDTH_RISE = 0.4;

/** Area times the channel offsets the fall of efficiency, and puts X-rays in their place. */
export const prominenceOf = ({ area, centroid }: Peak): number => area[0] * Math.max(1, centroid[0]) ** EFFICIENCY_FALL;

export class PeakList {
  /** Those that are sure, with the most prominent first. */
  readonly ranked: RankedPeak[];
  /** The channel of the last of them. */
  readonly span: number;
  readonly channels: ChannelRange;
  readonly #spectrum: Spectrum;
  readonly #inOrder: RankedPeak[];
  readonly #places: number[];
  readonly #doubtful: Peak[];
  readonly #widths: number[] = [];
  readonly #visible = new Map<number, number>();

  constructor(spectrum: Spectrum, found: readonly Peak[]) {
    const isSure = ({ doubtful, area, centroid, fwhm }: Peak): boolean =>
      !doubtful && area[0] > 3 * area[1] && fwhm[0] > 0 && centroid[1] < fwhm[0];
    const sure = found.filter(isSure).sort((a, b) => prominenceOf(b) - prominenceOf(a));
    const span = sure.reduce((last, { centroid }) => Math.max(last, centroid[0]), 1);
    const sizes = sure.map((peak) => -Math.log(prominenceOf(peak)));
    this.ranked = sure.map((peak, index) => {
      const alike = firstAtLeast(sizes, at(sizes, index) + 1) - firstAtLeast(sizes, at(sizes, index) - 1);
      // Half of all peaks are spread evenly, and half crowd towards low energies.
      const perChannel = 0.5 / span + 0.5 / (Math.log(21) * (Math.max(0, peak.centroid[0]) + span / 20));
      return { ...peak, rank: index + 1, crowding: Math.max(alike / 2, 0.4 * (index + 1)) * perChannel };
    });
    this.span = span;
    this.channels = channelsOf(at(spectrum.axes, 0));
    this.#spectrum = spectrum;
    this.#inOrder = this.ranked.toSorted((a, b) => a.centroid[0] - b.centroid[0]);
    this.#places = this.#inOrder.map(({ centroid }) => centroid[0]);
    this.#doubtful = found.filter((peak) => !isSure(peak));
  }

  /** The sure peaks within `reach` channels, in order. */
  near(channel: number, reach: number): RankedPeak[] {
    return this.#inOrder.slice(
      firstAtLeast(this.#places, channel - reach),
      firstAtLeast(this.#places, channel + reach),
    );
  }

  /** The area of all the peaks within `reach` channels, sure or not. */
  areaNear(channel: number, reach: number): number {
    let sum = 0;
    for (const { area } of this.near(channel, reach)) sum += area[0];
    for (const { area, centroid } of this.#doubtful) if (Math.abs(centroid[0] - channel) < reach) sum += area[0];
    return sum;
  }

  /** In channels. */
  fwhmAt(channel: number): number {
    const step = this.span / WIDTH_KNOTS;
    const knot = clamp(Math.round(channel / step), 1, 2 * WIDTH_KNOTS);
    return (this.#widths[knot] ??= this.#widthFromNeighbours(knot * step));
  }

  /** The least area that the search could not have missed. It is infinite outside the live channels. */
  visibleAt(channel: number): number {
    if (channel < this.channels.first || channel > this.channels.last) return Infinity;
    const whole = Math.round(channel);
    const area = this.#visible.get(whole) ?? visibleArea(this.#spectrum, whole, this.fwhmAt(whole));
    this.#visible.set(whole, area);
    return area;
  }

  #widthFromNeighbours(channel: number): number {
    const distance = ({ centroid }: Peak): number => Math.abs(centroid[0] - channel);
    const next = firstAtLeast(this.#places, channel);
    const nearest = this.#inOrder.slice(Math.max(0, next - 3), next + 3).sort((a, b) => distance(a) - distance(b));
    const widths = nearest
      .slice(0, 3)
      .map(({ centroid, fwhm }) => fwhm[0] * (channel / Math.max(1, centroid[0])) ** WIDTH_RISE);
    return median(widths) ?? 1;
  }
}
