// The areas of the same lines in several spectra, fitted in the same way in each so that their ratios can be trusted.
import { at, clamp, sumOf } from '../../common/collections.js';
import { describeError, orUndefined, UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { channelAt, energyAt, gainAt } from '../../spectra/calibration.js';
import type { Calibration, ChannelRange, Spectrum } from '../../spectra/items.js';
import { channelsOf } from '../../spectra/spectrum.js';
import { fitSurveyed, NOT_CONVERGED } from '../fitting/fit-peaks.js';
import { misfitOf } from '../fitting/likelihood.js';
import type { FitOptions } from '../fitting/peak-options.js';
import { fwhmAt, studyProjection } from '../gates/projection.js';
import { energyScaleOf } from '../identification/energy-peaks.js';
import { findPeaks } from '../peaks/index.js';
import { netAreas } from './net-areas.js';

export interface FoundLine {
  kev: number;
  /** In standard deviations, or 0 for a line that was asked for and not found. */
  significance: number;
  isBroad: boolean;
}

export interface LineArea {
  area: Measured;
  /** The energies of the lines that overlap it, and were fitted with it. */
  splitFrom: number[];
  isPoorFit: boolean;
}

/** In FWHM. */
const [SAME_LINE, OVERLAP, MARGIN, LEAST_MARGIN] = [0.5, 1.6, 3.5, 2];
/** In standard deviations. With less, a free place and width would follow the noise, and raise the area. */
const FIXES_ITS_SHAPE = 15;
const MAX_NEIGHBOURS = 12;
/** As chi-squared over its degrees of freedom. The errors cover a smaller one, which very strong lines always have. */
const NOTABLE_MISFIT = 5;

export const haveSameChannels = (spectra: readonly Spectrum[]): boolean =>
  new Set(
    spectra.map(({ axes }) => {
      const { first, length, calibration } = at(axes, 0);
      return JSON.stringify([first, length, calibration && { ...calibration, covariance: null }]);
    }),
  ).size === 1;

/** Of spectra that have the same channels. */
function summed(spectra: readonly Spectrum[]): Spectrum {
  const first = at(spectra, 0);
  const over = (valueOf: (spectrum: Spectrum, index: number) => number): Float64Array =>
    Float64Array.from(first.counts, (_, index) => sumOf(spectra.map((each) => valueOf(each, index))));
  const counts = over((each, index) => at(each.counts, index));
  if (spectra.every(({ errors }) => errors === 'counting')) return { ...first, counts };
  if (spectra.some(({ errors }) => !errors)) return { ...first, counts, errors: null };
  const variances = over((each, index) =>
    each.errors === 'counting' ? at(each.counts, index) : (each.errors?.[index] ?? 0) ** 2,
  );
  return { ...first, counts, errors: variances.map(Math.sqrt) };
}

function linesIn(spectrum: Spectrum): FoundLine[] {
  const scale = energyScaleOf(spectrum);
  return findPeaks(spectrum).peaks.flatMap(({ centroid: [channel], significance, doubtful, broad }) =>
    doubtful ? [] : { kev: energyAt(scale, channel), significance, isBroad: broad },
  );
}

/** A calibrated spectrum with its lines, in order of energy. */
export class LineSpectrum {
  readonly #scale: Calibration;
  readonly #channels: ChannelRange;
  readonly #widths: Parameters<typeof fwhmAt>[0];
  readonly #knowsWidths: boolean;

  /** `lines` may have been found in a sum of which this is a part. */
  constructor(
    readonly spectrum: Spectrum,
    public lines: readonly FoundLine[] = linesIn(spectrum),
  ) {
    const axis = at(spectrum.axes, 0);
    const own = axis.widths ? { widths: axis.widths, widthsFrom: 'stored' } : studyProjection(spectrum);
    [this.#scale, this.#channels] = [energyScaleOf(spectrum), channelsOf(axis)];
    [this.#widths, this.#knowsWidths] = [own, own.widthsFrom !== 'guessed'];
  }

  /** Spectra whose lines stand at the same energies share one search, so that each splits a doublet in the same way. */
  static ofAll(spectra: readonly Spectrum[], areAligned: boolean): LineSpectrum[] {
    const shared = areAligned && haveSameChannels(spectra) ? linesIn(summed(spectra)) : undefined;
    return spectra.map((spectrum) => new LineSpectrum(spectrum, shared));
  }

  channelOf(kev: number): number {
    return channelAt(this.#scale, kev, this.#channels);
  }

  holds(kev: number): boolean {
    const channel = this.channelOf(kev);
    return channel >= this.#channels.first && channel <= this.#channels.last;
  }

  fwhmKev(kev: number): number {
    const channel = this.channelOf(kev);
    return fwhmAt(this.#widths, channel) * gainAt(this.#scale, channel);
  }

  /** The line that an energy names. If none was found there, it is added, so that its neighbours allow for it. */
  lineAt(kev: number): FoundLine {
    const reach = Math.max(0.5, SAME_LINE * this.fwhmKev(kev));
    const offset = (line: FoundLine): number => Math.abs(line.kev - kev);
    const [nearest] = this.lines.filter((line) => offset(line) <= reach).sort((a, b) => offset(a) - offset(b));
    if (nearest) return nearest;
    const added = { kev, significance: 0, isBroad: false };
    this.lines = [...this.lines, added].sort((a, b) => a.kev - b.kev);
    return added;
  }

  /** Or why there is none. `isNetOfCounts` says that it is counts less a background, with the errors of those counts. */
  areaOf(line: FoundLine, isNetOfCounts = false): LineArea | string {
    try {
      return this.#fitted(line, isNetOfCounts);
    } catch (error) {
      if (error instanceof UserError) return describeError(error);
      throw error;
    }
  }

  #fitted(line: FoundLine, isNetOfCounts: boolean): LineArea {
    const fwhm = fwhmAt(this.#widths, this.channelOf(line.kev));
    const { group, region } = this.#groupOf(line, fwhm);
    const index = group.indexOf(line);
    const peaks = group.map(({ kev }) => this.channelOf(kev));
    const options: FitOptions = { regions: [region], peaks, shape: 'gauss', misfit: false };
    const held = fitSurveyed(this.spectrum, { ...options, position: 'fixed', widths: this.#widths.widths });
    const isStrong = held.peaks.some(({ area: [area, error] }) => area > FIXES_ITS_SHAPE * error);
    const freed =
      isStrong || !this.#knowsWidths
        ? orUndefined(() =>
            fitSurveyed(this.spectrum, { ...options, position: 'shared', fwhm: { mode: 'shared', value: fwhm } }),
          )
        : undefined;
    const fit = freed?.converged && !at(freed.peaks, index).trouble ? freed : held;
    if (fit === held && !this.#knowsWidths) throw new UserError('The spectrum has no clear line to give the width');
    const shapes = fit.peaks.map(({ position: [channel], fwhm: [width] }) => ({ channel, fwhm: width }));
    const net = isNetOfCounts ? netAreas(this.spectrum, region, shapes) : undefined;
    const [[area, error], quality] = net ? [at(net.areas, index), net] : [at(fit.peaks, index).area, fit];
    if (!fit.converged || !Number.isFinite(error)) throw new UserError(NOT_CONVERGED.replace(/:.*/, ''));
    const overlaps = (other: FoundLine): boolean => Math.abs(other.kev - line.kev) < OVERLAP * this.fwhmKev(line.kev);
    return {
      area: [area, error * Math.sqrt(misfitOf(quality))],
      splitFrom: group.filter((other) => other !== line && overlaps(other)).map(({ kev }) => kev),
      isPoorFit: misfitOf(quality) > NOTABLE_MISFIT,
    };
  }

  /** The lines that must be fitted with one, and a region that ends on clear background where there is any. */
  #groupOf(line: FoundLine, fwhm: number): { group: FoundLine[]; region: ChannelRange } {
    const places = this.lines.map(({ kev }) => this.channelOf(kev));
    const own = this.lines.indexOf(line);
    const endOf = (way: number): { index: number; channel: number } => {
      let index = own;
      const gap = (): number => Math.abs((places[index + way] ?? Infinity) - at(places, index)) / fwhm;
      while (gap() < 2 * LEAST_MARGIN && Math.abs(index - own) < MAX_NEIGHBOURS) index += way;
      const margin = gap() < 2 * LEAST_MARGIN ? gap() / 2 : Math.min(MARGIN, gap() - LEAST_MARGIN);
      const channel = Math.round(at(places, index) + way * margin * fwhm);
      return { index, channel: clamp(channel, this.#channels.first, this.#channels.last) };
    };
    const [low, high] = [endOf(-1), endOf(1)];
    return { group: this.lines.slice(low.index, high.index + 1), region: { first: low.channel, last: high.channel } };
  }
}

/** What a reader should know of a line that was fitted in several spectra. */
export function remarksOn(line: FoundLine, areas: readonly LineArea[]): string[] {
  const beside = areas.find(({ splitFrom }) => splitFrom.length > 0)?.splitFrom ?? [];
  return [
    ...(beside.length > 0 ? [`split from ${beside.map((kev) => kev.toFixed(1)).join(', ')}`] : []),
    ...(line.isBroad ? ['broad, perhaps a doublet'] : []),
    ...(areas.some(({ isPoorFit }) => isPoorFit) ? ['poor fit'] : []),
  ];
}
