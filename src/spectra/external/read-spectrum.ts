import type { Axis, Calibration, ChannelRange, Described, Efficiency, Spectrum } from '../items.js';
import { AXIS_DETAILS, CURVE_DETAILS } from '../native/check.js';
import { listOf, record, type Shape } from '../native/shape.js';
import { N42_OFF_BY_CHANNELS } from '../old-imports.js';
import { checkSize, hasNegative, spanOf } from '../spectrum.js';
import type { FieldReader } from './field-reader.js';
import { ARRAY_TYPE_NAMES, DEVIATED } from './layout.js';

export function readSpectrum(fields: FieldReader, described: Described): Spectrum {
  const liveTimeS = fields.optionalNumber('LIVE-TIME');
  const realTimeS = fields.optionalNumber('REAL-TIME');
  const measured = fields.optionalText('MEASURED');
  const axes = fields.list('AXES', () => readAxis(fields));
  const lengths = axes.map((axis) => axis.length);
  const channels = fields.check(() => checkSize(lengths, 'the spectrum'));
  const partitions = fields.list('PARTITIONS', () => ({
    name: fields.text('NAME'),
    ranges: groupsOf(2, fields.numbers('RANGES', 2 * axes.length)).map((ends) => rangeOf(fields, ends)),
  }));
  const counts = fields.array('COUNTS', fields.word('COUNT-TYPE', ARRAY_TYPE_NAMES), channels);
  const errors = readErrors(fields, channels);
  if (errors === 'counting' && hasNegative(counts)) throw fields.damage('negative counts cannot have counting errors');
  return {
    type: 'spectrum',
    ...described,
    axes: withDetails(fields, axes),
    counts,
    errors,
    liveTimeS,
    realTimeS,
    measured,
    partitions,
  };
}

export function groupsOf(size: number, values: number[]): number[][] {
  return Array.from({ length: values.length / size }, (_, group) => values.slice(group * size, (group + 1) * size));
}

function rangeOf(fields: FieldReader, [first = NaN, last = NaN]: number[]): ChannelRange {
  if (Number.isSafeInteger(first) && Number.isSafeInteger(last) && first <= last) return { first, last };
  throw fields.damage(`${first} to ${last} is not a range of channels`);
}

function readAxis(fields: FieldReader): Axis {
  const range = rangeOf(fields, fields.numbers('CHANNELS', 2));
  const calibration = readCalibration(fields);
  return { first: range.first, length: spanOf(range), calibration, efficiency: readEfficiency(fields) };
}

function readCalibration(fields: FieldReader): Calibration | null {
  const form = fields.word('CALIBRATION', ['none', 'polynomial', 'square-root', ...Object.values(DEVIATED)]);
  if (form === 'none') return null;
  const unit = fields.text('UNIT');
  const coefficients = fields.numbers('COEFFICIENTS');
  const covariance = readCovariance(fields, coefficients.length);
  if (form === 'polynomial' || form === 'square-root') return { form, coefficients, covariance, unit };
  const numbers = fields.numbers('DEVIATIONS');
  const deviations = numbers.flatMap((energy, index): [number, number][] =>
    index % 2 === 0 ? [[energy, numbers[index + 1] ?? NaN]] : [],
  );
  const polynomial = { form: 'polynomial', coefficients, covariance, unit, deviations } as const;
  if (form === DEVIATED.natural) return { ...polynomial, offByChannels: N42_OFF_BY_CHANNELS };
  return { ...polynomial, joined: form === DEVIATED.lines ? 'lines' : 'spline' };
}

/** A field of JSON with a record for each axis, of which only what is known is kept. The file need not have it. */
function readDetails(
  fields: FieldReader,
  field: string,
  shapes: Record<string, Shape>,
  { length }: Axis[],
  what: string,
): object[] {
  if (!fields.nextIs(`'${field}'`)) return [];
  const text = fields.text(field);
  let details: unknown;
  try {
    details = JSON.parse(text);
  } catch {
    throw fields.damage(`'${field}' is not JSON`);
  }
  if (listOf(record(shapes), length, length)(details) !== undefined)
    throw fields.damage(`'${field}' does not describe ${what} for each axis`);
  return (details as object[]).map((each) =>
    Object.fromEntries(Object.entries(each).filter(([name]) => Object.hasOwn(shapes, name))),
  );
}

/** Adds what the curves were fitted to, and the widths and continua. */
function withDetails(fields: FieldReader, axes: Axis[]): Axis[] {
  const curves = readDetails(fields, 'CURVE-DETAILS', CURVE_DETAILS, axes, 'a curve');
  const gating = readDetails(fields, 'AXIS-DETAILS', AXIS_DETAILS, axes, 'the widths and the continuum');
  return axes.map((axis, index) => ({
    ...axis,
    efficiency: axis.efficiency && { ...axis.efficiency, ...curves[index] },
    ...gating[index],
  }));
}

function readEfficiency(fields: FieldReader): Efficiency | null {
  const form = fields.word('EFFICIENCY', ['none', 'spline', 'radware']);
  if (form === 'none') return null;
  const against = fields.word('AGAINST', ['energy', 'channel']);
  const scaleError = fields.number('SCALE-ERROR');
  if (form === 'spline') {
    const knots = fields.numbers('KNOTS');
    const values = fields.numbers('VALUES', knots.length);
    return { form, against, scaleError, knots, values, covariance: readCovariance(fields, values.length) };
  }
  const scale = fields.number('SCALE');
  const parameters = fields.numbers('PARAMETERS');
  return { form, against, scaleError, scale, parameters, covariance: readCovariance(fields, parameters.length) };
}

function readCovariance(fields: FieldReader, order: number): number[][] | null {
  const elements = fields.optionalNumbers('COVARIANCE', order * order);
  return elements && groupsOf(order, elements);
}

function readErrors(fields: FieldReader, channels: number): Spectrum['errors'] {
  const type = fields.word('ERROR-TYPE', ['none', 'counting', 'float32', 'float64']);
  if (type === 'none') return null;
  return type === 'counting' ? type : (fields.array('ERRORS', type, channels) as Float32Array | Float64Array);
}
