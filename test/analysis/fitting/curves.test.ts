import { readdirSync, readFileSync } from 'node:fs';
import { inverse, Matrix, QrDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { readCurveTable } from '../../../src/analysis/fitting/curve-table.js';
import { erfc, scaledErfc } from '../../../src/analysis/fitting/error-function.js';
import { evaluateFormula, fitCurve } from '../../../src/analysis/fitting/fit-curve.js';
import { FUNCTIONS } from '../../../src/analysis/fitting/formula-functions.js';
import { formulaModel } from '../../../src/analysis/fitting/formula-model.js';
import { parseFormula } from '../../../src/analysis/fitting/formula-parser.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { normal } from '../../support/synthetic.js';
import { HARD_MODELS } from './hard-models.js';

const named = (values) => Object.fromEntries(values.map((value, index) => [`b${index + 1}`, value]));
const digits = (found, wanted) => -Math.log10(Math.abs(found / wanted - 1));

function expectCertified(fit, values, errors) {
  expect(fit.warnings).toEqual([]);
  Object.values(fit.parameters).forEach(([value, error], index) => {
    expect(digits(value, values[index])).toBeGreaterThan(6);
    expect(digits(error, errors[index])).toBeGreaterThan(3);
  });
}

describeWithShared('NIST reference problems', () => {
  it.each(readdirSync(sharedFile('nist')).filter((name) => name.endsWith('.dat')))('%s from both starts', (name) => {
    const text = readFileSync(sharedFile('nist', name), 'utf8').replaceAll('\r', '');
    const formula = /^ +(y += [^]*?)\+ +e$/m.exec(text)[1].replace(/\s+/g, ' ');
    const rows = [...text.matchAll(/^ +b\d = +(.*)/gm)].map(([, row]) => row.trim().split(/ +/).map(Number));
    const [first, second, values, errors] = [0, 1, 2, 3].map((column) => rows.map((row) => row[column]));
    for (const start of [first, second]) {
      const fit = fitCurve(readCurveTable(text, name, ['x']), formula, { start: named(start) });
      expectCertified(fit, values, errors);
      expect(digits(fit.rss, Number(/Squares: +(\S+)/.exec(text)[1]))).toBeGreaterThan(8);
    }
  });
});

// Noise at right angles to every derivative leaves the minimum exactly at the true values.
it.each(HARD_MODELS)(
  'finds a known minimum of the %s model',
  (_, formula, [from, to, points], noise, truth, ...starts) => {
    const x = Array.from({ length: points }, (_, index) => from + ((to - from) * index) / (points - 1));
    const variables = {
      x,
      x1: x.map((n) => [1, 2, 4, 8, 16, 32, 48, 64][n >> 4] ?? 0),
      x2: x.map((n) => [180, 225, 250, 275][n & 3]),
    };
    const [values, slopes] = [new Float64Array(points), new Float64Array(points * truth.length)];
    formulaModel(parseFormula(formula).right, (name) => variables[name] ?? Number(name[1]) - 1)(
      Float64Array.from(truth),
      values,
      slopes,
    );
    const jacobian = Matrix.from1DArray(truth.length, points, slopes).transpose().mulRowVector(truth);
    const { orthogonalMatrix: q, upperTriangularMatrix: r } = new QrDecomposition(jacobian);
    const random = new Random(7);
    const drawn = Matrix.columnVector(x.map(() => noise * normal(random)));
    const residuals = drawn.sub(q.mmul(q.transpose().mmul(drawn))).to1DArray();
    const scatter = Math.hypot(...residuals) / Math.sqrt(points - truth.length);
    const errors = inverse(r)
      .to2DArray()
      .map((row, index) => scatter * Math.hypot(...row) * Math.abs(truth[index]));
    const data = { variables, observed: residuals.map((each, point) => each + values[point]), errors: null };
    for (const start of starts) expectCertified(fitCurve(data, formula, { start: named(start) }), truth, errors);
  },
);

describe('a formula', () => {
  it.each([
    ['-x^2', -9],
    ['2^x**2', 512],
    ['2^-1 + 1e1/4/5', 1],
    ['1-x-1', -3],
    ['4*ArcTan[1]/PI', 1],
    ['pow(x, 2) * .5', 4.5],
  ])('%s is %d at x = 3', (text, value) => expect(evaluateFormula(text, { x: 3 }, 1)[0]).toBeCloseTo(value, 12));

  it.each([
    ['a*(x+1', /"\)" at column 7, where it ends/],
    ['2x', /an operator at column 2, not "x"/],
    ['a+*x', /column 3, not "\*"/],
    ['constructor(1)', /"constructor" at column 1, which is not a function/],
    ['exp x', /a bracket after exp at column 5/],
    ['('.repeat(500), /nests too deeply/],
  ])('names the place of mistake %#', (text, cause) => expect(() => parseFormula(text)).toThrow(cause));

  it.each([...FUNCTIONS])('has the derivative of %s', (name, { bySecond }) => {
    const text = `b*${name}(a/2${bySecond ? ', a*b' : ''})^2 - a`;
    const [slopes, at] = [new Float64Array(2), (a, b) => evaluateFormula(text, { a, b }, 1)[0]];
    formulaModel(parseFormula(text).right, (each) => Number(each === 'b'))(
      Float64Array.of(0.7, 1.3),
      new Float64Array(1),
      slopes,
    );
    expect(slopes[0]).toBeCloseTo((at(0.700001, 1.3) - at(0.699999, 1.3)) / 2e-6, 6);
    expect(slopes[1]).toBeCloseTo((at(0.7, 1.300001) - at(0.7, 1.299999)) / 2e-6, 6);
  });
});

it("has the C library's erfc", () => {
  const known = [
    [-1, 1.842700792949715],
    [0.5, 0.4795001221869535],
    [1, 0.15729920705028513],
    [3, 2.209049699858544e-5],
    [10, 2.088487583762545e-45],
  ];
  for (const [z, value] of known) expect(digits(erfc(z), value)).toBeGreaterThan(13);
  expect(digits(scaledErfc(1000), (1 - 5e-7) / 1000 / Math.sqrt(Math.PI))).toBeGreaterThan(11);
});

describe('fitCurve', () => {
  const line = { variables: { x: [-1, 0, 1] }, observed: [1, 3, 4], errors: [0.5, 0.5, 0.5] };

  it('gives the textbook straight line, with errors that are not scaled', () => {
    const { a, b } = fitCurve(line, 'a+b*x').parameters;
    [8 / 3, 0.5 / Math.sqrt(3), 1.5, 0.5 / Math.SQRT2].forEach((wanted, index) =>
      expect([...a, ...b][index]).toBeCloseTo(wanted, 8),
    );
  });

  it('says which parameters the data do not determine, and which are at a limit', () => {
    const { parameters, warnings } = fitCurve(line, 'a*b*x+c', { start: { a: 1, b: 1, c: 1 } });
    expect(warnings).toEqual(['The data do not determine a and b']);
    expect([parameters.a[1], parameters.c[1]]).toEqual([Infinity, expect.closeTo(0.5 / Math.sqrt(3), 6)]);
    expect(fitCurve(line, 'a+b*x', { limits: { b: [0, 1] } })).toMatchObject({
      parameters: { b: [1, Infinity] },
      warnings: ['b ran to its limit of 1'],
    });
  });

  it('fits a changed response, exact data, and fixed parameters', () => {
    const x = [0, 1, 2, 3, 4];
    const data = { variables: { x }, observed: x.map((each) => 500 * Math.exp(-each / 7)), errors: null };
    expect(fitCurve(data, 'log(y) = a - x/t').parameters.t[0]).toBeCloseTo(7, 9);
    const { a, t } = fitCurve(data, 'a*exp(-x/t)', { start: { a: 1, t: 7 }, fixed: ['t'] }).parameters;
    expect([a[0], t]).toEqual([expect.closeTo(500, 9), [7, 0]]);
  });

  it('refuses what cannot be fitted', () => {
    expect(() => fitCurve(line, 'a*X', { start: { a: 1 } })).toThrow(/Give a start for X too: .* the data have only x/);
    expect(() => fitCurve(line, 'a*log(x)')).toThrow('not finite at every point');
    expect(() => fitCurve({ ...line, errors: null }, 'a+b*x+c*x^2')).toThrow('3 points cannot determine 3 parameters');
  });
});

it.each([
  ['1 5\n2 7\n', undefined, null],
  ['Run 7\nx;y;dy\n1;5;0,5\n2;7;0,25\n', undefined, [0.5, 0.25]],
  ['y,dx,x,dy\n5,9,1,0.5\n7,9,2,0.25\n', undefined, [0.5, 0.25]],
  ['9 5 1\n9 7 2\n', ['-', 'y', 'x'], null],
])('reads the table %j', (text, columns, errors) => {
  const table = readCurveTable(text, 'table', ['x'], columns);
  expect([[...table.variables.x], [...table.observed], table.errors && [...table.errors]]).toEqual([
    [1, 2],
    [5, 7],
    errors,
  ]);
});

it.each([3e-9, 3e5, 3e12])('finds a lifetime of %d, whatever the unit of time', (life) => {
  const x = Array.from({ length: 30 }, (_, point) => (point * life) / 6);
  const data = { variables: { x }, observed: x.map((time) => 1000 * Math.exp(-time / life) + 20), errors: null };
  expect(fitCurve(data, 'a*exp(-x/t)+c').parameters.t[0] / life).toBeCloseTo(1, 6);
  expect(fitCurve(data, 'a*exp(-x*k)+c', { start: { a: 1, k: 1, c: 0 } }).parameters.k[0] * life).toBeCloseTo(1, 6);
});
