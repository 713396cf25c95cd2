// Arbitrary items of the spectrum database: all valid, and as awkward as that allows.
import fc from 'fast-check';
import type { Item } from '../../src/spectra/items.js';

const AWKWARD_CHARACTERS = [...` '"%\\/,*#=[]\0\t\n\r\x1a\x1b\x7f\x85\u00a0\u2028\ufeffµγé日😀`, '\ud800', '\udfff'];
const AWKWARD_NUMBERS = [0, -0, 0.1, 1e21, 1e-7, 2 ** 53, Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE];

const exactly = (length, element) => fc.array(element, { minLength: length, maxLength: length });
const few = (element, maxLength = 3) => fc.array(element, { maxLength });
const orNull = (value) => fc.option(value, { freq: 3 });
/** With the usual prototype, so that `toStrictEqual` can compare it. */
const record = (model) => fc.record(model, { noNullPrototype: true });

export const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...AWKWARD_CHARACTERS), maxLength: 40 }),
  fc.string({ minLength: 60, maxLength: 300, size: 'max' }),
  fc.tuple(fc.string(), fc.nat(170)).map(([text, blanks]) => text + ' '.repeat(blanks)),
  fc.constantFrom('', '%41', '%ED%A0%80', "'END' 'none'\n"),
);

export const anyNumber = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer(),
  fc.constantFrom(...AWKWARD_NUMBERS),
);
const size = anyNumber.map(Math.abs);
const single = fc.oneof(fc.float({ noNaN: true, noDefaultInfinity: true }), fc.constant(-0));
const matrix = (order) => orNull(exactly(order, exactly(order, anyNumber)));
const described = { title: orNull(anyText), comments: few(anyText) };

export const anyCalibration = fc.integer({ min: 2, max: 4 }).chain((terms) =>
  record({
    form: fc.constantFrom('polynomial', 'square-root'),
    coefficients: exactly(terms, anyNumber),
    covariance: matrix(terms),
    unit: fc.oneof(fc.constantFrom('keV', 'MeV', 'µs'), anyText),
  }),
);

const efficiencyBasis = { against: fc.constantFrom('energy', 'channel'), scaleError: size };
export const anyEfficiency = fc.oneof(
  fc.uniqueArray(fc.integer({ min: 1, max: 1e5 }), { minLength: 2, maxLength: 6 }).chain((tenths) =>
    record({
      ...efficiencyBasis,
      form: fc.constant('spline'),
      knots: fc.constant(tenths.map((knot) => knot / 10).sort((a, b) => a - b)),
      values: exactly(tenths.length, anyNumber),
      covariance: matrix(tenths.length),
    }),
  ),
  record({
    ...efficiencyBasis,
    form: fc.constant('radware'),
    parameters: exactly(7, anyNumber),
    scale: size,
    covariance: matrix(7),
  }),
);

const anyAxis = (longest) =>
  record({
    first: fc.oneof(fc.constant(0), fc.integer({ min: -32768, max: 32000 })),
    length: fc.integer({ min: 1, max: longest }),
    calibration: orNull(anyCalibration),
    efficiency: orNull(anyEfficiency),
  });

const rangeWithin = (min, max) =>
  exactly(2, fc.integer({ min, max })).map((ends) => ({ first: Math.min(...ends), last: Math.max(...ends) }));

const COUNT_TYPES = [
  [Int16Array, fc.integer({ min: -(2 ** 15), max: 2 ** 15 - 1 })],
  [Uint16Array, fc.nat(2 ** 16 - 1)],
  [Int32Array, fc.integer()],
  [Uint32Array, fc.integer({ min: 0, max: 2 ** 32 - 1 })],
  [Float32Array, single],
  [Float64Array, anyNumber],
];
const typed = (Type, length, element) => exactly(length, element).map((values) => Type.from(values));

function spectrumOn(axes, errorKind) {
  const length = axes.reduce((product, axis) => product * axis.length, 1);
  const allowed = (count) => (errorKind === 'counting' ? Math.min(Math.abs(count), 2 ** 15 - 1) : count);
  const partition = record({
    name: fc.stringMatching(/^[a-zA-Z][a-zA-Z0-9_]{0,8}$/),
    ranges: fc.tuple(...axes.map((axis) => rangeWithin(axis.first, axis.first + axis.length - 1))),
  });
  return record({
    type: fc.constant('spectrum'),
    ...described,
    axes: fc.constant(axes),
    counts: fc.oneof(...COUNT_TYPES.map(([Type, count]) => typed(Type, length, count.map(allowed)))),
    errors:
      errorKind === 'explicit'
        ? fc.oneof(typed(Float32Array, length, single.map(Math.abs)), typed(Float64Array, length, size))
        : fc.constant(errorKind),
    liveTimeS: orNull(size),
    realTimeS: orNull(size),
    measured: orNull(anyText),
    partitions: fc.uniqueArray(partition, { maxLength: 3, selector: ({ name }) => name.toLowerCase() }),
  });
}

export const anySpectrum = fc
  .tuple(
    fc.oneof(exactly(1, anyAxis(60)), exactly(2, anyAxis(8)), exactly(3, anyAxis(4))),
    fc.constantFrom(null, 'counting', 'explicit'),
  )
  .chain(([axes, errorKind]) => spectrumOn(axes, errorKind));

export const anyScaler = record({ type: fc.constant('scaler'), ...described, value: anyNumber });

function anyPoints(type, coordinates) {
  return fc.nat(12).chain((points) => {
    const column = record({
      label: orNull(anyText),
      values: exactly(points, anyNumber),
      errors: orNull(record({ minus: exactly(points, size), plus: exactly(points, size) })),
    });
    const columns = Object.fromEntries(coordinates.map((name) => [name, column]));
    return record({ type: fc.constant(type), ...described, ...columns });
  });
}

export const anyGraph = anyPoints('graph', ['x', 'y']);
export const anyMap = anyPoints('map', ['x', 'y', 'z']);
export const anyNote = record({ type: fc.constant('note'), ...described, text: anyText });

const gate = fc
  .tuple(rangeWithin(-32768, 65535), fc.boolean())
  .map(([range, background]) => ({ ...range, background }));
export const anyWindow1d = record({ type: fc.constant('window1d'), ...described, gates: few(gate, 12) });

const polygon = fc.array(fc.tuple(anyNumber, anyNumber), { minLength: 3, maxLength: 9 });
export const anyWindow2d = record({ type: fc.constant('window2d'), ...described, polygons: few(polygon) });

export const ITEMS_BY_TYPE: Record<Item['type'], fc.Arbitrary<Item>> = {
  spectrum: anySpectrum,
  scaler: anyScaler,
  graph: anyGraph,
  map: anyMap,
  note: anyNote,
  window1d: anyWindow1d,
  window2d: anyWindow2d,
};

/** Half are spectra, which have the most to go wrong. */
export const anyItem: fc.Arbitrary<Item> = fc.oneof(anySpectrum, fc.oneof(...Object.values(ITEMS_BY_TYPE).slice(1)));
