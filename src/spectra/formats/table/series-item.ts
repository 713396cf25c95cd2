// A series of a table as a spectrum, if its rows are channels, and otherwise as a graph.
import { at } from '../../../common/collections.js';
import { energyAt, isPlaceholder } from '../../calibration.js';
import type { Calibration, Column, Graph, Item } from '../../items.js';
import { smoothScale } from '../fit.js';
import { damageAt, type Details, foreignSpectrum, MAX_ANALYSER_CHANNELS, tidy, tidyComments } from '../format.js';
import { scaleOfEdges, scaleThrough } from '../scales.js';
import { FEW_ROWS, type TableColumn } from './column.js';
import { missingAt, type NumberTable } from './number-table.js';
import { isAutomatic, roleOf, wordsOfHeading } from './roles.js';
import { type Bars, completeRows, meanOf, type Series } from './series.js';
import { isWhole, medianOf, stepsBy, stepsOf } from './shapes.js';

/** Energies under this heading are a calibration even where they equal the channel numbers, as egam wrote it. */
export const ENERGY_HEADING = 'energy_keV';

/** A channel between two that hold more is next to never empty by chance. */
const MAX_COUNT_BESIDE_EMPTY = 30;

export interface Made {
  item: Item;
  /** What the user has to be told. */
  notices: string[];
}

/** The channel that each row is. */
interface Binning {
  channels: Float64Array;
  calibration: Calibration | null;
  comments: string[];
}

const pick = (values: Float64Array, rows: readonly number[]): Float64Array =>
  Float64Array.from(rows, (row) => at(values, row));

/** `claim` throws if the file has no room for so many more channels. */
export function itemOf(series: Series, table: NumberTable, details: Details, claim: (channels: number) => void): Made {
  const { channel, x, y, yErrors } = series;
  const order = channel ?? x;
  const filled = [...table.rows.keys()].filter((row) => !Number.isNaN(y.values[row]));
  // Empty cells before the first count and after the last only make the spectrum shorter.
  const rows = [...table.rows.keys()].slice(
    order ? filled[0] : 0,
    table.width > 1 ? (filled.at(-1) ?? 0) + 1 : undefined,
  );
  if (order && rows.length > 1 && stepsOf(pick(order.values, rows)).every((step) => step < 0)) rows.reverse();
  const gap = rows.find((row) => Number.isNaN(y.values[row]));
  const arePoints =
    y.name === 'y' ||
    (rows.length < FEW_ROWS && areMeasuredPoints(series)) ||
    (gap !== undefined && !channel && x?.role !== 'energy');
  const binning = order && arePoints ? undefined : binningOf(series, rows, details);
  if (order && !binning)
    return graphOf(series, x ?? order, table, details, arePoints ? [] : [whyNoSpectrum(table, x ?? order)]);
  const { channels, calibration, comments } = binning ?? inRowOrder(rows, details);
  if (gap !== undefined)
    throw missingAt(table, gap, y.index, ': a spectrum needs every count, so write 0 if that channel is empty');
  const [first, length] = [at(channels, 0), at(channels, channels.length - 1) - at(channels, 0) + 1];
  claim(length);
  const spread = (values: Float64Array): Float64Array => {
    const all = new Float64Array(length);
    rows.forEach((row, index) => (all[at(channels, index) - first] = at(values, row)));
    return all;
  };
  const errors =
    yErrors && meanOf(yErrors).map((error, row) => (Number.isNaN(error) && y.values[row] === 0 ? 0 : error));
  const lacking = errors && rows.find((row) => Number.isNaN(errors[row]));
  if (lacking !== undefined) throw damageAt(at(table.rows, lacking), 'a count has no error, where others have one');
  const notices = order ? completeRows(table, [order.values, y.values]).remarks : [];
  const counts = pick(y.values, rows);
  // A list that has some empty channels would not have left out others.
  const busy = busyGapIn(channels, counts, counts.includes(0) ? -Infinity : undefined);
  if (busy >= 0) {
    const lost = `omits channel ${at(channels, busy - 1) + 1}, which is taken to be empty`;
    notices.push(
      `${table.file} ${lost}: see whether a row is lost before line ${at(table.rows, at(rows, busy)).line}.`,
    );
  }
  const omitted =
    length > rows.length ? [`The table omits ${length - rows.length} channels, which are taken to be empty.`] : [];
  const item = foreignSpectrum(spread(y.values), {
    ...details,
    firsts: [first],
    calibrations: [calibration],
    errors: errors && spread(errors),
    comments: [...notices, ...omitted, ...comments, ...(details.comments ?? [])],
  });
  return { item, notices };
}

/** For a short table, whose even steps in x would otherwise make it a spectrum. */
function areMeasuredPoints({ channel, x, y, xErrors, yErrors }: Series): boolean {
  if (y.name ?? channel?.name ?? roleOf(channel?.heading ?? '') === 'channel') return false;
  // A spectrum would lose them.
  if (xErrors) return true;
  const areCalledCounts = /count|cn?ts/i.test(y.heading ?? '');
  if (x?.role === 'x' && x.heading?.toLowerCase() !== 'x')
    return !areCalledCounts || yErrors !== undefined || !isWhole(y.values);
  return !areCalledCounts && !isWhole(y.values);
}

function inRowOrder(rows: readonly number[], { calibrations }: Details): Binning {
  return { channels: Float64Array.from(rows.keys()), calibration: calibrations?.[0] ?? null, comments: [] };
}

/** Undefined if the rows are not the channels of a spectrum. */
function binningOf({ channel, x, y, edges }: Series, rows: readonly number[], details: Details): Binning | undefined {
  const counts = pick(y.values, rows);
  const numbers = channel && pick(channel.values, rows);
  const areCalledChannels = (channel?.name ?? roleOf(channel?.heading ?? '')) === 'channel';
  const mayOmit = (all: Float64Array): boolean =>
    areCalledChannels
      ? omitsSome(all, rows.length < FEW_ROWS ? 1 / 5 : 0)
      : omitsSome(all) && areOmittedEmpty(all, counts);
  const isNumbered = numbers && !numbers.some(Number.isNaN) && (stepsBy(numbers, 1) || mayOmit(numbers));
  const stated = details.calibrations?.[0] ?? null;
  if (isNumbered && !x) return { channels: numbers, calibration: stated, comments: [] };
  const scale = x ?? channel;
  if (!scale) return undefined;
  const [energies, unit] = [pick(scale.values, rows), unitOf(scale)];
  const own = edges && contiguous(pick(edges[0], rows), pick(edges[1], rows));
  const offset = edges ? 0 : offsetOf(scale);
  const placed = (channels: Float64Array): Float64Array => channels.map((each) => each + offset);
  if (!isNumbered) {
    if (energies.some(Number.isNaN)) return undefined;
    const consecutive = energies.map((_, index) => index);
    const gridded = own || smoothScale(energies) ? consecutive : onGrid(energies, counts);
    const calibration = gridded && (own ? scaleOfEdges(own, unit) : scaleThrough(energies, placed(gridded), unit));
    if (!gridded || !calibration) return undefined;
    // Without a heading, whole numbers in steps of one are channels.
    const areChannels =
      scale.heading === null && !edges && isWhole(energies) && String(calibration.coefficients[1]) === '1';
    return areChannels
      ? { channels: energies, calibration: stated, comments: [] }
      : { channels: gridded, calibration, comments: [] };
  }
  // Analysers that were never calibrated export a column of zeros, or the channel numbers again.
  const isKnown = (_: number, index: number): boolean => !Number.isNaN(energies[index]);
  const [known, places] = [energies.filter(isKnown), numbers.filter(isKnown)];
  if (known.length < 2 || known.every((energy) => energy === 0))
    return { channels: numbers, calibration: stated, comments: [] };
  // Beside channel numbers, even a few energies are known to be a calibration.
  const found = own ? scaleOfEdges(own, unit, at(numbers, 0)) : scaleThrough(known, placed(places), unit, 2);
  if (!found)
    return {
      channels: numbers,
      calibration: null,
      comments: ['Uncalibrated: the energies do not rise from channel to channel.'],
    };
  if (rows.length < FEW_ROWS / 2 && found.deviations && y.role !== 'counts' && !own) return undefined;
  if (
    isPlaceholder(found.coefficients) &&
    !found.deviations &&
    !scale.heading?.startsWith(ENERGY_HEADING) &&
    !scale.name &&
    scale.role === 'energy'
  ) {
    return { channels: numbers, calibration: null, comments: [] };
  }
  const gain = found.coefficients[1] ?? 0;
  const agrees =
    stated && places.every((place) => Math.abs(energyAt(stated, place) - energyAt(found, place)) < 0.05 * gain);
  return { channels: numbers, calibration: agrees ? stated : found, comments: [] };
}

/** Where in its channel each energy lies. A heading may say that it is an edge, which by NumPy's habit is the lower. */
function offsetOf({ heading, name }: TableColumn): number {
  const words = (name ?? wordsOfHeading(heading ?? '')).replace(/[([].*|energy|bin|[kmg]?ev\b|^[ex](?!dge)|\W/g, '');
  if (/^(upper|up|high|hi|right|max)(edges?)?$/.test(words)) return 0.5;
  return /^((lower|low|lo|left|min)(edges?)?|edges?)$/.test(words) ? -0.5 : 0;
}

function unitOf(scale: TableColumn): string {
  const { unit, heading, role } = scale;
  const isEnergy =
    heading === null || offsetOf(scale) !== 0 || role === 'energy' || /^x$/i.test(heading) || isAutomatic(heading);
  return tidy(unit ?? (isEnergy ? null : heading)) ?? 'keV';
}

function contiguous(lower: Float64Array, upper: Float64Array): Float64Array | undefined {
  const touch = lower.subarray(1).every((low, row) => low === upper[row]);
  return touch ? Float64Array.from([...lower, at(upper, upper.length - 1)]) : undefined;
}

/** A list that leaves out the empty channels still has many that are neighbours, as a list of peaks does not. */
function omitsSome(channels: Float64Array, leastShare = 1 / 5): boolean {
  const steps = stepsOf(channels);
  const span = at(channels, channels.length - 1) - at(channels, 0);
  const neighbours = steps.filter((step) => step === 1).length;
  const isRising = isWhole(channels) && steps.every((step) => step > 0) && span < MAX_ANALYSER_CHANNELS;
  return isRising && neighbours >= Math.max(2, leastShare * steps.length);
}

/** Whether the gaps can be empty channels: no other is listed, and none lies among high counts. */
function areOmittedEmpty(channels: Float64Array, counts: Float64Array): boolean {
  return isWhole(counts) && !counts.includes(0) && busyGapIn(channels, counts) < 0;
}

/** The row after a gap that lies between counts too high for an empty channel, or -1. */
function busyGapIn(channels: Float64Array, counts: Float64Array, most = MAX_COUNT_BESIDE_EMPTY): number {
  const isBusy = (row: number): boolean => Math.min(at(counts, row - 1), at(counts, row)) > most;
  return channels.findIndex((channel, row) => row > 0 && channel > at(channels, row - 1) + 1 && isBusy(row));
}

/** The channels of energies from which some are left out, if there are channels that make them smooth. */
function onGrid(energies: Float64Array, counts: Float64Array): Float64Array | undefined {
  const steps = stepsOf(energies);
  // Energies that are rounded to four figures lose their decimals from 1000 on, and the first ones show the gain best.
  const isRounded = energies.every((energy) => Number(energy.toPrecision(4)) === energy);
  const fine = isRounded ? steps.filter((_, row) => row < FEW_ROWS || at(energies, row + 1) < 1000) : steps;
  const least = fine.toSorted()[Math.floor(fine.length / 6)] ?? 0;
  if (energies.length < FEW_ROWS / 2 || !(least > 0)) return undefined;
  let gain = medianOf(fine.filter((step) => step < 1.5 * least));
  const channels = new Float64Array(energies.length);
  steps.forEach((step, index) => {
    const rounding = isRounded ? 10 ** (Math.floor(Math.log10(Math.abs(at(energies, index + 1)))) - 3) : 0;
    const skipped = step < gain + rounding ? 1 : Math.round(step / gain);
    channels[index + 1] = at(channels, index) + skipped;
    // The gain drifts along a curved scale, and each step is rounded, so it is followed over the last few dozen rows.
    const back = Math.max(0, index - 40);
    if (index >= 8)
      gain = (at(energies, index + 1) - at(energies, back)) / (at(channels, index + 1) - at(channels, back));
  });
  return omitsSome(channels) && areOmittedEmpty(channels, counts) && smoothScale(energies, channels)?.isExact
    ? channels
    : undefined;
}

function whyNoSpectrum({ rows }: NumberTable, { values }: TableColumn): string {
  const step = (row: number): number => at(values, row) - at(values, row - 1);
  const row = values.findIndex((_, index) => index > 1 && Math.abs(step(index) / step(index - 1) - 1) > 0.2);
  return `Read as a graph, since x is not evenly binned${row < 0 ? '' : `: its step changes at line ${at(rows, row).line}`}.`;
}

function graphOf(
  { y, xErrors, yErrors }: Series,
  x: TableColumn,
  table: NumberTable,
  details: Details,
  why: string[],
): Made {
  const needed = [x.values, y.values, ...[xErrors, yErrors].flatMap((bars) => (bars ? meanOf(bars) : []))];
  const { rows, remarks } = completeRows(table, needed);
  const coordinate = ({ heading, unit, values }: TableColumn, bars: Bars | undefined): Column => ({
    label: tidy(unit && !heading?.includes(unit) ? `${heading ?? ''} (${unit})` : heading),
    values: [...pick(values, rows)],
    errors: bars ? { minus: [...pick(bars.minus, rows)], plus: [...pick(bars.plus, rows)] } : null,
  });
  const comments = tidyComments([...remarks, ...why, ...(details.comments ?? [])]);
  const item: Graph = {
    type: 'graph',
    title: tidy(details.title),
    comments,
    x: coordinate(x, xErrors),
    y: coordinate(y, yErrors),
  };
  return { item, notices: remarks };
}
