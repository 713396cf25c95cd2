import fc from 'fast-check';
import { expect, it } from 'vitest';
import { integratePolygons, slicePolygons } from '../../../src/spectra/operations/within-polygons.js';
import { newSpectrum } from '../../../src/spectra/spectrum.js';

const flat = (count = 1) => newSpectrum(new Uint16Array(900).fill(count), [30, 30]);
const corners = (text) => text.split(' ').map((corner) => corner.split(':').map(Number));
const gcd = (a, b) => (b === 0 ? Math.abs(a) : gcd(b, a % b));

it("holds as many channels of a triangle as Pick's theorem says", () => {
  const corner = fc.tuple(fc.nat(29), fc.nat(29));
  const holds = (a, b, c) => {
    const area = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
    fc.pre(area > 0);
    const onEdge = (p, q) => gcd(p[0] - q[0], p[1] - q[1]);
    const boundary = onEdge(a, b) + onEdge(b, c) + onEdge(c, a);
    expect(integratePolygons(flat(), [[a, b, c]]).channels).toBe(area + boundary / 2 + 1);
  };
  fc.assert(fc.property(corner, corner, corner, holds), { seed: 2, numRuns: 200 });
});

it('slices a concave polygon onto either axis', () => {
  const cup = [corners('0:0 4:0 4:2 3:2 3:1 1:1 1:2 0:2')];
  expect([...slicePolygons(flat(), cup, 0).counts.subarray(0, 6)]).toEqual([3, 3, 2, 3, 3, 0]);
  expect([...slicePolygons(flat(), cup, 1).counts.subarray(0, 4)]).toEqual([5, 5, 4, 0]);
});

it('counts an overlap once, and nothing beyond the matrix', () => {
  const squares = [corners('-5:-5 2:-5 2:2 -5:2'), corners('1:1 3:1 3:3 1:3')];
  expect(integratePolygons(flat(), squares).channels).toBe(9 + 9 - 4);
});

it('gives the area and centroid with their errors', () => {
  const { area, centroid } = integratePolygons(flat(4), [corners('4:10 6:10 6:12 4:12')]);
  expect(area).toEqual([36, 6]);
  // The spread of three equal channels is sqrt(2/3), and the error of a mean is the spread over sqrt(N).
  expect(centroid).toEqual([5, 11].map((middle) => [middle, expect.closeTo(Math.sqrt(2 / 3) / 6, 12)]));
  expect(integratePolygons(flat(0), [corners('4:10 6:10 6:12')]).centroid).toBeNull();
});

it('counts the events of a symmetric matrix once in the errors', () => {
  const events = Array.from({ length: 300 }, (_, index) => [(index * index) % 11, (7 * index) % 13]);
  const counts = new Uint32Array(900);
  for (const [x, y] of events) for (const index of [30 * y + x, 30 * x + y]) counts[index]++;
  const { area, centroid } = integratePolygons(newSpectrum(counts, [30, 30]), [corners('0:0 9:0 9:12 0:12')]);
  // An event adds the x of each of its two entries that is in the window, and events are independent.
  const entries = events.map((pair) => pair.filter((x) => x <= 9));
  const total = entries.flat().length;
  const mean = entries.flat().reduce((sum, x) => sum + x) / total;
  const errorOf = (slope) => Math.hypot(...entries.map((own) => own.reduce((sum, x) => sum + slope(x), 0)));
  expect(area).toEqual([
    total,
    expect.closeTo(
      errorOf(() => 1),
      9,
    ),
  ]);
  expect(centroid[0]).toEqual([
    expect.closeTo(mean, 9),
    expect.closeTo(
      errorOf((x) => (x - mean) / total),
      9,
    ),
  ]);
});
