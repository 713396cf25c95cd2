import { areInOrder, MAX_DEVIATIONS } from '../calibration.js';
import type { Axis, Column, Item, Spectrum } from '../items.js';
import { channelsOf, contains, dimsOf, MAX_DIMENSIONS } from '../spectrum.js';
import { arrayNameOf } from './layout.js';
import { listOf, oneOf, orAbsent, orNull, real, record, type Shape, tagged, text, where, whole } from './shape.js';

export const MAX_COEFFICIENTS = 32;

/** A graph can have millions, and this loop is much quicker than `listOf`. */
const reals: Shape = (value) => {
  if (!Array.isArray(value)) return '';
  for (let index = 0; index < value.length; index++) if (!Number.isFinite(value[index])) return `.${index}`;
  return undefined;
};
const covariance = orNull(listOf(reals));
const range = { first: whole, last: whole };
const standard = record({
  ...{ density: orNull(real), thicknessCm: orNull(real), matrix: orNull(text), deadTime: orNull(real) },
  isCertified: oneOf(true, false),
  assumptions: listOf(text),
  summing: orNull(record({ parameters: listOf(real, 3, 3), shifts: listOf(listOf(real, 3)) })),
  xRays: listOf(listOf(real, 2, 2)),
});
/** What a curve may have beside the figures that define it. */
export const CURVE_DETAILS = {
  standard: orAbsent(standard),
  points: orAbsent(listOf(listOf(real, 4, 4))),
  range: orAbsent(listOf(real, 2, 2)),
};
const isWidthTable = (table: number[][]): boolean =>
  table.every(([channel = 0, fwhm = 0], index) => fwhm > 0 && channel > (table[index - 1]?.[0] ?? -Infinity));
const widths: Shape = (value) =>
  listOf(listOf(real, 2, 2), 1)(value) ?? (isWidthTable(value as number[][]) ? undefined : '');
/** What an axis may have for gating. */
export const AXIS_DETAILS = { widths: orAbsent(widths), continuum: orAbsent(reals) };
const anyEfficiency = { against: oneOf('energy', 'channel'), covariance, scaleError: real, ...CURVE_DETAILS };
const axis = record({
  first: whole,
  length: whole,
  calibration: orNull(
    record({
      form: oneOf('polynomial', 'square-root'),
      coefficients: listOf(real, 1, MAX_COEFFICIENTS),
      covariance,
      unit: text,
      deviations: orAbsent(listOf(listOf(real, 2, 2), 1, MAX_DEVIATIONS)),
      joined: orAbsent(oneOf('spline', 'lines')),
      offByChannels: orAbsent(real),
    }),
  ),
  efficiency: orNull(
    tagged('form', {
      spline: record({ ...anyEfficiency, knots: listOf(real, 1), values: reals }),
      radware: record({
        ...anyEfficiency,
        parameters: listOf(real, 7, 7),
        scale: real,
      }),
    }),
  ),
  ...AXIS_DETAILS,
});
const column = record({ label: orNull(text), values: reals, errors: orNull(record({ minus: reals, plus: reals })) });
const described = (fields: Record<string, Shape>): Shape =>
  record({ title: orNull(text), comments: listOf(text), ...fields });

const ITEM = tagged('type', {
  spectrum: described({
    axes: listOf(axis, 1, MAX_DIMENSIONS),
    counts: where((counts) => arrayNameOf(counts) !== undefined),
    errors: orNull(where((errors) => errors === 'counting' || arrayNameOf(errors)?.startsWith('f') === true)),
    liveTimeS: orNull(real),
    realTimeS: orNull(real),
    measured: orNull(text),
    partitions: listOf(record({ name: text, ranges: listOf(record(range)) })),
  }),
  scaler: described({ value: real }),
  graph: described({ x: column, y: column }),
  map: described({ x: column, y: column, z: column }),
  note: described({ text }),
  window1d: described({ gates: listOf(record({ ...range, background: oneOf(true, false) })) }),
  window2d: described({ polygons: listOf(listOf(listOf(real, 2, 2))) }),
});

/** What keeps a value from being an item, if anything does. Nothing is stored that could not be read back. */
export function flawIn(value: unknown): string | undefined {
  const place = ITEM(value);
  if (place !== undefined) return `its ${place.slice(1) || 'content'} is missing or not valid`;
  const item = value as Item;
  if (item.type === 'spectrum') return flawInSpectrum(item);
  if (item.type === 'graph') return flawInColumns([item.x, item.y]);
  return item.type === 'map' ? flawInColumns([item.x, item.y, item.z]) : undefined;
}

function flawInColumns(columns: readonly Column[]): string | undefined {
  const lists = columns.flatMap(({ values, errors }) => (errors ? [values, errors.minus, errors.plus] : [values]));
  return new Set(lists.map(({ length }) => length)).size > 1 ? 'its columns differ in length' : undefined;
}

function flawInSpectrum(spectrum: Spectrum): string | undefined {
  const { axes, counts, errors, partitions } = spectrum;
  const dims = dimsOf(spectrum);
  if (dims.some((length) => length < 1) || dims.reduce((product, length) => product * length) !== counts.length) {
    return `its ${counts.length} counts do not fill ${dims.join(' x ')} channels`;
  }
  if (errors !== null && errors !== 'counting' && errors.length !== counts.length) {
    return `it has ${errors.length} errors for ${counts.length} counts`;
  }
  const stray = partitions.find(
    ({ ranges }) =>
      ranges.length !== axes.length ||
      axes.map(channelsOf).some((whole, index) => {
        const { first = NaN, last = NaN } = ranges[index] ?? {};
        return !(first <= last && contains(whole, first) && contains(whole, last));
      }),
  );
  if (stray) return `its partition ${stray.name} does not lie within its channels`;
  return axes.map(flawInAxis).find((flaw) => flaw !== undefined);
}

function flawInAxis({ calibration, efficiency }: Axis): string | undefined {
  const fits = (matrix: number[][] | null, { length }: number[]): boolean =>
    !matrix || [matrix, ...matrix].every((row) => row.length === length);
  if (calibration && !fits(calibration.covariance, calibration.coefficients)) {
    return 'the error matrix of its calibration has the wrong size';
  }
  if (calibration?.deviations && (calibration.form !== 'polynomial' || !areInOrder(calibration.deviations))) {
    return 'the deviation pairs of its calibration must be in rising order, and go with a polynomial';
  }
  if (!efficiency) return undefined;
  if (efficiency.form === 'spline' && efficiency.knots.length !== efficiency.values.length) {
    return 'its efficiency needs one value for each knot';
  }
  const fitted = efficiency.form === 'spline' ? efficiency.values : efficiency.parameters;
  return fits(efficiency.covariance, fitted) ? undefined : 'the error matrix of its efficiency has the wrong size';
}
