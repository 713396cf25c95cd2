// The response that a matrix gives: as it stands where it has a row for each channel, or else as lines to interpolate.
import { at, clamp, median } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { EnergyScale } from '../../spectra/energy-axis.js';
import type { ChannelRange } from '../../spectra/items.js';
import { spanOf, totalOf } from '../../spectra/spectrum.js';
import { inRows, type Work } from '../../spectra/turns.js';
import { inEvenSteps } from './even-steps.js';
import type { SingleLine } from './line-parts.js';
import type { MatrixRows, Per } from './response-matrix.js';
import { type Band, PEAK_REACH, type Response, sigmaFromUpperSide, withoutStep } from './response.js';

/** With less of its row than this in the full-energy peak, stripping would only magnify the noise. */
const MIN_PEAK_SHARE = 0.002;
/** Widths are smoothed over this many rows each way. */
const WIDTH_REACH = 8;
const MAX_LINES = 64;
/** Pile-up may put this share of a row above its peak. */
const MAX_ABOVE_PEAK = 0.1;

const noPeaks = (name: string): UserError =>
  new UserError(`${name} has no full-energy peaks where its two axes have the same energy: check their calibrations`);

/** The peak's part of each channel. Its ends fall within channels, so that it changes smoothly from row to row. */
function peakIn(row: ArrayLike<number>, centre: number, sigma: number): Band {
  const reach = 0.5 + PEAK_REACH * sigma;
  const [low, high] = [Math.max(-0.5, centre - reach), Math.min(row.length - 0.5, centre + reach)];
  const start = Math.floor(low + 0.5);
  const values = new Float64Array(Math.max(0, Math.ceil(high + 0.5) - start));
  for (let index = start; index < start + values.length; index++)
    values[index - start] = (row[index] ?? 0) * (Math.min(high, index + 0.5) - Math.max(low, index - 0.5));
  return withoutStep({ start, values }, row, centre, sigma);
}

/** Whether a row has a peak at `centre`, and neither its flank nor the continuum of a higher one. */
function hasPeak(row: ArrayLike<number>, sum: number, centre: number, sigma: number): boolean {
  const { start, values } = peakIn(row, centre, sigma);
  let above = 0;
  for (let index = start + values.length; index < row.length; index++) above += row[index] ?? 0;
  const area = totalOf(values);
  // A peak that lies higher passes for a very wide one, which then rises away from its centre.
  const [from, half] = [Math.round(centre), Math.ceil(sigma / 2)];
  let [inner, outer] = [0, 0];
  for (let index = from; index < from + half; index++)
    [inner, outer] = [inner + (row[index] ?? 0), outer + (row[index + half] ?? 0)];
  return sum > 0 && outer <= 2 * inner && area > MIN_PEAK_SHARE * sum && above < Math.min(area, MAX_ABOVE_PEAK * sum);
}

function longestRun(flags: readonly boolean[]): ChannelRange {
  let best = { first: 0, last: -1 };
  for (let first = 0, last = 0; last < flags.length; last++) {
    if (!flags[last]) first = last + 1;
    else if (last - first > best.last - best.first) best = { first, last };
  }
  return best;
}

/** How the indexes of a spectrum meet those of a matrix that has a row for each of its channels. */
export interface Alignment {
  channels: number;
  /** What is added to a channel's index to give its row, and its place in any row. */
  toRow: number;
  toColumn: number;
}

export function* matrixResponse(
  rows: MatrixRows,
  sums: Float64Array,
  per: Per,
  { channels, toRow, toColumn }: Alignment,
  name: string,
): Work<Response> {
  const { length } = rows.measured;
  const isFilled = (channel: number): boolean => (sums[channel + toRow] ?? 0) > 0;
  const widths = new Float64Array(channels);
  yield* inRows(channels, length, (channel) => {
    if (isFilled(channel)) widths[channel] = sigmaFromUpperSide(rows.row(channel + toRow), channel + toColumn);
  });
  // The end of the matrix cuts the upper side off the last peaks, and they keep the width of those before.
  const sigmas = new Float64Array(channels);
  sigmas.forEach((_, channel) => {
    const before = sigmas[channel - 1] ?? 0;
    const near = widths.subarray(Math.max(0, channel - WIDTH_REACH), channel + WIDTH_REACH + 1);
    sigmas[channel] = channel + toColumn + PEAK_REACH * before >= length - 1 ? before : (median([...near]) ?? 0);
  });
  const bandOf = (channel: number): Band => peakIn(rows.row(channel + toRow), channel + toColumn, at(sigmas, channel));
  const [scales, peakAreas] = [new Float64Array(channels), new Float64Array(channels)];
  const usable = new Array<boolean>(channels).fill(false);
  yield* inRows(channels, length, (channel) => {
    if (!isFilled(channel)) return;
    const [band, sum] = [bandOf(channel), at(sums, channel + toRow)];
    const area = totalOf(band.values);
    if (!(usable[channel] = hasPeak(rows.row(channel + toRow), sum, channel + toColumn, at(sigmas, channel)))) return;
    scales[channel] = 1 / (per === 'sum' ? sum : per === 'peak' ? area : per);
    peakAreas[channel] = area * at(scales, channel);
  });
  const known = longestRun(usable);
  if (2 * spanOf(known) <= usable.filter((_, channel) => isFilled(channel)).length) throw noPeaks(name);

  /** Those of a row's values that the spectrum has channels for. */
  const cut = ({ start, values }: Band): Band => {
    const from = clamp(toColumn - start, 0, values.length);
    return {
      start: start + from - toColumn,
      values: values.subarray(from, Math.max(from, channels + toColumn - start)),
    };
  };
  const peakOf = (channel: number): Band => {
    const { start, values } = cut(bandOf(channel));
    return { start, values: values.map((value) => value * at(scales, channel)) };
  };
  const response: Response = {
    ...{ known, sigmas, peakAreas, peakOf },
    restOf(channel, into) {
      const [{ start, values }, row, scale] = [peakOf(channel), rows.row(channel + toRow), at(scales, channel)];
      for (let index = 0; index < channels; index++) into[index] = scale * (row[index + toColumn] ?? 0);
      values.forEach((value, index) => (into[start + index] = at(into, start + index) - value));
      return channels;
    },
  };
  if (rows.matrix.errors === null) return response;
  response.foldedVariances = (amounts, channel, into) => {
    const { start, values } = peakOf(channel);
    const [variances, factor] = [
      rows.variances(channel + toRow) ?? [],
      (at(amounts, channel) * at(scales, channel)) ** 2,
    ];
    // A row that is scaled by its own counts loses some of its peak's noise, or all of it.
    const inPeak = per === 'peak' ? 0 : per === 'sum' ? 1 - at(peakAreas, channel) : 1;
    for (let index = 0; index < channels; index++) {
      const part = index >= start && index < start + values.length ? inPeak : 1;
      into[index] = (into[index] ?? 0) + part * factor * (variances[index + toColumn] ?? 0);
    }
  };
  return response;
}

/** Some of the rows, closer together at low energies, where a response changes fastest. */
export function* rowsAsLines(
  rows: MatrixRows,
  sums: Float64Array,
  per: Per,
  scales: { incident: EnergyScale; measured: EnergyScale },
  name: string,
): Work<SingleLine[]> {
  const { incident, measured } = rows;
  const all = [...sums.keys()].flatMap((row) => {
    const kev = scales.incident.kevAt(incident.first + row);
    const centre = scales.measured.coordinateAt(kev) - measured.first;
    return at(sums, row) > 0 && kev > 0 && centre >= 0 && centre < measured.length - 0.5 ? { row, kev, centre } : [];
  });
  const spacing = all.length > MAX_LINES ? Math.sqrt(all.at(-1)?.kev ?? 0) / MAX_LINES : 0;
  const lines: SingleLine[] = [];
  let [tried, nextRoot] = [0, 0];
  for (const [index, { row, kev, centre }] of all.entries()) {
    if (Math.sqrt(kev) < nextRoot && index < all.length - 1) continue;
    nextRoot = Math.sqrt(kev) + spacing;
    const counts = Float64Array.from(rows.row(row));
    const sigma = sigmaFromUpperSide(counts, centre);
    if (centre + PEAK_REACH * sigma > measured.length - 0.5) continue;
    tried++;
    if (!hasPeak(counts, at(sums, row), centre, sigma)) continue;
    const steps = inEvenSteps(measured, scales.measured, kev, counts, rows.variances(row));
    lines.push({
      name: `${kev.toFixed(0)} keV`,
      kev,
      sigmaKev: sigma * steps.stepKev,
      strayKev: [],
      gammas: per,
      ...steps,
    });
    yield;
  }
  if (lines.length < 2 || 2 * lines.length <= tried) throw noPeaks(name);
  return lines;
}
