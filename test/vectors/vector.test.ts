import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Vector } from '../../src/vectors/vector.js';

const PARAMETERS = ['x', 'y', 'z', 'r', 'r2', 't', 'td', 'p', 'pd', 'tx', 'txd', 'ty', 'tyd'];
const xyz = ({ x, y, z }) => [x + 0, y + 0, z + 0];
const expectSame = (actual, expected) =>
  PARAMETERS.forEach((name) => expect(actual[name], name).toBeCloseTo(expected[name], 7));
afterEach(() => vi.restoreAllMocks());

test('all 13 parameters, by all 5 setters', () => {
  const { PI, SQRT2 } = Math;
  const tx = Math.atan(1 / SQRT2);
  const txd = (tx * 180) / PI;
  const expected = {
    x: 1,
    y: 1,
    z: SQRT2,
    r: 2,
    r2: 4,
    t: PI / 4,
    td: 45,
    p: PI / 4,
    pd: 45,
    tx,
    txd,
    ty: PI / 6,
    tyd: 30,
  };
  expectSame(new Vector().setXyz(1, 1, SQRT2), expected);
  expectSame(new Vector().setRtp(2, PI / 4, PI / 4), expected);
  expectSame(new Vector().setRtpd(2, 45, 45), expected);
  expectSame(new Vector().setRtt(2, tx, PI / 6), expected);
  expectSame(new Vector().setRttd(2, txd, 30), expected);
  expectSame(new Vector().setRtpd(-2, 135, 225), expected);
});

test('an argument may be the vector itself', () => {
  const [a, b] = [new Vector(1, 2, 3), new Vector(4, 5, 6)];
  expect(a.dot(b)).toBe(32);
  expect(xyz(a.cross(a, b))).toEqual([-3, 6, -3]);
  expect(xyz(a.add(a, a))).toEqual([-6, 12, -6]);
  expect(xyz(a.sub(b, a))).toEqual([10, -7, 12]);
  expect(xyz(a.copy(a))).toEqual([10, -7, 12]);
});

test('the zero vector stays zero', () => {
  expectSame(new Vector().normalise().scaleTo(-2).scaleTo2(4), Object.fromEntries(PARAMETERS.map((name) => [name, 0])));
  expect(xyz(new Vector(1, 2, 3).scaleTo2(0).normalise())).toEqual([0, 0, 0]);
});

test('costly values are worked out late, and once', () => {
  const [sqrt, sin, atan2] = ['sqrt', 'sin', 'atan2'].map((name) => vi.spyOn(Math, name as never));
  const calls = () => [sqrt, sin, atan2].map(({ mock }) => mock.calls.length);
  const polar = new Vector().setRtpd(2, 30, 60).scale(2);
  const square = new Vector(3, 0, 4).scaleTo2(100);
  const seen = [polar.r, polar.td, square.r2, calls(), square.r, square.r, square.p, square.pd, calls()];
  expect(seen).toEqual([4, expect.closeTo(30), 100, [0, 0, 0], 10, 10, 0, 0, [2, 0, 1]]);
});

test('whatever was read or done before, a vector equals one made afresh from plain arithmetic', () => {
  const size = fc.constantFrom(-3, -0.5, 0.25, 2);
  const step = fc.tuple(fc.constantFrom('scale', 'scaleTo', 'scaleTo2', 'normalise', 'copy', ...PARAMETERS), size);
  const holds = fc.property(
    fc.constantFrom('setXyz', 'setRtp', 'setRtt'),
    size,
    size,
    size,
    fc.array(step),
    (set, a, b, c, steps) => {
      let vector = new Vector()[set](a, b, c);
      let plain = xyz(new Vector()[set](a, b, c));
      for (const [name, by] of steps) {
        const length = Math.hypot(...plain);
        const factor = { scale: by, scaleTo: by / length, scaleTo2: Math.abs(by) / length, normalise: 1 / length }[
          name
        ];
        if (factor) vector[name](name === 'scaleTo2' ? by * by : by);
        else if (name === 'copy') vector = new Vector(9, 9, 9).copy(vector);
        else expect(vector[name]).not.toBeNaN();
        plain = plain.map((each) => each * (factor ?? 1));
      }
      expectSame(vector, new Vector(...plain));
    },
  );
  fc.assert(holds, { seed: 1, numRuns: 300 });
});
