// All that gating needs to know of one total projection: its continuum, its widths and its lines.
import { at, clamp, sortedDistinct } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { type AxisScale, scaleOfAxis } from '../../spectra/energy-axis.js';
import type { Axis, Spectrum } from '../../spectra/items.js';
import { extremesOf, totalOf } from '../../spectra/spectrum.js';
import { atOnce, type Work } from '../../spectra/turns.js';
import { widthAt, type WidthTable } from '../fitting/width-table.js';
import { type Channels, liveChannels } from '../peaks/channels.js';
import { firstWidths } from './first-widths.js';
import type { Line } from './line.js';
import { separating } from './separate.js';

export interface Projection {
  axis: Axis;
  /** Null if the axis has no usable calibration. */
  scale: AxisScale | null;
  /** P, from the axis's first channel. */
  counts: Float64Array;
  total: number;
  /** b, laid out as the counts are. */
  continuum: Float64Array;
  continuumFrom: 'stored' | 'automatic';
  widths: WidthTable;
  /** They are `guessed` if the projection has no clear line. */
  widthsFrom: 'stored' | 'projection' | 'guessed';
  /** In order of channel. */
  lines: Line[];
}

/** In channels. Matrices are usually binned to about this. */
const USUAL_FWHM = 3;
const MIN_FWHM = 1;
const TABLE_STEPS = 16;
/** Fewer channels than this cannot tell a line from the continuum. */
const MIN_CHANNELS = 8;

/** In channels. Beyond the table the width is held within a factor of two of the nearest point's. */
export function fwhmAt({ widths }: Pick<Projection, 'widths'>, channel: number): number {
  const nearest = widthAt(widths, clamp(channel, at(widths, 0)[0], at(widths, widths.length - 1)[0]));
  return Math.max(MIN_FWHM, nearest / 2, orUndefined(() => widthAt(widths, channel)) ?? 0);
}

/** The live channels begin where the rise from a threshold ends. If that is the top of a line, this goes back to its foot. */
function startOf({ counts, first, last }: Channels, fwhm: number): number {
  const { low } = extremesOf(counts, first, Math.min(last + 1, first + Math.ceil(3 * fwhm)));
  let start = first;
  if (at(counts, first) > 1.3 * low + 5 * Math.sqrt(Math.abs(low)))
    while (start > 0 && at(counts, start - 1) > low) start--;
  return start;
}

type Parts = Pick<Projection, 'continuum' | 'lines' | 'widths' | 'widthsFrom'>;

function* partsOf(spectrum: Spectrum, counts: Float64Array): Work<Parts> {
  const { first: origin, length, widths: stored } = at(spectrum.axes, 0);
  const given = { widths: stored ?? [[origin, USUAL_FWHM]], widthsFrom: stored ? 'stored' : 'guessed' } as const;
  const continuum = counts.slice();
  const channels = length < MIN_CHANNELS ? undefined : orUndefined(() => liveChannels(spectrum));
  if (!channels || channels.last - channels.first < MIN_CHANNELS) return { ...given, continuum, lines: [] };
  const learnt = stored ? undefined : firstWidths(channels);
  yield;
  const expectedAt = learnt ?? ((index: number): number => fwhmAt(given, origin + index));
  const start = startOf(channels, expectedAt(channels.first));
  const cut = (all: Float64Array): Float64Array => all.subarray(start, channels.last + 1);
  const fwhms = cut(counts).map((_, index) => Math.min(length / 4, expectedAt(start + index)));
  const stretch = { counts: cut(channels.counts), floors: cut(channels.floors), gains: cut(channels.gains), fwhms };
  const found = yield* separating(stretch, learnt !== undefined);
  const least = extremesOf(counts).low < 0 ? -Infinity : 0;
  found.continuum.forEach((value, index) => (continuum[start + index] = Math.max(least, value * channels.unit)));
  const lines = found.lines.map(({ channel, fwhm, area }) => ({
    channel: origin + start + channel,
    fwhm,
    area: area * channels.unit,
  }));
  if (!learnt) return { ...given, continuum, lines };
  const places = Array.from({ length: TABLE_STEPS + 1 }, (_, step) =>
    Math.round((step * (fwhms.length - 1)) / TABLE_STEPS),
  );
  const widths = sortedDistinct(places).map((index) => [origin + start + index, at(fwhms, index)] as const);
  return { widths, widthsFrom: 'projection', continuum, lines };
}

/**
 * Takes the widths and the continuum that the spectrum's axis carries, and finds whichever it lacks. Under a threshold and on
 * its rise, all counts are continuum.
 */
export function* studyingProjection(spectrum: Spectrum): Work<Projection> {
  const axis = at(spectrum.axes, 0);
  const counts = new Float64Array(spectrum.counts);
  const total = totalOf(counts);
  const found = { axis, scale: scaleOfAxis(axis), counts, total, ...(yield* partsOf(spectrum, counts)) };
  if (axis.continuum?.length !== axis.length) return { ...found, continuumFrom: 'automatic' };
  return { ...found, continuum: Float64Array.from(axis.continuum, (part) => part * total), continuumFrom: 'stored' };
}

export const studyProjection = atOnce(studyingProjection);
