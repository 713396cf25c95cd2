import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { pick } from '../vectors/calc/expressions.js';
import { gap, numbers, place } from '../vectors/calc/run.js';
import { PREDEFINED, randomFunction, randomPoint } from '../vectors/calc/systems.js';

const hasMaxima = spawnSync('maxima', ['--version']).status === 0;
if (!hasMaxima) console.warn('Skipped, as maxima is not installed: CALC against the vect package');

/** Maxima works out the scale factors from these. */
const POSITIONS: Record<string, string> = {
  rectangular: 'x, y',
  polar: 'r*cos(th), r*sin(th)',
  cartesian: 'x, y, z',
  cylindrical: 'r*cos(ph), r*sin(ph), z',
  spherical: 'r*sin(th)*cos(ph), r*sin(th)*sin(ph), r*cos(th)',
  elliptic_cylinder: 'a*cosh(u)*cos(v), a*sinh(u)*sin(v), z',
  prolate_spheroidal: 'a*sinh(u)*sin(v)*cos(ph), a*sinh(u)*sin(v)*sin(ph), a*cosh(u)*cos(v)',
  oblate_spheroidal: 'a*cosh(u)*sin(v)*cos(ph), a*cosh(u)*sin(v)*sin(ph), a*sinh(u)*cos(v)',
  parabolic_cylinder: '(u^2 - v^2)/2, u*v, z',
  parabolic: 'u*v*cos(ph), u*v*sin(ph), (u^2 - v^2)/2',
  conical: 'r*u*v/(b*c), r/b*sqrt((u^2 - b^2)*(v^2 - b^2)/(b^2 - c^2)), r/c*sqrt((u^2 - c^2)*(v^2 - c^2)/(c^2 - b^2))',
  ellipsoidal: `u*v*w/(b*c), sqrt((u^2 - b^2)*(v^2 - b^2)*(w^2 - b^2)/(b^2 - c^2))/b,
    sqrt((u^2 - c^2)*(v^2 - c^2)*(w^2 - c^2)/(c^2 - b^2))/c`,
  paraboloidal: `2*sqrt((u - b)*(v - b)*(w - b)/(b - c)), 2*sqrt((u - c)*(v - c)*(w - c)/(c - b)), u + v + w - b - c`,
};

/** Ours and theirs, of a scalar F and vectors V and W. `done` carries out the derivatives that `express` leaves as nouns. */
const IN_ANY_DIMENSION = [
  ['GRAD(F)', 'done(grad(F))'],
  ['DIV(V)', 'done(div(V))'],
  ['CURL(V)', 'done(curl(V))'],
  ['LAPLACIAN(F)', 'done(laplacian(F))'],
  ['CROSS(V, W)', 'done(V ~ W)'],
  ['DOTDEL(V, F)', 'V . done(grad(F))'],
  ['GRADDIV(V)', 'done(grad(done(div(V))))'],
];

/** Its `laplacian` takes a list's components for scalars, and it has no DOTDEL of a vector, so identities stand in. */
const IN_SPACE = [
  ['CURLCURL(V)', 'done(curl(done(curl(V))))'],
  ['LAPLACIAN(V)', 'done(grad(done(div(V)))) - done(curl(done(curl(V))))'],
  ['DOTDEL(V, V)', 'done(grad(V . V))/2 - done(V ~ done(curl(V)))'],
];

const SYSTEMS = PREDEFINED.map((system, seed) => {
  const { name, variables, setup } = system;
  const random = new Random(seed);
  const scalar = () => randomFunction(variables, random).text;
  // Second derivatives of long vectors are slow in the last three systems.
  const vector = () => `[${variables.map(() => `${pick(variables, random)}*${pick(variables, random)}`).join()}]`;
  const fields = `${setup} F := ${scalar()}; V := ${vector()}; W := [${variables.map(scalar).join()}];`;
  const point = randomPoint(system, random).slice(0, variables.length);
  const pairs = [...IN_ANY_DIMENSION, ...(variables.length === 3 ? IN_SPACE : [])];
  const script = [
    fields.replaceAll(':=', ':').replace(/SIN|COS|EXP/g, (each) => each.toLowerCase()),
    `scalefactors([[${POSITIONS[name]}], ${variables.join()}]);`,
    // It takes its roots with radcan, which chooses their signs as for large variables.
    'sf: makelist(sqrt(gcov(i, i)), i, dimension); sfprod: apply("*", sf);',
    `here: [${variables.map((each, axis) => `${each} = ${point[axis]}`).join()}];`,
    ...pairs.map(([ours, theirs]) => `print("${name} ${ours} is", flatten([float(subst(here, ${theirs}))]));`),
  ];
  return { name, fields, at: place(variables, point), pairs, script };
});

describe.skipIf(!hasMaxima)("CALC agrees with Maxima's vect package", () => {
  let printed = '';
  beforeAll(() => {
    const start = 'display2d: false; linel: 10000; load("vect"); done(e) := ev(express(e), diff);';
    const input = [start, ...SYSTEMS.flatMap(({ script }) => script)].join('\n').replaceAll(';', '$');
    printed = spawnSync('maxima', ['--very-quiet'], { input, encoding: 'utf8', timeout: 55_000 }).stdout;
  });

  describe.each(SYSTEMS)('$name', ({ name, fields, at, pairs }) => {
    test.each(pairs)('%s', (ours) => {
      const [, list] =
        printed
          .split('\n')
          .find((line) => line.startsWith(`${name} ${ours} is`))
          ?.split(' is ') ?? [];
      expect(list, printed).toBeDefined();
      expect(gap(numbers(fields + ours, { system: name, at }), JSON.parse(list!))).toBeLessThan(1e-9);
    });
  });
});

describe.skipIf(!hasMaxima)("CALC agrees with Maxima's numbers", () => {
  const random = new Random(3);
  const shape = (x: string) =>
    pick(['SIN(Q)', 'EXP(-Q)', 'LN(Q)', 'SQRT(Q)', 'ATAN(Q)', 'COSH(Q)', '1/(1 + Q^2)'], random).replace(
      /\bQ\b/,
      `(${x})`,
    );
  const formulas = Array.from({ length: 12 }, () => `${shape('x')}*${shape('x/3 + 1')} + ${shape('2*x')}`);
  const printed = (lines: string[]) =>
    spawnSync('maxima', ['--very-quiet'], {
      input: [
        'display2d: false',
        'fpprec: 80',
        ...lines.map((line) => `print(${line.toLowerCase().replaceAll('ln', 'log')})`),
        '',
      ].join('$\n'),
      encoding: 'utf8',
      timeout: 55_000,
    })
      .stdout.trim()
      .split(/\s+/)
      .map(Number);

  test('where forty digits cancel', () => {
    const differences = formulas.map(
      (each) => `(${each.replaceAll('x', '(7/5 + 1/10^40)')}) - (${each.replaceAll('x', '(7/5)')})`,
    );
    const theirs = printed(differences.map((each) => `float(10^40*bfloat(${each}))`));
    expect(
      gap(
        differences.flatMap((each) => numbers(`10^40*(${each})`)),
        theirs,
      ),
    ).toBeLessThan(1e-14);
  });

  test('in definite integrals, some with a singular end', () => {
    const theirs = printed(formulas.map((each) => `first(quad_qags(${each}, x, 0, 2, epsrel = 1d-11))`));
    expect(
      gap(
        formulas.flatMap((each) => numbers(`INTEGRAL(${each}, x, 0, 2)`)),
        theirs,
      ),
    ).toBeLessThan(1e-10);
  });
});
