// CURVEFIT's errors in x, and its areas.
import { describe, expect, it } from 'vitest';
import { readCurveTable } from '../../../src/analysis/fitting/curve-table.js';
import { evaluateFormula, fitCurve } from '../../../src/analysis/fitting/fit-curve.js';
import { textTable } from '../../../src/spectra/formats/table/text-table.js';
import { meanAndWidth } from '../../support/ensembles.js';
import { counted, expected } from '../../support/synthetic.js';

const X = [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4];
const Y = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5];
const DX = [1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1].map((weight) => weight ** -0.5);
const DY = [1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500].map((weight) => weight ** -0.5);
const steps = (length, first = 0, step = 1) => Array.from({ length }, (_, index) => first + index * step);

describe('errors in x', () => {
  // The values, errors and chi-squared are those of scipy.odr 1.17, whose errors are the roots of cov_beta's diagonal.
  it.each([
    [
      "Pearson's points with York's weights",
      'a+b*x',
      { variables: { x: X }, variableErrors: { x: DX }, observed: Y, errors: DY },
      { a: [5.4799102, 0.2949707], b: [-0.4805334, 0.057985] },
      11.866353,
    ],
    [
      'a decay',
      'a*exp(-x/t)',
      {
        variables: { x: steps(8, 1) },
        variableErrors: { x: steps(8, 0.3, 0) },
        observed: [80, 49, 43, 25, 22, 12.5, 11, 5.9],
        errors: [2, 2, 1.5, 1, 1, 0.8, 0.5, 0.5],
      },
      { a: [113.09989, 10.068942], t: [2.8249338, 0.1474131] },
      6.839812,
    ],
    [
      'a plane',
      'a+b*x+c*y',
      {
        variables: { x: steps(9).map((point) => point % 3), y: steps(9).map((point) => Math.floor(point / 3)) },
        variableErrors: { x: steps(9, 0.05, 0.025), y: steps(9, 0.1, 0) },
        observed: [1.2, 2.7, 5.3, 4.1, 6.4, 7.6, 6.5, 9.2, 11.1],
        errors: steps(9, 0.1, 0),
        response: 'z',
      },
      { a: [1.0291334, 0.2480742], b: [2.0336812, 0.1726175], c: [2.9573802, 0.181954] },
      4.348163,
    ],
  ])('give the orthogonal fit of %s', (_, formula, data, wanted, chi2) => {
    const { parameters, rss, residuals, warnings } = fitCurve(data, formula);
    for (const [name, [value, error]] of Object.entries(wanted)) {
      expect([parameters[name][0] / value, parameters[name][1] / error]).toEqual([
        expect.closeTo(1, 5),
        expect.closeTo(1, 4),
      ]);
    }
    expect([rss, Math.hypot(...residuals) ** 2, warnings]).toEqual([
      expect.closeTo(chi2, 5),
      expect.closeTo(chi2, 5),
      [],
    ]);
  });

  it.each([[null], [steps(10, 0, 0)]])('alone give the fit of x against y (errors of y: %j)', (errors) => {
    const doubled = DX.map((error) => 2 * error + 0.4);
    const fit = fitCurve({ variables: { x: X }, variableErrors: { x: doubled }, observed: Y, errors }, '(x-a)/b', {
      start: { a: 11, b: -2 },
    });
    const inverse = fitCurve({ variables: { x: Y }, observed: X, errors: doubled }, 'a+b*x');
    expect(fit.parameters.b).toEqual(inverse.parameters.b.map((each) => expect.closeTo(each, 5)));
    expect([fit.errorsIn, fit.warnings]).toEqual([['x'], [expect.stringContaining('y is taken as exact')]]);
  });

  it('that are too small to explain the scatter leave the errors to that', () => {
    const data = { variables: { x: X }, observed: Y, errors: null };
    const fit = fitCurve({ ...data, variableErrors: { x: DX.map((error) => error / 1000) } }, 'a+b*x');
    expect(fit.parameters.b).toEqual(fitCurve(data, 'a+b*x').parameters.b.map((each) => expect.closeTo(each, 3)));
    expect([fit.isFromScatter, fit.warnings]).toEqual([true, [expect.stringContaining('error of 0.32')]]);
  });

  // The x of `n` steps by one, as channels do.
  const COLUMNS = { x: X, n: steps(10, 1), a: DX, y: Y, b: DY };
  const table = (header, order) =>
    [header, ...X.map((_, row) => [...order].map((name) => COLUMNS[name][row]).join())].join('\n');

  it.each([
    ['x,y,dx,dy', 'xyab'],
    ['x,dx,y,dy', 'nayb'],
    ['x,error,y,error', 'nayb'],
    ['X,Y,YErr,XErr', 'xyba'],
    ['channel,energy,channel error,energy error', 'xyab'],
    ['Temperature,Resistance,Error T,Error R', 'xyab'],
    ['', 'xyab', 'x,y,x-error,error'],
    ['', 'nayb', 'x,dx,y,dy'],
    ['', 'xyab', 'x,y,ex,ey'],
    ['', 'nayb', 'channel,x-error,counts,error'],
  ])('are read from %j, %s, %s', (header, order, names) => {
    const { variables, variableErrors, observed, errors } = readCurveTable(
      table(header, order),
      't',
      ['x'],
      names?.split(','),
    );
    expect([variables.x, variableErrors.x, observed, errors]).toEqual([COLUMNS[order[0]], DX, Y, DY]);
  });

  it('make a graph of a short table whose x and y are whole numbers', () => {
    const { items } = textTable.read('x,dx,y\n1,0.1,20\n2,0.1,35\n3,0.2,41\n', 't', {});
    expect(items[0].x.errors.plus).toEqual([0.1, 0.1, 0.2]);
  });

  it.each([
    ['', 'xyab'],
    ['', 'nayb'],
    ['', 'xay'],
    ['x,y,err,err', 'xyab'],
    ['x,y,wx,wy', 'xyab'],
    ['time,dt,counts,error', 'xayb'],
  ])('are not guessed from %j, %s', (header, order) => {
    expect(() => readCurveTable(table(header, order), 't', ['x'])).toThrow('as in columns=');
  });
});

describe('areas', () => {
  const x = steps(60, 0, 0.35);
  const areasOf = (formula, start, options = {}) => {
    const observed = evaluateFormula(formula, { ...start, x }, x.length);
    return fitCurve({ variables: { x }, observed, errors: x.map(() => 1) }, formula, { start, ...options }).areas;
  };
  const [bell, ROOT_PI] = [{ h: 50, p: 9, w: 2, c: 3 }, Math.sqrt(Math.PI)];

  it.each([
    ['h*exp(-((x-p)/w)^2) + c', bell, {}, 100 * ROOT_PI, 9],
    ['c - h*exp(-((x-p)/w)^2)', bell, {}, -100 * ROOT_PI, 9],
    ['c*sin(x) + h/(1+((x-p)/w)^2)', bell, {}, 100 * Math.PI, 9],
    ['h/(1+((x-p)/w)^2) + c', bell, { area: [7, 11] }, 50 * Math.PI, 9],
    // An exponential of length w folded with a Gaussian whose sigma is 1. Far out it is infinity times zero.
    ['h/(2*w)*exp((x-p)/w+1/(2*w^2))*erfc((x-p+1/w)/sqrt(2)) + c*erfc(x-p)', bell, {}, 50, 7],
    ['h*exp(-x/w) + c', { h: 50, w: 2, c: 3 }, { peak: ['h'], area: [0, 1e9] }, 100, 2],
  ])('of %s are those of its closed form', (formula, start, options, area, centroid) => {
    const [peak, whole] = areasOf(formula, start, options);
    expect([peak.part, whole.part, peak.range]).toEqual(['peak', 'whole', options.area ?? null]);
    expect([peak.area[0] / area, peak.centroid[0]]).toEqual([expect.closeTo(1, 6), expect.closeTo(centroid, 5)]);
  });

  it('have the error of the covariance', () => {
    // Over a range about the mean x, the slope adds nothing, and the level is known to 1 / sqrt(60).
    const [{ part, area }] = areasOf('a + b*x', { a: 1, b: 2 }, { area: [8.325, 12.325] });
    expect([part, ...area]).toEqual(['whole', expect.closeTo(4 * 21.65, 8), expect.closeTo(4 / Math.sqrt(60), 8)]);
  });

  it('are not given across a pole, or for what is no parameter', () => {
    expect(areasOf('a/(x-5.01)', { a: 2 })).toEqual([]);
    expect(() => areasOf('a/(x+1)', { a: 2 }, { area: [-2, 0] })).toThrow('no finite area');
    expect(() => areasOf('a*x', { a: 2 }, { peak: ['h'] })).toThrow('h is not one');
  });

  it('cover the counts of a peak', () => {
    const means = expected({
      channels: 50,
      lines: [{ position: 25.2, area: 2000 }],
      fwhmAt: () => 5,
      continuum: () => 30,
    });
    const pulls = steps(150, 1).map((seed) => {
      const data = { variables: { x: steps(50) }, observed: counted(means, seed).counts, errors: 'counting' };
      const [{ area }] = fitCurve(data, 'h*exp(-((x-p)/w)^2)+c', { start: { h: 400, p: 25, w: 3, c: 30 } }).areas;
      return (area[0] - 2000) / area[1];
    });
    const { mean, width } = meanAndWidth(pulls);
    expect(Math.abs(mean)).toBeLessThan(0.2);
    expect(Math.abs(width - 1)).toBeLessThan(0.15);
  });
});
