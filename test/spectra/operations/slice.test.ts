import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { polynomial } from '../../../src/spectra/calibration.js';
import { project, slice } from '../../../src/spectra/operations/slice.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';

const gate = (first, last) => ({ first, last, background: false });
const background = (first, last) => ({ first, last, background: true });
/** Rows from y = 0: 1 2 3, 4 5 6, 7 8 9, 10 11 12. */
const counting = () =>
  newSpectrum(
    Uint16Array.from({ length: 12 }, (_, index) => index + 1),
    [3, 4],
  );

describe('a projection', () => {
  it('sums onto either axis, and keeps counting errors and the calibration', () => {
    const matrix = counting();
    matrix.axes[1].calibration = polynomial([5, 2]);
    expect([...project(matrix, 0).counts]).toEqual([22, 26, 30]);
    expect(project(matrix, 1, [], 'gg')).toMatchObject({
      counts: Uint32Array.of(6, 15, 24, 33),
      errors: 'counting',
      title: 'Projection of gg onto y',
      axes: [{ length: 4, calibration: { coefficients: [5, 2] } }],
    });
  });

  it('of a region keeps the channel numbers', () => {
    const result = project(counting(), 0, [gate(1, 2), gate(2, 3)]);
    expect([result.axes[0].first, ...result.counts]).toEqual([1, 19, 21]);
  });

  it('widens instead of wrapping', () => {
    expect([...project(newSpectrum(new Uint32Array(2).fill(2 ** 32 - 1), [1, 2]), 0).counts]).toEqual([2 ** 33 - 2]);
  });
});

describe('a slice', () => {
  it('subtracts the background in proportion to width, and adds its variance in proportion to the square', () => {
    const result = slice(counting(), { onto: [0], gates: [undefined, [gate(3, 3), background(0, 1)]] });
    expect([...result.counts]).toEqual([10 - 5 / 2, 11 - 7 / 2, 12 - 9 / 2]);
    expect([...result.errors]).toEqual([10 + 5 / 4, 11 + 7 / 4, 12 + 9 / 4].map(Math.sqrt));
  });

  it('counts a channel once, and measures only widths that the matrix has', () => {
    const result = slice(counting(), { onto: [0], gates: [undefined, [gate(2, 3), gate(3, 9), background(-5, 0)]] });
    expect([...result.counts]).toEqual([17 - 2, 19 - 4, 21 - 6]);
  });

  it('has no errors if the matrix has none', () => {
    expect(project(newSpectrum(Int16Array.of(1, -2, 3, 4), [2, 2]), 0).errors).toBeNull();
  });

  it.each([
    [[gate(7, 9)], 'The gate lies outside y of m, which runs 0-3'],
    [[gate(0, 1), background(7, 9)], 'The background gate lies outside'],
    [[background(0, 1)], 'There is no gate on y'],
  ])('refuses gates that select nothing', (gates, reason) => {
    expect(() => slice(counting(), { onto: [0], gates: [undefined, gates] }, 'm')).toThrow(reason);
  });

  it('of a cube is the sum of each channel times its weights, for any axes kept', () => {
    const cube = fc.array(fc.nat(50), { minLength: 60, maxLength: 60 });
    const kept = fc.constantFrom([0], [1], [2], [0, 1], [0, 2], [1, 2]);
    const dims = [3, 4, 5];
    const holds = (values, onto) => {
      const source = newSpectrum(Float64Array.from(values), dims, { errors: Float64Array.from(values, (v) => v / 4) });
      source.axes.forEach((axis) => (axis.first = 10));
      const gates = dims.map((_, axis) => (onto.includes(axis) ? undefined : [gate(10, 10), background(11, 12)]));
      const result = slice(source, { onto, gates });
      const [sums, variances] = [0, 0].map(() => new Array(result.counts.length).fill(0));
      values.forEach((value, index) => {
        const place = [index % 3, Math.floor(index / 3) % 4, Math.floor(index / 12)];
        const weight = place.reduce((w, c, axis) => (gates[axis] ? w * ([1, -0.5, -0.5][c] ?? 0) : w), 1);
        const to = onto.reduceRight((sum, axis) => sum * dims[axis] + place[axis], 0);
        sums[to] += weight * value;
        variances[to] += ((weight * value) / 4) ** 2;
      });
      expect([...result.counts]).toEqual(sums);
      expect([...result.errors]).toEqual(variances.map(Math.sqrt));
    };
    fc.assert(fc.property(cube, kept, holds), { seed: 1, numRuns: 40 });
  });
});
