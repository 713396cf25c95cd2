import { describe, expect, test } from 'vitest';
import { Vector } from '../../../src/vectors/vector.js';
import { calculator } from './calculator.js';

test.for([
  ['-2^2 + 2^3^2 + 2^-1', '1017/2'],
  ['1/3 + 1/6', '1/2'],
  ['1/4 + 0.5', '0.75'],
  ['N(1/3)*x', '0.333333333333*x'],
  ['2^70', '1180591620717411303424'],
  ['sin(30°) + √4 + x²', 'x^2 + 5/2'],
  ['SQRT(x^2)', 'ABS(x)'],
  ['(x^2 - y^2)/(x - y)', 'x + y'],
  ['[1, 2; 3, 4]^-1', '[-2, 1; 3/2, -1/2]'],
  ['[1, 2; 3, 4]`[1, 2]', '3'],
  ['[1, 2] . [3, 4]', '11'],
  ['f(x) := x^2; f(a + 1) - f(a)', '2*a + 1'],
  ['p := q; q := 2; p', 'q'],
  ['6; % + 1', '7'],
  ['constructor + toString', 'constructor + toString'],
])('%s is %s', ([source, text]) => expect(calculator()(source).text).toBe(text));

test.for([
  ['2*(x + 1', 'At column 9 (2*(x + 1>>>): Expected ")"'],
  ['1 + * 2', 'At column 5 (1 + >>>* 2): Expected a value'],
  ['2x', /column 2 .*a product needs \*/],
  ['[1, 2; 3]', /column 8 .*not as long/],
  ['1 + SINN(x)', /column 5 .*Did you mean SIN or SINH/],
  ['1 + 1/(x - x)', /column 6 .*Division by zero/],
  ['[1, 2] + [1, 2, 3]', /column 8 .*Cannot add a vector of 2 and a vector of 3/],
  ['CURL([x, y])', 'x, y, z need a vector of 3'],
  ['x := 1; GRAD(x)', 'FORGET(x)'],
  ['SQRT(-1)', 'no real value'],
  ['[1, 2; 2, 4]^-1', 'singular'],
  ['pi := 3', 'built in'],
  ['f(x) := f(x); f(1)', 'without end'],
  ['9^9^9', 'too many digits'],
  ['('.repeat(1000), 'nested too deeply'],
  ['COORDSYSTEM(mine)', 'There is no system mine'],
  ['TRANSFORMATION(skew, [u, v], [u + v, v])', 'not orthogonal: the tangents along u and v have the dot product 1'],
  ['GEOMETRY_MATRIX([u, v], [1, u; u, 1])', 'not orthogonal'],
  ['DETECTOR(55)', 'no detector 55'],
])('%s is refused', ([source, complaint]) => expect(() => calculator()(source)).toThrow(complaint));

test('a line that fails changes nothing', () => {
  const calc = calculator();
  calc('a := 1');
  expect(() => calc('a := 2; COORDSYSTEM(polar); 1/0')).toThrow();
  expect(calc('[a, coordsystem]').text).toBe('[1, cartesian]');
});

test('at= substitutes last, and value is there only without symbols', () => {
  const calc = calculator();
  expect(calc('GRAD(r^2*SIN(th))', { system: 'spherical', at: 'r:2,th:1,ph:0' }).value).toEqual([
    4 * Math.sin(1),
    2 * Math.cos(1),
    0,
  ]);
  expect(calc('x*y', { at: 'x:ATAN(1,1),y:4' }).text).toBe('pi');
  expect(calc('x*y', { at: 'x:2' })).not.toHaveProperty('value');
  expect(() => calc('GRAD(th)', { system: 'polar', at: 'r:0' })).toThrow('Division by zero at that point');
  expect(() => calc('SQRT(r^2)', { system: 'polar', at: 'r:-1' })).toThrow('takes r to be positive');
});

describe('the array', () => {
  const RING = (22.4 * Math.PI) / 180;

  test('gives the angle between two detectors of a ring by the spherical law of cosines', () => {
    const wanted = Math.acos(Math.cos(RING) ** 2 + Math.sin(RING) ** 2 * Math.cos((72 * Math.PI) / 180));
    expect(calculator()('[ANGLE(1, 2), ANGLE(3, 3)]').value).toEqual([expect.closeTo(wanted, 12), 0]);
  });

  test('gives a Doppler shift', () => {
    const wanted = (1000 * Math.sqrt(1 - 0.02 ** 2)) / (1 - 0.02 * Math.cos(RING));
    expect(calculator()('DOPPLER(1000, 0.02, 1)').value).toBeCloseTo(wanted, 9);
    expect(calculator()('DOPPLER(1, 3/5, k_)').text).toBe('2');
  });

  test.for(['x', 'y', 'z', 'r', 'r2', 't', 'td', 'p', 'pd', 'tx', 'txd', 'ty', 'tyd'])("has Sunsort's %s", (name) => {
    const made = {
      'XYZ(-1, 2, -3)': new Vector(-1, 2, -3),
      'RTPD(2, 100, -50)': new Vector().setRtpd(2, 100, -50),
      'RTT(2, 2, -1)': new Vector().setRtt(2, 2, -1),
    };
    for (const [setting, vector] of Object.entries(made)) {
      expect(calculator()(`vector_${name}(VECTOR_SET_${setting})`).value).toBeCloseTo(vector[name], 10);
      expect(calculator()(`vector_${name}_safe(VECTOR_SET_${setting})`).value).toBeCloseTo(vector[`${name}Safe`], 10);
    }
  });
});
