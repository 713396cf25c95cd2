import { at, clamp } from '../../common/collections.js';
import { type Calibration, energyAt, inKev, risesOver } from '../../spectra/calibration.js';
import {
  type ChannelRange,
  channelsOf,
  contains,
  countsIn,
  indexOfPeak,
  spanOf,
  type Spectrum,
} from '../../spectra/spectrum.js';

export type Scale = 'linear' | 'log';
export type Direction = -1 | 1;

export interface Reading {
  channel: number;
  energyKev: number | null;
  counts: number;
}

const NARROWEST_ZOOM_CHANNELS = 8;
const PANS_PER_VIEW = 4;
/** About one step for each column of an 80-column terminal. */
const MARKER_STEPS_PER_VIEW = 72;

/** A spectrum of one dimension, and how one user is looking at it. The marker is always among the channels shown. */
export class Box {
  scale: Scale = 'linear';
  /** The spectrum's calibration in keV, if it can serve as an axis. */
  readonly calibration: Calibration | null;
  readonly whole: ChannelRange;
  #shown: ChannelRange;
  #marker: number | null = null;

  constructor(
    readonly name: string,
    readonly spectrum: Spectrum,
  ) {
    this.whole = this.#shown = channelsOf(at(spectrum.axes, 0));
    const calibration = inKev(at(spectrum.axes, 0).calibration);
    this.calibration = calibration && risesOver(calibration, this.whole) ? calibration : null;
  }

  get shown(): ChannelRange {
    return this.#shown;
  }

  /** What lies under the marker. */
  get reading(): Reading | null {
    const channel = this.#marker;
    if (channel === null) return null;
    const energyKev = this.calibration && energyAt(this.calibration, channel);
    return { channel, energyKev, counts: at(this.spectrum.counts, channel - this.whole.first) };
  }

  /** Shows a range of the spectrum's channels. A marker outside it is put away. */
  expand(range: ChannelRange): void {
    this.#shown = range;
    if (this.#marker !== null && !contains(range, this.#marker)) this.#marker = null;
  }

  /** Magnifies about the marker, or about the middle. A factor below 1 shows more. */
  zoom(factor: number): void {
    const span = spanOf(this.#shown);
    const wanted = Math.max(Math.round(span / factor), Math.min(span, NARROWEST_ZOOM_CHANNELS));
    this.#centreOn(this.#marker ?? this.#middle, wanted);
  }

  /** Slides the view, which pushes the marker along once its edge meets it. */
  pan(direction: Direction): void {
    const span = spanOf(this.#shown);
    this.#centreOn(this.#middle + direction * Math.ceil(span / PANS_PER_VIEW), span);
    if (this.#marker !== null) this.#marker = clamp(this.#marker, this.#shown.first, this.#shown.last);
  }

  /** Puts the marker on a channel of the spectrum and brings that into view, or puts it away. */
  mark(channel: number | null): void {
    this.#marker = channel;
    if (channel !== null && !contains(this.#shown, channel)) this.#centreOn(channel, spanOf(this.#shown));
  }

  /** Goes to the highest channel of the next stretch, so that the marker lands on peaks instead of hopping them. */
  stepMarker(direction: Direction): void {
    const stride = Math.ceil(spanOf(this.#shown) / MARKER_STEPS_PER_VIEW);
    const from = this.#marker ?? Math.floor(this.#middle);
    const first = (Math.floor(from / stride) + (this.#marker === null ? 0 : direction)) * stride;
    const stretch = { first: this.#nearest(first), last: this.#nearest(first + stride - 1) };
    this.mark(stretch.first + indexOfPeak(countsIn(this.spectrum, stretch)));
  }

  get #middle(): number {
    return (this.#shown.first + this.#shown.last) / 2;
  }

  #nearest(channel: number): number {
    return clamp(channel, this.whole.first, this.whole.last);
  }

  #centreOn(channel: number, wantedSpan: number): void {
    const span = Math.min(wantedSpan, spanOf(this.whole));
    const first = clamp(Math.round(channel - (span - 1) / 2), this.whole.first, this.whole.last - span + 1);
    this.#shown = { first, last: first + span - 1 };
  }
}
