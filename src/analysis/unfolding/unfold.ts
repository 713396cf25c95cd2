// Removes a detector's response from a spectrum. docs/unfolding.md gives the method.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import type { Spectrum } from '../../spectra/items.js';
import { checkIndependent } from '../../spectra/operations/dependent-errors.js';
import { described, variancesOf } from '../../spectra/operations/derive.js';
import { totalOf } from '../../spectra/spectrum.js';
import { finish, type Work } from '../../spectra/turns.js';
import { noiseIn } from '../fitting/noise.js';
import { addingResponseNoise, reachOfErrors, sharingVariances, varianceOfArea } from './area-errors.js';
import { CellResponse } from './cells.js';
import { choosingResponse, type ResponseSource } from './choose-response.js';
import type { NamedSpectrum } from './measured-lines.js';
import { type Misfit, misfitsOf } from './misfits.js';
import {
  COUNTED,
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
    gamma_rays: [number, number | null];
    errors_hold_channels: number | null;
    describes_data: boolean;
    misfits: Misfit[];
  };
}

/** The variance that each channel would have if it held `expected`, or its own if that is more. */
function cautiousVariances(spectrum: Spectrum, own: Float64Array | null, expected: Float64Array): Float64Array {
  if (own && own.every((variance) => variance === 0)) return own;
  const { floors, gains } = noiseIn(spectrum, { first: 0, last: expected.length - 1 });
  // The variance of one count more allows for the long tail of a few.
  return expected.map((value, index) =>
    Math.max(own?.[index] ?? 0, at(floors, index) + at(gains, index) * (Math.max(0, value) + at(gains, index))),
  );
}

export function* unfolding(
  data: NamedSpectrum,
  source: ResponseSource,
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
    throw new UserError(`UNFOLD takes up to ${MAX_CHANNELS} channels: join some of ${name} with XSCALE`);
  const [counts, own] = [Float64Array.from(spectrum.counts), yield* variancesOf(spectrum)];
  const onRange = remarksOnRange(chosen, counts, name);

  const cells = new CellResponse(response.known);
  const stripped = yield* stripping(counts, own ?? cautiousVariances(spectrum, own, counts), response, cells, progress);
  const { values } = stripped;
  if (!values.every(Number.isFinite))
    throw new UserError(`Unfolding ${name} runs away, so that is not its detector's response`);
  progress('Working out the errors');
  yield* cells.inverting();
  const ofResponse = new Float64Array(counts.length);
  const trials = yield* addingResponseNoise(response, stripped, cells, ofResponse);
  const withResponse = (variances: Float64Array): Float64Array =>
    variances.map((each, index) => each + at(ofResponse, index));
  const cautious = withResponse(cautiousVariances(spectrum, own, stripped.refolded));
  const misfits = misfitsOf(response, stripped, cells, { counts, variances: cautious, trials });
  const variances = own ? withResponse(own) : cautious;
  const shared = yield* sharingVariances(response, stripped, cells, variances, trials);
  const noise = { variances: cells.sumsOf(variances), trials };
  const reach = own && reachOfErrors(cells, noise, shared, 2 * PEAK_REACH * at(response.sigmas, response.known.last));

  const warnings = [...warningOfMisfits(spectrum, misfits), ...warningsOfExtrapolation(chosen, values, shared)];
  if (totalOf(stripped.removed.map(Math.abs)) < NEGLIGIBLE * totalOf(counts))
    warnings.push('The response has little but its peaks, and UNFOLD does not make peaks narrower');
  const remarks = [
    ...warnings,
    ...chosen.remarks,
    COUNTED[typeof per === 'number' ? 'emitted' : per],
    ...onRange,
    ...remarksOnErrors(chosen, reach),
  ];
  const axis = at(spectrum.axes, 0);
  const made: Spectrum = {
    ...spectrum,
    // An efficiency curve is for the counts in full-energy peaks.
    axes: [{ ...axis, efficiency: per === 'peak' ? axis.efficiency : null }],
    counts: values,
    errors: own && shared.map(Math.sqrt),
  };
  return {
    ...described(made, name, `unfolded (${chosen.label})`, remarks),
    warnings,
    facts: {
      ...{ incident: chosen.incident, per, lines_kev: chosen.linesKev },
      gamma_rays: [totalOf(values), own && Math.sqrt(totalOf(varianceOfArea(cells, noise, 0, cells.count)))],
      errors_hold_channels: reach?.channels ?? null,
      describes_data: misfits.length === 0,
      misfits: misfits
        .slice(0, MAX_MISFITS)
        .map((each) => ({ ...each, first: each.first + axis.first, last: each.last + axis.first })),
    },
  };
}

export function unfold(data: NamedSpectrum, source: ResponseSource, progress?: Progress): Unfolded {
  return finish(unfolding(data, source, progress));
}
