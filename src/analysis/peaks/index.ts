// The automatic peak search. docs/peaks.md gives the method.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import { energyAt, inKev, varianceOf } from '../../spectra/calibration.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { type Channels, liveChannels } from './channels.js';
import { compared, hasOwnShape } from './compare.js';
import { learnShape } from './learn.js';
import type { Rules } from './moves.js';
import { AREA, FIRST_SHARE, POSITION, TAIL_LENGTHS, WIDTH } from './profile.js';
import { type Finding, search } from './search.js';
import { isShort, type Shape, shifted } from './shape.js';
import { type Levels, levelsFor } from './threshold.js';
import { commonTwin, type LearntTwin } from './twins.js';

/** In channels and counts. */
export interface FoundPeak {
  centroid: Measured;
  /** Of the Gaussian, without the tails. */
  fwhm: Measured;
  /** With the tails, and without the step. */
  area: Measured;
  /** In standard deviations. */
  significance: number;
  /** Weak enough that it may be noise. */
  doubtful: boolean;
  /** Wider than the detector's resolution, as the 511 keV line is. */
  broad: boolean;
}

export interface PeakSearchOptions {
  /** A spectrum of single lines from the same detector and gain, which gives the peak shape. */
  widths?: Spectrum;
  /** Only peaks in these channels are given. The shape is still learnt from all. */
  range?: ChannelRange;
}

export interface PeakSearch {
  /** In order of channel. */
  peaks: FoundPeak[];
  /** The learnt FWHM in channels, or null if there was no peak to learn from. */
  fwhmAt: ((channel: number) => number) | null;
  /** It is `spectrum` in spite of `widths` if the peaks are plainly of another shape, as they are with pile-up. */
  shapeFrom: 'spectrum' | 'widths' | null;
}

const ANNIHILATION_KEV = 511;
/** The ratio to the resolution from which a peak is called broad. */
const MIN_BROADENING = 1.15;

function shapeFor(
  channels: Channels,
  widths: Spectrum | undefined,
): [Shape, 'spectrum' | 'widths', LearntTwin?] | undefined {
  const own = learnShape(channels);
  if (!widths) return own && [own.shape, 'spectrum'];
  const theirs = liveChannels(widths);
  const learnt = learnShape(theirs);
  if (!learnt) throw new UserError('The spectrum for the widths has no clear peak to take them from');
  const given = shifted(learnt.shape, channels.origin - theirs.origin);
  const comparisons = own ? compared(own, given) : [];
  if (own && hasOwnShape(comparisons)) return [own.shape, 'spectrum'];
  const twin = commonTwin(comparisons);
  return twin ? [{ ...given, twin }, 'widths', twin] : [given, 'widths'];
}

/**
 * Doublets are commoner than broad lines, so a broad peak must fit better than two lines do. The exceptions are a very
 * wide one, one at 511 keV, and a pair so close that only a spectrum of known single lines can vouch for the width.
 */
function allowanceFor({ axes }: Spectrum, shape: Shape, isVouchedFor: boolean): Rules['allowance'] {
  const { calibration, first } = at(axes, 0);
  const scale = inKev(calibration);
  return ({ position, fwhm }, separation) => {
    const kevAt = (offset: number): number => (scale ? energyAt(scale, first + position + offset) : NaN);
    if (kevAt(-fwhm / 3) < ANNIHILATION_KEV && kevAt(fwhm / 3) > ANNIHILATION_KEV) return 12;
    if (separation < 0.7 && !isVouchedFor) return 25;
    return (fwhm > 1.8 * shape.fwhmAt(position) ? 2 : -5) - (isVouchedFor ? 2 : 0);
  };
}

function measured({ feature, fit, significance }: Finding, origin: number, levels: Levels): FoundPeak {
  const { solution, window, dispersion } = fit;
  const { kind, position, area, fwhm, shares } = feature;
  const numbers = at(fit.numbers, fit.features.indexOf(feature));
  /** Of a sum of the feature's parameters, given by their places among its numbers. */
  const errorOf = (...terms: (readonly [parameter: number, slope: number])[]): number => {
    const slopes = solution.parameters.map((_, number) => terms.find(([each]) => numbers[each] === number)?.[1] ?? 0);
    return Math.sqrt(dispersion * varianceOf(slopes, solution.covariance));
  };
  // Long tails are left out of the centroid, since pile-up would carry it off the peak.
  const skews = TAIL_LENGTHS.map((length, tail) => [FIRST_SHARE + tail, isShort(length) ? length * fwhm : 0] as const);
  const shift = skews.reduce((sum, [, length], tail) => sum + length * at(shares, tail), 0);
  const heldSpread = at(numbers, WIDTH) < 0 ? window.shape.widthSpreadAt(position) : 0;
  return {
    centroid: [origin + position + shift, errorOf([POSITION, 1], ...skews)],
    fwhm: [fwhm, fwhm * (heldSpread || errorOf([WIDTH, 1]))],
    // On a continuum, a fitted area goes as the square root of the width that is assumed.
    area: [area, Math.hypot(errorOf([AREA, 1]), (area * heldSpread) / 2)],
    significance,
    doubtful: significance < levels.doubtful,
    broad: kind === 'broad' && fwhm > MIN_BROADENING * window.shape.fwhmAt(position),
  };
}

/** In standard deviations of the counts under it. A smaller twin is fitted, but not listed. */
const MIN_TWIN = 1.5;

/** A doublet that was fitted as one peak gives its two lines. */
function partsOf(
  whole: FoundPeak,
  { feature, fit: { window } }: Finding,
  twin: LearntTwin,
  levels: Levels,
): FoundPeak[] {
  const [[centroid, centroidError], [area, areaError]] = [whole.centroid, whole.area];
  const part = (share: number, offset: number): FoundPeak => ({
    ...whole,
    centroid: [centroid + offset, Math.hypot(centroidError, (1 - share) * twin.offsetError)],
    area: [share * area, Math.hypot(share * areaError, area * twin.shareError)],
  });
  const noise = Math.sqrt((2 * feature.fwhm * window.noise) / window.bin + (window.poisson ? area / 4 : 0));
  const significance = Math.min(whole.significance, (twin.share * area) / noise);
  const second = { ...part(twin.share, twin.offset), significance, doubtful: significance < levels.doubtful };
  return [part(1 - twin.share, 0), ...(significance > MIN_TWIN || twin.share > 1 / 3 ? [second] : [])];
}

/** A search picks the places where noise is highest. If the peak is only that, its area is wrong by the whole of it. */
function allowingForNoise(peak: FoundPeak, chance: number): FoundPeak {
  const [area, error] = peak.area;
  return { ...peak, area: [area, Math.sqrt(error ** 2 + chance * Math.max(0, area ** 2 - error ** 2))] };
}

/** Finds and measures the peaks of a spectrum of one dimension. It needs no calibration and no settings. */
export function findPeaks(spectrum: Spectrum, { widths, range }: PeakSearchOptions = {}): PeakSearch {
  const channels = liveChannels(spectrum);
  const [shape, shapeFrom = null, twin] = shapeFor(channels, widths) ?? [];
  if (!shape) return { peaks: [], fwhmAt: null, shapeFrom };
  const levels = levelsFor(channels, shape);
  const findings = search(channels, shape, levels, allowanceFor(spectrum, shape, shapeFrom === 'widths' && !twin));
  const noiseChanceAt = levels.noiseChanceFor(findings.map(({ significance }) => significance));
  const peaks = findings
    .flatMap((finding) => {
      const peak = allowingForNoise(measured(finding, channels.origin, levels), noiseChanceAt(finding.significance));
      return twin && finding.feature.twin ? partsOf(peak, finding, twin, levels) : [peak];
    })
    .filter(({ centroid: [channel] }) => !range || (channel >= range.first - 0.5 && channel <= range.last + 0.5))
    .sort((a, b) => a.centroid[0] - b.centroid[0]);
  return { peaks, fwhmAt: (channel) => shape.fwhmAt(channel - channels.origin), shapeFrom };
}
