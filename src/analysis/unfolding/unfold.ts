// Removes a detector's response from a spectrum. docs/maintainers/methods.md gives the method.
import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import { energiesOf } from '../../spectra/energy-axis.js';
import type { ChannelRange, Spectrum } from '../../spectra/items.js';
import { checkIndependent } from '../../spectra/operations/dependent-errors.js';
import { described, variancesOf } from '../../spectra/operations/derive.js';
import type { Estimate } from '../../spectra/operations/within-polygons.js';
import { channelsOf, contains, extremesOf, totalOf } from '../../spectra/spectrum.js';
import { finish, type Work } from '../../spectra/turns.js';
import { noiseIn } from '../fitting/noise.js';
import { addingResponseNoise, reachOfErrors, sharingVariances, varianceOfRange } from './area-errors.js';
import { CellResponse } from './cells.js';
import { choosingResponse, type ResponseSource } from './choose-response.js';
import type { NamedSpectrum } from './measured-lines.js';
import { type Misfit, misfitsOf } from './misfits.js';
import {
  remarkOnArea,
  remarkOnScale,
  NEGLIGIBLE,
  remarksOnErrors,
  remarksOnRange,
  warningOfMisfits,
  warningsOfExtrapolation,
} from './remarks.js';
import { PEAK_REACH } from './response.js';
import { stripping } from './strip.js';

/** The most channels. The work goes as their square. */
const MAX_CHANNELS = 2 ** 16;
const MAX_MISFITS = 20;
/** A spectrum with no errors is judged as if its highest channel held this many counts, unless it scatters more. */
const COUNTS_WITHOUT_ERRORS = { least: 1e3, most: 1e5, noisiest: 100 };

export interface Unfolded {
  item: Spectrum;
  /** Those that put the result in doubt come first. They are also its last comments. */
  remarks: string[];
  warnings: string[];
  facts: {
    incident: string | null;
    per: number | string;
    lines_kev: number[] | null;
    /** The total, with its own error, which is not that of the channels added up. */
    gamma_rays: Estimate;
    areas: { first: number; last: number; area: Estimate }[];
    errors_hold_channels: number | null;
    describes_data: boolean;
    misfits: Misfit[];
  };
}

/** The variance that each channel would have if it held `expected`, or its own if that is more. */
function cautiousVariances(spectrum: Spectrum, own: Float64Array | null, expected: Float64Array): Float64Array {
  if (own && own.every((variance) => variance === 0)) return own;
  const { floors, gains } = noiseIn(spectrum, { first: 0, last: expected.length - 1 });
  if (!own) {
    const { high } = extremesOf(spectrum.counts);
    const least = high / clamp(high, COUNTS_WITHOUT_ERRORS.least, COUNTS_WITHOUT_ERRORS.most);
    // The scatter of a curve with no noise means nothing, and can be taken for any amount.
    const most = high / COUNTS_WITHOUT_ERRORS.noisiest;
    gains.forEach((gain, index) => (gains[index] = clamp(gain, least, most)));
    floors.forEach((floor, index) => (floors[index] = Math.min(floor, most * high)));
  }
  // The variance of one count more allows for the long tail of a few.
  return expected.map((value, index) =>
    Math.max(own?.[index] ?? 0, at(floors, index) + at(gains, index) * (Math.max(0, value) + at(gains, index))),
  );
}

/** From the channels of the spectrum as it was given to the indexes of the result. */
function indexesOf(range: ChannelRange, { name, spectrum: given }: NamedSpectrum, made: Spectrum): ChannelRange {
  const [from, to] = [at(given.axes, 0), at(made.axes, 0)];
  const whole = channelsOf(from);
  if (!contains(whole, range.first) || !contains(whole, range.last))
    throw new UserError(
      `The area ${range.first}-${range.last} is not within the channels ${whole.first}-${whole.last} of ${name}`,
    );
  const [old, own] = [energiesOf(from), energiesOf(to)];
  const moved = (edge: number): number => (old && own ? own.coordinateAt(old.kevAt(edge)) : edge) - to.first;
  const first = clamp(Math.round(moved(range.first - 0.5) + 0.5), 0, to.length - 1);
  return { first, last: clamp(Math.round(moved(range.last + 0.5) - 0.5), first, to.length - 1) };
}

/** `ranges` are those whose areas are wanted with their own errors. */
export function* unfolding(
  data: NamedSpectrum,
  source: ResponseSource,
  ranges: readonly ChannelRange[] = [],
  progress: Progress = () => undefined,
): Work<Unfolded> {
  const { name } = data;
  checkIndependent(data.spectrum);
  if (data.spectrum.title?.includes(', unfolded ('))
    throw new UserError(`${name} has been unfolded already, as its title says`);
  if (data.spectrum.counts.every((count) => count === 0)) throw new UserError(`${name} is empty`);
  const chosen = yield* choosingResponse(data, source, progress);
  const { spectrum, response, per } = chosen;
  if (spectrum.counts.length > MAX_CHANNELS)
    throw new UserError(`UNFOLD takes up to ${MAX_CHANNELS} channels: compress ${name} with XSCALE first`);
  const [counts, own] = [Float64Array.from(spectrum.counts), yield* variancesOf(spectrum)];
  const wanted = ranges.map((range) => indexesOf(range, data, spectrum));
  const onRange = remarksOnRange(chosen, counts, name);

  const cells = new CellResponse(response.known);
  const stripped = yield* stripping(counts, own ?? cautiousVariances(spectrum, own, counts), response, cells, progress);
  const { values } = stripped;
  if (!values.every(Number.isFinite))
    throw new UserError(
      `Unfolding ${name} runs away to infinite values, so the response does not belong to its detector`,
    );
  progress('Working out the errors');
  yield* cells.inverting();
  const ofResponse = new Float64Array(counts.length);
  const shifts = yield* addingResponseNoise(response, stripped, cells, ofResponse);
  const withResponse = (variances: Float64Array): Float64Array =>
    variances.map((each, index) => each + at(ofResponse, index));
  const cautious = withResponse(cautiousVariances(spectrum, own, stripped.refolded));
  const misfits = misfitsOf(response, stripped, cells, { counts, variances: cautious, shifts });
  const variances = own ? withResponse(own) : cautious;
  const shared = yield* sharingVariances(response, stripped, cells, variances, shifts);
  const noise = { variances: cells.sumsOf(variances), shifts };
  const reach = own && reachOfErrors(cells, noise, shared, 2 * PEAK_REACH * at(response.sigmas, response.known.last));

  const warnings = [...warningOfMisfits(spectrum, misfits), ...warningsOfExtrapolation(chosen, values, shared)];
  if (totalOf(stripped.removed.map(Math.abs)) < NEGLIGIBLE * totalOf(counts))
    warnings.push(
      'The response has little but its peaks, so there is almost nothing to remove. UNFOLD does not make peaks narrower',
    );
  const remarks = [...chosen.remarks, remarkOnScale(per), ...onRange, ...remarksOnErrors(chosen, reach)];
  const axis = at(spectrum.axes, 0);
  const areaOf = (range: ChannelRange): Estimate => [
    totalOf(values.subarray(range.first, range.last + 1)),
    own && Math.sqrt(varianceOfRange(cells, noise, shared, range)),
  ];
  const numbered = ({ first, last }: ChannelRange): ChannelRange => ({
    first: first + axis.first,
    last: last + axis.first,
  });
  const areas = wanted.map((range) => ({ ...numbered(range), area: areaOf(range) }));
  const onAreas = wanted.map((range) => remarkOnArea(spectrum, range, areaOf(range)));
  const made: Spectrum = {
    ...spectrum,
    // An efficiency curve is for the counts in full-energy peaks.
    axes: [{ ...axis, efficiency: per === 'peak' ? axis.efficiency : null }],
    counts: values,
    errors: own && shared.map(Math.sqrt),
  };
  return {
    ...described(made, name, `unfolded (${chosen.label})`, [...warnings, ...onAreas, ...remarks]),
    warnings,
    facts: {
      ...{ incident: chosen.incident, per, lines_kev: chosen.linesKev },
      gamma_rays: areaOf(response.known),
      areas,
      errors_hold_channels: reach?.channels ?? null,
      describes_data: misfits.length === 0,
      misfits: misfits.slice(0, MAX_MISFITS).map((each) => ({ ...each, ...numbered(each) })),
    },
  };
}

export function unfold(
  data: NamedSpectrum,
  source: ResponseSource,
  ranges?: readonly ChannelRange[],
  progress?: Progress,
): Unfolded {
  return finish(unfolding(data, source, ranges, progress));
}
