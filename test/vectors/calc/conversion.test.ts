import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { pick } from './expressions.js';
import { Geometry } from './geometry.js';
import { calc, EFFORT, gap, numbers, place } from './run.js';
import { PREDEFINED, QUARTERS, randomPoint, type System, USERS } from './systems.js';

const TOLERANCE = 1e-8;
const ALL = [...PREDEFINED, ...USERS];
const hasInverse = (system: System) => !QUARTERS.includes(system.name) && !USERS.includes(system);

const own = ({ variables }: System, all: number[]) => all.slice(0, variables.length);
const octantOf = (system: System, point: number[]) =>
  own(system, system.geometry.position(point))
    .map((part) => part > 0)
    .join();

/** A point from another system can lie close to an edge of this one, where the differences need a short step. */
const nearEdges = ({ geometry }: System) => new Geometry(geometry.position, 1e-5);

function pointsByOctant(system: System, random: Random) {
  const points = Array.from({ length: 200 }, () => randomPoint(system, random));
  return new Map(points.map((point) => [octantOf(system, point), point]));
}

/** Paraboloidal needs b > c, and the other two of its kind c > b, so it cannot share its constants with them. */
const canMeet = (from: System, to: System) =>
  from.variables.length === to.variables.length &&
  (from === to || ![from, to].every(({ name }) => QUARTERS.includes(name)) || from.setup === to.setup);

/** CALC's answer, checked by the Cartesian position that it stands for. */
function converted(point: number[], from: System, to: System) {
  const source = `${from.setup}${to.setup} CONVERT_POINT([${own(from, point)}], ${from.name}, ${to.name})`;
  const there = [...numbers(source), 0].slice(0, 3);
  expect(gap(to.geometry.position(there), from.geometry.position(point)), source).toBeLessThan(TOLERANCE);
  return there;
}

describe.each(ALL.map((system, index) => ({ name: system.name, system, index })))('$name', ({ system, index }) => {
  const others = ALL.filter((other) => canMeet(system, other));

  test('a point in each octant that it covers comes back from Cartesian coordinates', () => {
    const cartesian = others[0]!;
    const points = pointsByOctant(system, new Random(index));
    expect(points.size).toBe(QUARTERS.includes(system.name) ? 2 : 2 ** system.variables.length);
    for (const point of points.values()) {
      const back = converted(converted(point, system, cartesian), cartesian, system);
      expect(gap(back, point), `${point} came back as ${back}`).toBeLessThan(TOLERANCE);
    }
  });

  test.each(others)('points and fields come to it from $name', (from) => {
    const random = new Random(100 * index + ALL.indexOf(from));
    const covered = pointsByOctant(from, random);
    const points = [...pointsByOctant(system, random)].filter(([octant]) => covered.has(octant));
    expect(points.length).toBeGreaterThan(0);
    for (const [, point] of points.slice(0, EFFORT)) {
      const there = converted(point, system, from);
      expect(gap(converted(there, from, system), point)).toBeLessThan(TOLERANCE);

      // The algebra of a change between two curved systems is long, so the field is short.
      const parts = from.variables.map((_, axis) => {
        const [other, size] = [(axis + 1) % from.variables.length, pick([-3, 2, 5], random)];
        return { text: `${size}*${from.variables[other]}`, value: size * there[other]! };
      });
      const convert = (field: string) => `${from.setup}${system.setup} CONVERT(${field}, ${from.name}, ${system.name})`;
      const [scalar, vector] = [convert(parts[0]!.text), convert(`[${parts.map(({ text }) => text)}]`)];
      const at = place(system.variables, own(system, point));
      const components = [0, 1, 2].map((axis) => parts[axis]?.value ?? 0);
      const turned = system.geometry.alongUnits(nearEdges(from).toCartesian(components, there), point);
      expect(gap(numbers(scalar, { at }), components.slice(0, 1)), `${scalar} at=${at}`).toBeLessThan(TOLERANCE);
      expect(gap(numbers(vector, { at }), own(system, turned)), `${vector} at=${at}`).toBeLessThan(TOLERANCE);
    }
  });
});

test.each(ALL.filter((system) => hasInverse(system) && system.variables.length === 3))(
  'points on the axes, between the foci and beyond them, come to $name',
  (system) => {
    const cartesian = ALL.find(({ name }) => name === 'cartesian')!;
    for (const axis of [0, 1, 2])
      for (const along of [-2, -1.5, -0.5, 0, 0.5, 1.5, 2]) converted([0, 0, 0].with(axis, along), cartesian, system);
    converted([0.5, -0.5, 0], cartesian, system);
  },
);

test('a negative radius turns the azimuth', () => {
  expect(calc('CONVERT_POINT([-1, 0, 0], cylindrical, spherical)').text).toBe('[1, pi/2, pi]');
});

test("at= is held to the ranges of the result's own variables", () => {
  expect(numbers('CONVERT_POINT([r, 0], rectangular, polar)', { at: 'r:-2' })).toEqual([2, Math.PI]);
  expect(() => calc('CONVERT([0, 1, 0], cylindrical, spherical)', { at: 'r:1,th:-1,ph:0' })).toThrow('SIN(th)');
});

test('constants that are out of order are refused', () => {
  expect(() => calc('a := -1; GRAD(u)', { system: 'prolate_spheroidal' })).toThrow('need a to be positive');
  expect(() => calc('b := 2; c := 1; CONVERT(x, cartesian, conical)')).toThrow('need c^2 - b^2 to be positive');
});

describe('fields from a system whose coordinates have no short formula', () => {
  const STRIP = 'TRANSFORMATION(strip, [s, t], [s + EXP(s)*COS(t), t + EXP(s)*SIN(t)], [pi - t, pi + t]);';

  test.each([
    ['CONVERT(u*v*w, ellipsoidal, cartesian)', 'b*c*x'],
    ['CONVERT([r, 0, 0], conical, cartesian)', '[x, y, z]'],
    ['CONVERT(u, ellipsoidal, cartesian)', 'ellipsoidal_u(x, y, z, b, c)'],
    ['TRANSFORMATION(tilted, [s, t], [s + t, s - t]); CONVERT(s*t, tilted, rectangular)', '(x + y)*(x - y)/4'],
  ])('%s is %s', (source, text) => expect(calc(`${source} - (${text})`).text).toMatch(/^[[0, \]]+$/));

  test('the text reads back, and can be differentiated', () => {
    // The squares of the ellipsoidal coordinates add up to x^2 + y^2 + z^2 + b^2 + c^2.
    const { text } = calc('CONVERT(u^2 + v^2 + w^2, ellipsoidal, cartesian)');
    const found = numbers(`[${text}, DIF(${text}, y), DIF(${text}, c), LAPLACIAN(${text})]`, {
      at: 'x:-1,y:2,z:3,b:1,c:2',
    });
    expect(gap(found, [19, 4, 4, 6])).toBeLessThan(1e-15);
  });

  test('a system with no inverse in closed form is solved to the last digit', () => {
    const at = 'x:1/2 + EXP(1/2)*COS(-2),y:-2 + EXP(1/2)*SIN(-2)';
    expect(numbers(`${STRIP} CONVERT(s + 10*t, strip, rectangular)`, { at })).toEqual([-19.5]);
  });

  test('a point outside the system is refused, and is not mirrored into it', () => {
    expect(() => calc('CONVERT([0, 1, 0], conical, cartesian)', { at: 'x:1,y:-2,z:3,b:1,c:2' })).toThrow('covers only');
  });

  test('it says when the ranges leave a choice', () => {
    const noticesWith = (ranges: string) =>
      calc(`TRANSFORMATION(g, [s, t], [s*COS(t), s*SIN(t)], ${ranges}); CONVERT(s, g, rectangular)`).notices;
    expect([noticesWith('[]'), noticesWith('[s]')]).toEqual([[expect.stringContaining('more than one')], []]);
  });

  test('a system cannot be changed under a field that is kept', () => {
    expect(() => calc(`${STRIP} f := CONVERT(s, strip, rectangular); TRANSFORMATION(strip, [s, t], [t, s])`)).toThrow(
      'FORGET(f)',
    );
  });
});

describe("another system's coordinates", () => {
  test.each([
    ['GRAD(x^2 + y^2 + z^2)', 'spherical', '[2*r, 0, 0]'],
    ['LAPLACIAN(x^2 + y^2)', 'polar', '4'],
    ['GRAD(z)', 'spherical', '[COS(th), -SIN(th), 0]'],
  ])('%s in %s is converted', (source, system, text) => expect(calc(source, { system }).text).toBe(text));

  test.each([
    ['DIV([x, y, z])', 'spherical', 'x is not one of'],
    ['GRAD(1/r)', 'cartesian', 'r is not one of'],
    ['GRAD(u^2 + v^2)', 'cartesian', 'u is not one of'],
    ['GRAD(r*SIN(theta))', 'spherical', 'Write th'],
    ['CURL([0, rho, z])', 'cylindrical', 'Write r'],
    ['GRAD(r*SIN(th))', 'cylindrical', 'th is not one of'],
    ['GRAD(x^2, spherical)', 'cartesian', 'x is not one of'],
    ['DIF(x^2, r)', 'spherical', 'taken for a constant'],
    ['CONVERT(th, cylindrical, spherical)', 'cartesian', 'th is not one of'],
  ])('%s in %s is refused', (source, system, complaint) => expect(() => calc(source, { system })).toThrow(complaint));

  test('a name that may be a constant is taken for one aloud', () => {
    expect(calc('CURL([-w*y, w*x, 0])')).toMatchObject({
      text: '[0, 0, 2*w]',
      notices: [expect.stringMatching(/^w is taken/)],
    });
    expect(calc('CURL([-k*y, k*x, 0])').notices).toEqual([]);
  });
});
