import { expect, it } from 'vitest';
import { polynomial } from '../../../src/spectra/calibration.js';
import { combine } from '../../../src/spectra/operations/combine.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';

const term = (name, spectrum, coefficient = 1) => ({ name, spectrum, coefficient });
const of = (...counts) => newSpectrum(Int16Array.from(counts));
const calibrated = (...args) => {
  const spectrum = newSpectrum(new Uint16Array(1000));
  spectrum.axes[0].calibration = polynomial(...args);
  return spectrum;
};

it('adds 4096 and 4095 channels over their union, says so, and widens', () => {
  const full = (length) => newSpectrum(new Uint16Array(length).fill(60000), undefined, { liveTimeS: 10 });
  const { spectrum, remarks } = combine([term('a', full(4095)), term('b', full(4096))]);
  expect(spectrum.counts.subarray(4094)).toEqual(Uint32Array.of(120000, 60000));
  expect(spectrum).toMatchObject({ errors: 'counting', title: 'a + b', liveTimeS: 20 });
  expect(remarks).toEqual(['The ranges differ: the result covers their union, channels 0-4095']);
});

it('adds variances by the squares of the coefficients', () => {
  const { spectrum, remarks } = combine([term('a', of(5, 0)), term('b', of(16, 4), -0.5)]);
  expect([[...spectrum.counts], [...spectrum.errors], spectrum.title, remarks]).toEqual([
    [-3, -2],
    [3, 1],
    'a - 0.5*b',
    [],
  ]);
});

it('knows that a spectrum is not independent of itself', () => {
  const a = of(9);
  expect([...combine([term('a', a), term('a', a)]).spectrum.errors]).toEqual([6]);
});

it('lines matrices up by channel number', () => {
  const [a, b] = [1, 10].map((count) => newSpectrum(new Uint16Array(4).fill(count), [2, 2]));
  b.axes.forEach((axis) => (axis.first = 1));
  expect([...combine([term('a', a), term('b', b)]).spectrum.counts]).toEqual([1, 1, 0, 1, 11, 10, 0, 10, 10]);
});

it('tells of calibrations that differ, and not of the same one in other units', () => {
  const remarksWith = (other) => combine([term('a', calibrated([0, 0.5])), term('b', other)]).remarks;
  expect(remarksWith(calibrated([0, 0.0005], 'MeV'))).toEqual([]);
  expect(remarksWith(calibrated([0, 0.501]))).toContain('Added by energy, with b on the scale of a');
  expect(remarksWith(newSpectrum(new Uint16Array(1000)))).toEqual([
    expect.stringMatching(/of a is kept.*of b differs/),
  ]);
});

it('adds a matrix by energy on each axis', () => {
  const [a, b] = [
    [4, 4],
    [2, 8],
  ].map((dims) => newSpectrum(new Uint16Array(16).fill(8), dims));
  a.axes.forEach((axis) => (axis.calibration = polynomial([1, 2])));
  [b.axes[0].calibration, b.axes[1].calibration] = [polynomial([2, 4]), polynomial([0.5, 1])];
  const { spectrum } = combine([term('a', a), term('b', b)]);
  expect([...spectrum.counts]).toEqual(new Array(16).fill(expect.closeTo(16, 6)));
});

it('refuses scales that cannot be matched, unless it is to add by channel', () => {
  const [kev, time, bare] = [calibrated([0, 0.5]), calibrated([0, 2], 'ns'), newSpectrum(new Uint16Array(1000))];
  expect(() => combine([term('a', kev), term('b', time)])).toThrow('b is calibrated in ns and a in keV');
  expect(() => combine([term('a', kev), term('b', calibrated([0, 0.6])), term('c', bare)])).toThrow('none for c');
  expect(combine([term('a', kev), { ...term('b', time), align: 'channel' }]).spectrum.counts).toHaveLength(1000);
});

it('says when errors are lost, and refuses unlike dimensions', () => {
  expect(combine([term('a', of(1)), term('b', of(-1))])).toMatchObject({
    spectrum: { errors: null },
    remarks: ['b has no errors, so the result has none'],
  });
  const matrix = newSpectrum(new Uint16Array(4), [2, 2]);
  expect(() => combine([term('a', of(1)), term('m', matrix)])).toThrow('m has 2 dimensions, and a has 1');
});
