import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mappingOf } from '../../../src/workspace/boxes/region.js';
import { defaultLevels, shiftedLevels } from '../../../src/workspace/boxes/plane/levels.js';
import { MapData } from '../../../src/workspace/boxes/plane/map-data.js';
import { MatrixData } from '../../../src/workspace/boxes/plane/matrix-data.js';
import { Pyramid } from '../../../src/workspace/boxes/plane/pyramid.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';

const sampled = (planeData, across, up, scale = 'linear') =>
  planeData.sample(
    { mapping: mappingOf(planeData.rulers.x.whole, scale), pixels: across },
    { mapping: mappingOf(planeData.rulers.y.whole, scale), pixels: up },
    [5],
  );

describe('a pyramid', () => {
  it('finds the greatest value of any rectangle, and where it is', () => {
    const side = fc.integer({ min: 1, max: 70 });
    const holds = (width, height, seed, ends) => {
      const values = Int32Array.from(fc.sample(fc.integer(), { seed, numRuns: width * height, unbiased: true }));
      const ordered = (pair, length) => pair.map((end) => end % length).sort((a, b) => a - b);
      const [[left, right], [bottom, top]] = [ordered(ends.slice(0, 2), width), ordered(ends.slice(2), height)];
      const inside = (_, i) => i % width >= left && i % width <= right && i >= bottom * width && i < (top + 1) * width;
      const highest = Math.max(...values.filter(inside));
      const pyramid = new Pyramid(values, width, height).finished();
      const [column, row] = pyramid.peakIn(left, right + 1, bottom, top + 1);
      expect([pyramid.highestIn(left, right + 1, bottom, top + 1), values[row * width + column]]).toEqual([
        highest,
        highest,
      ]);
      const levels = [highest - 1, highest, highest + 1];
      expect(pyramid.highEnoughIn(left, right + 1, bottom, top + 1, levels)).toBe(highest);
      expect([pyramid.low, pyramid.high]).toEqual([Math.min(...values), Math.max(...values)]);
    };
    const ends = fc.array(fc.nat(), { minLength: 4, maxLength: 4 });
    fc.assert(fc.property(side, side, fc.nat(), ends, holds), { seed: 3, numRuns: 200 });
  });

  it('lets other work run while it is built', async () => {
    const pyramid = new Pyramid(new Uint16Array(2048 * 2048), 2048, 2048);
    const building = pyramid.build();
    await new Promise(setImmediate);
    expect(pyramid.isBuilt).toBe(false);
    await building;
    expect(pyramid.isBuilt).toBe(true);
  });
});

it('one hot channel of a matrix shows in exactly one pixel, wherever it is', () => {
  const holds = (x, y, across, up) => {
    const counts = new Uint16Array(301 * 203).fill(1);
    counts[y * 301 + x] = 9;
    expect(sampled(new MatrixData(newSpectrum(counts, [301, 203])), across, up).filter((z) => z === 9)).toHaveLength(1);
  };
  const pixels = fc.integer({ min: 1, max: 120 });
  fc.assert(fc.property(fc.nat(300), fc.nat(202), pixels, pixels, holds), { seed: 4, numRuns: 100 });
});

describe('a map', () => {
  const mapOf = (...columns) => {
    const [x, y, z] = columns.map((values) => ({ label: null, values, errors: null }));
    return new MapData({ type: 'map', title: null, comments: [], x, y, z });
  };

  it('on a grid has tiles that meet, and a hole where a point is missing', () => {
    const planeData = mapOf([0, 10, 0], [0, 0, 1], [1, 2, 3]);
    expect([...sampled(planeData, 4, 2)]).toEqual([1, 1, 2, 2, 3, 3, -Infinity, -Infinity]);
  });

  it('shows the highest of the points that share a pixel, and reads the nearest', () => {
    const planeData = mapOf([0, 0.001, 5, 9], [0, 0.001, 3, 9], [7, 1, 2, 3]);
    expect(sampled(planeData, 5, 5)[0]).toBe(7);
    expect(planeData.nearest({ x: 6, y: 4 })).toEqual({ x: 5, y: 3, z: 2 });
  });

  it('may be empty', () => expect([...sampled(mapOf([], [], []), 1, 1)]).toEqual([-Infinity]));
});

describe('levels', () => {
  const near = (values) => values.map((value) => expect.closeTo(value, 9));

  it('cut the range into nine equal bands, or nine of equal ratio', () => {
    expect(defaultLevels({ low: -10, high: 80, leastPositive: 1 }, 'linear')).toEqual(
      near([0, 10, 20, 30, 40, 50, 60, 70]),
    );
    expect(defaultLevels({ low: 0, high: 512, leastPositive: 1 }, 'log')).toEqual(
      near([2, 4, 8, 16, 32, 64, 128, 256]),
    );
  });

  it('move by a spacing only if they have one', () => {
    expect(shiftedLevels([10, 20, 30], -1, 'linear')).toEqual([0, 10, 20]);
    expect(shiftedLevels([1, 10, 100], 1, 'linear')).toEqual(near([10, 100, 1000]));
    expect(shiftedLevels([1, 2, 7], 1, 'linear')).toBeUndefined();
  });
});
