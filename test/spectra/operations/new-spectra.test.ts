import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { energyAt, energyErrorAt } from '../../../src/spectra/calibration.js';
import { explicitErrors as makingErrors } from '../../../src/spectra/contents.js';
import { withAxis } from '../../../src/spectra/edits.js';
import { flawIn } from '../../../src/spectra/native/check.js';
import { changeRange, setChannels } from '../../../src/spectra/operations/change.js';
import { continuum } from '../../../src/spectra/operations/continuum.js';
import { rescaleX, rescaleY } from '../../../src/spectra/operations/rescale.js';
import { smooth } from '../../../src/spectra/operations/smooth.js';
import { newSpectrum, totalOf } from '../../../src/spectra/spectrum.js';
import { atOnce } from '../../../src/spectra/turns.js';
import { synthetic } from '../../support/synthetic.js';

const explicitErrors = atOnce(makingErrors);

const of = (counts, dims?) => newSpectrum(Int32Array.from(counts), dims);
const linear = (factor, shift = 0) => ({ type: 'linear' as const, factor, shift });
const covariance = [
  [0.04, -1e-5, 0],
  [-1e-5, 1e-8, 0],
  [0, 0, 1e-16],
];
const calibration = { form: 'polynomial' as const, coefficients: [3, 0.5, 1e-5], covariance, unit: 'keV' };
const line = withAxis(
  newSpectrum(new Float64Array(2000).map((_, channel) => 1e4 * Math.exp(-(((channel - 1200.3) / 8) ** 2) / 2))),
  0,
  { calibration },
);
const meanChannel = ({ counts, axes }) =>
  axes[0].first + totalOf(counts.map((count, index) => count * index)) / totalOf(counts);

describe('re-scaling x', () => {
  it('adds channels in pairs, which stay whole Poisson counts', () => {
    const { item } = rescaleX(of([1, 2, 3, 4, 5]), [linear(0.5)], 'ge');
    expect(item).toMatchObject({
      counts: Uint32Array.of(3, 7, 5),
      errors: 'counting',
      title: "ge, x-scaled (x'=0+0.5x)",
    });
  });

  it('conserves counts and variance, and makes no negative count', () => {
    const scale = fc.oneof(
      fc
        .tuple(fc.double({ min: 0.05, max: 9, noNaN: true }), fc.integer({ min: -99, max: 99 }))
        .map(([factor, shift]) => linear(factor, shift / 7)),
      fc.integer({ min: 2, max: 90 }).map((channels) => ({ type: 'root' as const, channels })),
    );
    fc.assert(
      fc.property(fc.array(fc.nat(1000), { minLength: 1, maxLength: 40 }), scale, (counts, chosen) => {
        const { item } = rescaleX({ ...of(counts), errors: Float64Array.from(counts, () => 2) }, [chosen]);
        expect(totalOf(item.counts)).toBeCloseTo(totalOf(counts), 4);
        expect(totalOf(explicitErrors(item).map((error) => error ** 2))).toBeCloseTo(4 * counts.length, 5);
        expect(Math.min(...item.counts)).toBeGreaterThanOrEqual(0);
      }),
      { seed: 7, numRuns: 200 },
    );
  });

  it('turns a ramp into a ramp, and not into steps', () => {
    expect([...rescaleX(of([0, 8, 16, 24]), [linear(2)]).item.counts.slice(2, 6)]).toEqual([3, 5, 7, 9]);
  });

  const model = { first: 0, length: 4000, calibration: { ...calibration, coefficients: [-2, 0.3], covariance: null } };
  it.each([
    linear(0.37, 11.5),
    linear(2.5, -40),
    { type: 'root', channels: 1500 },
    { type: 'gain', kevPerChannel: 1 },
    { type: 'like', axis: model },
  ])('keeps the energy of a peak and its error, by $type', (scale) => {
    const { item } = rescaleX(line, [scale]);
    const [now, channel] = [item.axes[0].calibration, meanChannel(item)];
    expect(energyAt(now, channel)).toBeCloseTo(energyAt(calibration, 1200.3), 1);
    expect(energyErrorAt(now, channel) / energyErrorAt(calibration, 1200.3)).toBeCloseTo(1, 1);
    expect(flawIn(item)).toBeUndefined();
  });

  it('tells of counts that a matched range cannot hold, and refuses to match with no calibration', () => {
    const flat = withAxis(of(Array(10).fill(6)), 0, { calibration: { ...model.calibration, coefficients: [0, 0.3] } });
    const like = { type: 'like' as const, axis: { ...flat.axes[0], length: 4 } };
    expect(rescaleX(flat, [like]).remarks).toEqual(['36 counts lie outside the new range, and are left out']);
    expect(() => rescaleX(of([1, 2]), [like], 'raw')).toThrow('raw has no calibration to match by');
    expect(() => rescaleX(of([1, 2]), [linear(1e9)])).toThrow('over the limit');
  });

  it('does both axes of a matrix, and moves its partitions', () => {
    const ranges = [
      { first: 2, last: 3 },
      { first: 0, last: 1 },
    ];
    const matrix = { ...of([1, 2, 3, 4, 10, 20, 30, 40], [4, 2]), partitions: [{ name: 'top', ranges }] };
    const { item } = rescaleX(matrix, [linear(0.5), linear(0.5)]);
    expect([...item.counts]).toEqual([33, 77]);
    expect(item.partitions[0].ranges).toEqual([
      { first: 1, last: 1 },
      { first: 0, last: 0 },
    ]);
    expect([...rescaleX(matrix, [null, linear(0.5)]).item.counts]).toEqual([11, 22, 33, 44]);
  });
});

it('re-scales y and its errors, and widens instead of wrapping', () => {
  const { item } = rescaleY(newSpectrum(Uint16Array.of(40_000, 9)), -2, 5, 'ge');
  expect(item).toMatchObject({ counts: Int32Array.of(-79_995, -13), errors: Float64Array.of(400, 6) });
  expect(item.title).toBe("ge, y-scaled (y'=5-2y)");
});

it('sets a block of channels in a copy', () => {
  const source = of([4, 4, 4, 4, 4, 4], [3, 2]);
  const block = [
    { first: 1, last: 2 },
    { first: 1, last: 1 },
  ];
  expect(setChannels(source, [block], { value: 0 }).item).toMatchObject({
    counts: Int32Array.of(4, 4, 4, 4, 0, 0),
    errors: 'counting',
  });
  expect([...setChannels(source, [block], { value: -1.5 }).item.errors]).toEqual([2, 2, 2, 2, 0, 0]);
  expect(totalOf(source.counts)).toBe(24);
  expect(() => setChannels(of([1]), [[{ first: 0, last: 1 }]], { value: 0 }, 'ge')).toThrow('ge has only channels 0-0');
});

it('cuts and extends the range, with channels keeping their numbers', () => {
  const { item, remarks } = changeRange({ ...of([1, 2, 3]), errors: Float64Array.of(7, 8, 9) }, [
    { first: 1, last: 4 },
  ]);
  expect([item.axes[0].first, [...item.counts], [...item.errors]]).toEqual([1, [2, 3, 0, 0], [8, 9, 0, 0]]);
  expect(remarks[0]).toMatch(/^1 counts lie outside/);
  expect([...changeRange(of([1, 2, 3]), [{ first: -2, last: 0 }]).item.counts]).toEqual([0, 0, 1]);
});

it('smooths by binomial weights, and loses nothing at the ends', () => {
  const { item } = smooth(of([0, 0, 0, 16, 0, 0, 0]), 5);
  expect([...item.counts]).toEqual([0, 1, 4, 6, 4, 1, 0]);
  expect(item.errors).toBe('counting');
  expect(smooth({ ...of([16, 0, 0]), errors: Float64Array.of(2, 0, 0) }, 3).item).toMatchObject({
    counts: Uint32Array.of(12, 4, 0),
    errors: Float64Array.of(Math.sqrt(3), 1, 0),
  });
  expect(totalOf(smooth(of([5, 1, 9]), 21).item.counts)).toBeCloseTo(15, 9);
  expect([...smooth(of([0, 0, 0, 0, 16, 0, 0, 0, 0], [3, 3])).item.counts]).toEqual([1, 2, 1, 2, 4, 2, 1, 2, 1]);
  expect(() => smooth(of([1]), 4)).toThrow('odd number');
});

it.each([5, 1000])('finds a continuum of %d counts under peaks, with errors that match its scatter', (level) => {
  const truth = (channel) => level * (2 - channel / 4000);
  const lines = [500, 1500, 2500, 3500].map((position) => ({ position, area: 100 * level }));
  const { item } = continuum(synthetic({ channels: 4000, lines, fwhmAt: () => 6, continuum: truth }), 15);
  const pulls = Array.from(item.counts, (count, channel) => (count - truth(channel)) / item.errors[channel]).slice(
    20,
    -20,
  );
  expect(Math.abs(totalOf(pulls) / pulls.length)).toBeLessThan(0.35);
  expect(Math.abs(Math.hypot(...pulls) / Math.sqrt(pulls.length) - 1)).toBeLessThan(0.35);
  for (const { position } of lines) expect(Math.abs(pulls[position - 20])).toBeLessThan(4);
});
