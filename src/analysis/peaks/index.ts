// The automatic peak search. docs/maintainers/methods.md gives the method.
import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { energyAt, inKev } from '../../spectra/calibration.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { checkIndependent } from '../../spectra/operations/dependent-errors.js';
import { extremesOf } from '../../spectra/spectrum.js';
import { spanOf } from './feature.js';
import { type Channels, liveChannels } from './channels.js';
import { compared, hasOwnShape } from './compare.js';
import { learnShape } from './learn.js';
import { type Figures, figuresOf, type FoundPeak } from './measure.js';
import type { Rules } from './moves.js';
import { withoutSatellites } from './satellites.js';
import { type Finding, search } from './search.js';
import { type Shape, shifted } from './shape.js';
import { type Levels, levelsFor } from './threshold.js';
import { commonTwin, type LearntTwin } from './twins.js';

export type { FoundPeak };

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
/** A peak is called broad if it is wider than the resolution by this part, or by so many times the lines' own scatter. */
const BROAD = { part: 0.15, spreads: 3.5, least: 0.05 };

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

/** In FWHM, and as a part of the largest area: lines that are this close and unequal may be one line with a flaw. */
const [CLOSE, UNEQUAL] = [0.7, 0.4];

/**
 * Doublets are commoner than broad lines, so a broad peak must fit better than two lines do. The exceptions are a very
 * wide one, one at 511 keV, and a close pair, unless a spectrum of known single lines vouches for the shape.
 */
function allowanceFor({ axes }: Spectrum, shape: Shape, isVouchedFor: boolean): Rules['allowance'] {
  const { calibration, first } = at(axes, 0);
  const scale = inKev(calibration);
  return ({ position, fwhm }, lines) => {
    const kevAt = (offset: number): number => (scale ? energyAt(scale, first + position + offset) : NaN);
    if (kevAt(-fwhm / 3) < ANNIHILATION_KEV && kevAt(fwhm / 3) > ANNIHILATION_KEV) return 12;
    const [places, areas] = [extremesOf(lines.map((line) => line.position)), extremesOf(lines.map(({ area }) => area))];
    const isClose = places.high - places.low < CLOSE * Math.max(...lines.map((line) => spanOf(line.fwhm, line.twin)));
    if (isClose && !isVouchedFor) return areas.low < UNEQUAL * areas.high ? 25 : 2;
    return (fwhm > 1.8 * shape.fwhmAt(position) ? 2 : -5) - (isVouchedFor ? 2 : 0);
  };
}

function measured({ feature, fit, significance }: Finding, figures: readonly Figures[], levels: Levels): FoundPeak {
  const [{ position, fwhm, ownTails }, { shape }] = [feature, fit.window];
  const excess = clamp(BROAD.spreads * shape.widthSpreadAt(position), BROAD.least, BROAD.part);
  return {
    ...at(figures, fit.features.indexOf(feature)),
    significance,
    doubtful: significance < levels.doubtful,
    broad: ownTails ?? fwhm > (1 + excess) * shape.fwhmAt(position),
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

/** The peaks of the live channels, in order, for a shape that is known. `isVouchedFor` says that it is that of single lines. */
export function listPeaks(
  spectrum: Spectrum,
  channels: Channels,
  shape: Shape,
  twin?: LearntTwin,
  isVouchedFor = false,
): FoundPeak[] {
  const levels = levelsFor(channels, shape);
  const findings = search(channels, shape, levels, allowanceFor(spectrum, shape, isVouchedFor));
  const noiseChanceAt = levels.noiseChanceFor(findings.map(({ significance }) => significance));
  const figures = new Map([...new Set(findings.map(({ fit }) => fit))].map((fit) => [fit, figuresOf(fit, channels)]));
  return findings
    .flatMap((finding) => {
      const peak = allowingForNoise(
        measured(finding, figures.get(finding.fit) ?? [], levels),
        noiseChanceAt(finding.significance),
      );
      return twin && finding.feature.twin ? partsOf(peak, finding, twin, levels) : [peak];
    })
    .map((peak): FoundPeak => ({ ...peak, area: [peak.area[0] * channels.unit, peak.area[1] * channels.unit] }))
    .sort((a, b) => a.centroid[0] - b.centroid[0]);
}

/** The peaks, with the channels and the shape that they were found by. */
export function searchPeaks(
  spectrum: Spectrum,
  widths?: Spectrum,
): Pick<PeakSearch, 'peaks' | 'shapeFrom'> & { channels: Channels; shape: Shape | undefined } {
  checkIndependent(spectrum);
  const channels = liveChannels(spectrum);
  const [shape, shapeFrom = null, twin] = shapeFor(channels, widths) ?? [];
  const all = shape ? listPeaks(spectrum, channels, shape, twin, shapeFrom === 'widths' && !twin) : [];
  return { channels, shape, shapeFrom, peaks: shapeFrom === 'widths' ? all : withoutSatellites(all) };
}

/** Finds and measures the peaks of a spectrum of one dimension. It needs no calibration and no settings. */
export function findPeaks(spectrum: Spectrum, { widths, range }: PeakSearchOptions = {}): PeakSearch {
  const { channels, shape, shapeFrom, peaks } = searchPeaks(spectrum, widths);
  return {
    peaks: peaks.filter(
      ({ centroid: [channel] }) => !range || (channel >= range.first - 0.5 && channel <= range.last + 0.5),
    ),
    fwhmAt: shape ? (channel) => shape.fwhmAt(channel - channels.origin) : null,
    shapeFrom,
  };
}
