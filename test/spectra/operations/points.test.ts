import { expect, it } from 'vitest';
import { combinePoints } from '../../../src/spectra/operations/combine-points.js';
import { interpolate } from '../../../src/spectra/operations/interpolate.js';
import { graph } from '../../commands/spectra/samples.js';

const column = (values) => ({ label: null, values, errors: null });
const map = (places, height) => ({
  ...graph(
    places.map(([x]) => x),
    places.map(([, y]) => y),
  ),
  type: 'map',
  z: column(places.map(([x, y]) => height(x, y))),
});
const close = (values) => values.map((value) => expect.closeTo(value, 9));
const term = (name, item, coefficient = 1) => ({ name, item, coefficient });

it('interpolates a graph whose points are out of order or repeated', () => {
  const { item } = interpolate(graph([2, 0, 2], [10, 0, 30], [4, 3, 4]), { points: [3] });
  expect(item.y.values).toEqual([0, 10, 20]);
  expect(item.y.errors.plus).toEqual(close([3, Math.sqrt(9 / 4 + 8 / 4), Math.sqrt(8)]));
});

it('follows a parabola exactly when cubic, and makes a calibrated spectrum of it', () => {
  const xs = [1, 1.5, 3, 3.2, 5];
  const source = graph(
    xs,
    xs.map((x) => x * x),
  );
  source.x.label = 'Energy (MeV)';
  const { item } = interpolate(source, { step: [1], method: 'cubic', into: 'spectrum' });
  expect([...item.counts]).toEqual(close([1, 4, 9, 16, 25]));
  expect(item).toMatchObject({ errors: null, axes: [{ calibration: { coefficients: [1, 1], unit: 'MeV' } }] });
});

it('is bilinear on a grid, and exact for a plane through scattered points', () => {
  const grid = map(
    [
      [0, 0],
      [2, 0],
      [0, 2],
      [2, 2],
    ],
    (x, y) => x * y,
  );
  expect([...interpolate(grid, { points: [3], into: 'spectrum' }).item.counts]).toEqual([0, 0, 0, 0, 1, 2, 0, 2, 4]);
  const plane = (x, y) => 1 + 2 * x - 3 * y;
  const scattered = map(
    Array.from({ length: 30 }, (_, index) => [(index * 7) % 31, (index * index) % 17]),
    plane,
  );
  const { x, y, z } = interpolate(scattered, { points: [5, 4] }).item;
  expect(z.values).toEqual(close(x.values.map((each, point) => plane(each, y.values[point]))));
});

it('refuses what cannot be interpolated', () => {
  expect(() => interpolate(graph([1], [1]), {}, 'one')).toThrow('one has too few points');
  expect(() => interpolate(graph([0, 1], [1, 1]), { step: [1e-9] })).toThrow('over the limit');
});

it('combines at the points of the first, as far as all terms reach', () => {
  const [a, b] = [graph([0, 1, 5], [10, 10, 10], [3, 3, 3]), graph([0, 2], [0, 4], [4, 4])];
  const { item, remarks } = combinePoints([term('a', a), term('b', b, -1)]);
  expect([item.title, item.x.values, item.y.values]).toEqual(['a - b', [0, 1], [10, 8]]);
  expect(item.y.errors.minus).toEqual(close([5, Math.sqrt(9 + 8)]));
  expect(remarks).toEqual([
    'b is interpolated at the points of a',
    '1 point outside the common range had to be left out',
  ]);
  expect(() => combinePoints([term('a', a), term('far', graph([8, 9], [1, 1]))])).toThrow('No point of a');
});

it('swaps unequal errors under a minus sign, and knows a graph that is given twice', () => {
  const a = { ...graph([1], [5]), y: { label: null, values: [5], errors: { minus: [1], plus: [2] } } };
  expect(combinePoints([term('a', a), term('a', a, -3)]).item.y).toMatchObject({
    values: [-10],
    errors: { minus: [4], plus: [2] },
  });
});

it('a spectrum that is interpolated from points has the error of their sum, however many channels it has', () => {
  const column = (values, errors = null) => ({ label: null, values, errors });
  const [x, ones] = [
    [0, 1, 2, 3, 4],
    [1, 1, 1, 1, 1],
  ];
  const graph = {
    type: 'graph',
    title: null,
    comments: [],
    x: column(x),
    y: column(ones, { minus: ones, plus: ones }),
  };
  const { errors } = interpolate(graph, { step: [0.1], into: 'spectrum' }).item;
  // Each inner point goes into the sum ten times, and each end point five and a half times.
  expect(Math.hypot(...errors)).toBeCloseTo(Math.sqrt(3 * 10 ** 2 + 2 * 5.5 ** 2), 9);
});
