// Puts a spectrum and a response onto the same channels, and says how, or refuses where that would be a guess.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import { listed } from '../../common/words.js';
import { axisName } from '../../spectra/contents.js';
import { energiesOf, type EnergyScale } from '../../spectra/energy-axis.js';
import type { Axis, Spectrum } from '../../spectra/items.js';
import { rescalingX } from '../../spectra/operations/rescale.js';
import { channelsOf } from '../../spectra/spectrum.js';
import type { Work } from '../../spectra/turns.js';
import { edgesOf, energyScaleOf } from './even-steps.js';
import { type Interpolated, interpolatedResponse } from './line-response.js';
import { matrixResponse, rowsAsLines } from './matrix-response.js';
import { checkDistinct, type NamedSpectrum, singleLineIn } from './measured-lines.js';
import { findingIncidentAxis, MatrixRows, type Per, settlingPer, summingRows } from './response-matrix.js';

/** Two scales are the same if no channel differs by more than this part of its width. */
const SAME_CHANNEL = 0.1;
/** Channels are split or joined if they differ in width by more than this factor. */
const SAME_GAIN = 1.25;

export type ResponseSource =
  | { matrix: NamedSpectrum; incident?: number | undefined; per?: Per | undefined }
  | { lines: NamedSpectrum[]; per?: Exclude<Per, number> | undefined };

export interface Chosen extends Pick<Interpolated, 'response'>, Partial<Omit<Interpolated, 'response'>> {
  /** On the channels of the response. */
  spectrum: Spectrum;
  /** For a title. */
  label: string;
  per: Per;
  incident: string | null;
  linesKev: number[] | null;
  remarks: string[];
}

const gainOf = ({ first, length }: Axis, { kevAt }: EnergyScale): number =>
  (kevAt(first + length - 0.5) - kevAt(first - 0.5)) / length;

/** What is added to an index of `axis` to give the channel of `other` with the same energy, if one number does for all that they share. */
function offsetBetween(axis: Axis, own: EnergyScale, other: Axis, theirs: EnergyScale): number | undefined {
  const offsets = Array.from(
    { length: axis.length },
    (_, index) => theirs.coordinateAt(own.kevAt(axis.first + index)) - other.first,
  ).flatMap((place, index) => (place > -0.5 && place < other.length - 0.5 ? place - index : []));
  const whole = Math.round(offsets[0] ?? NaN);
  return offsets.length > 1 && offsets.every((offset) => Math.abs(offset - whole) <= SAME_CHANNEL)
    ? whole + 0
    : undefined;
}

/** Onto the channels of `axis` that it covers. They are carried on beyond that axis, so that no counts go unseen. */
function* movedOnto(
  { name, spectrum }: NamedSpectrum,
  axis: Axis,
  scale: EnergyScale,
  own: EnergyScale,
): Work<Spectrum> {
  const { first, last } = channelsOf(at(spectrum.axes, 0));
  const from = Math.max(axis.first, Math.ceil(scale.coordinateAt(own.kevAt(first - 0.5)) + 0.5 - SAME_CHANNEL));
  const to = Math.floor(scale.coordinateAt(own.kevAt(last + 0.5)) - 0.5 + SAME_CHANNEL);
  if (from >= Math.min(to, channelsOf(axis).last))
    throw new UserError(`${name} and the response have no energies in common`);
  const like = { first: from, length: to - from + 1, calibration: axis.calibration };
  const { item } = yield* rescalingX(spectrum, [{ type: 'like', axis: like }], name);
  return { ...item, title: spectrum.title, comments: spectrum.comments };
}

const spelled = (axis: Axis): string => `${axis.first}-${channelsOf(axis).last}`;

function* fromMatrix(data: NamedSpectrum, source: Extract<ResponseSource, { matrix: unknown }>): Work<Chosen> {
  const [{ name, spectrum: matrix }, axis] = [source.matrix, at(data.spectrum.axes, 0)];
  const [x, y] = matrix.axes as [Axis, Axis];
  const isCalibrated = Boolean(x.calibration ?? y.calibration);
  if (isCalibrated) {
    for (const [index, each] of [x, y].entries())
      energyScaleOf(
        each,
        `The ${axisName(index)} axis of ${name}`,
        'and a calibrated response needs one on both: set it with CALIBRATION',
      );
  } else if (spelled(x) !== spelled(axis) || spelled(y) !== spelled(axis)) {
    throw new UserError(
      `${data.name} has the channels ${spelled(axis)}, and ${name} has ${spelled(x)} by ${spelled(y)}. Calibrate them, so that they can be matched by energy`,
    );
  }
  const incidentAxis = yield* findingIncidentAxis(matrix, name, source.incident);
  const rows = new MatrixRows(matrix, incidentAxis);
  const sums = yield* summingRows(rows);
  const per = yield* settlingPer(rows, sums, name, source.per);
  const remarks = [`The gamma ray's energy is on the ${axisName(incidentAxis)} axis of ${name}`];
  const common = { label: name, per, incident: axisName(incidentAxis), linesKev: null, remarks };
  const [incident, measured] = [energiesOf(rows.incident), energiesOf(rows.measured)];
  if (!incident || !measured) {
    if (axis.calibration) remarks.push(`${name} has no calibration, and is taken to have that of ${data.name}`);
    const response = yield* matrixResponse(rows, sums, per, { channels: axis.length, toRow: 0, toColumn: 0 }, name);
    return { ...common, spectrum: data.spectrum, response };
  }

  const own = energyScaleOf(
    axis,
    data.name,
    `so it cannot be matched with ${name}, which has one: CALIBRATE it, or use COPYCAL`,
  );
  const filled = sums.subarray(
    sums.findIndex((sum) => sum > 0),
    sums.findLastIndex((sum) => sum > 0) + 1,
  );
  const rowOffset = filled.every((sum) => sum > 0)
    ? offsetBetween(rows.measured, measured, rows.incident, incident)
    : undefined;
  const coarseness = gainOf(axis, own) / gainOf(rows.measured, measured);
  const isDirect = rowOffset !== undefined && coarseness < SAME_GAIN;
  let { spectrum } = data;
  let toColumn = offsetBetween(axis, own, rows.measured, measured);
  if (toColumn === undefined && (isDirect || coarseness < 1 / SAME_GAIN)) {
    spectrum = yield* movedOnto(data, rows.measured, measured, own);
    toColumn = at(spectrum.axes, 0).first - rows.measured.first;
    remarks.push(`The calibrations differ, so the result has the channels of ${name}`);
  }
  const onto = at(spectrum.axes, 0);
  if (isDirect && toColumn !== undefined) {
    const alignment = { channels: onto.length, toRow: toColumn + rowOffset, toColumn };
    return { ...common, spectrum, response: yield* matrixResponse(rows, sums, per, alignment, name) };
  }
  const lines = yield* rowsAsLines(rows, sums, per, { incident, measured }, name);
  remarks.push(
    `${name} does not have a row for each channel of ${data.name}, so the response is interpolated between ${lines.length} of its rows`,
  );
  return { ...common, spectrum, ...interpolatedResponse(lines, edgesOf(onto, energiesOf(onto) ?? own)) };
}

export function* choosingResponse(data: NamedSpectrum, source: ResponseSource, progress: Progress): Work<Chosen> {
  if ('matrix' in source) return yield* fromMatrix(data, source);
  const [{ name, spectrum }, { per = 'sum' }] = [data, source];
  const axis = at(spectrum.axes, 0);
  const scale = energyScaleOf(axis, name, 'which a response from lines needs: CALIBRATE it, or use COPYCAL');
  if (!(scale.kevAt(channelsOf(axis).last - 2) > 0)) throw new UserError(`${name} has no channels above 0 keV`);
  const remarks: string[] = [];
  const lines = source.lines.map((each) => {
    progress(`Finding the line in ${each.name}`);
    return singleLineIn(each, per, remarks);
  });
  checkDistinct(lines);
  const linesKev = lines.map(({ kev }) => kev).sort((a, b) => a - b);
  const label = `lines at ${listed(
    linesKev.map((kev) => kev.toFixed(0)),
    'and',
  )} keV`;
  remarks.unshift(`The response is from ${label}`);
  return {
    spectrum,
    label,
    per,
    incident: null,
    linesKev,
    remarks,
    ...interpolatedResponse(lines, edgesOf(axis, scale)),
  };
}
