// Digits, signs, errors and integrals. Each expected value is from a series or a table of integrals.
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { OF_INTERVALS } from '../../../src/vectors/numbers/elementary.js';
import { fromDouble, toDouble } from '../../../src/vectors/numbers/float.js';
import { calculator } from './calculator.js';
import { calc, gap, numbers } from './run.js';

const { PI, SQRT2, LN2, E, sqrt } = Math;

describe('cancellation', () => {
  test.each([
    ['SIGN(SQRT(10^20 + 1) - 10^10)', '1'],
    ['SIGN(COS(1/10^200) - 1)', '-1'],
    ['ABS(10^10 - SQRT(10^20 + 1.0))', '5e-11'],
    ['EXP(1e-20) - 1', '1e-20'],
    ['(1e20 + 1) - 1e20', '1'],
    ['N(SIN(10^22))', '-0.852200849767'],
    ['ACOS(1 - 5e-31)', '1e-15'],
    ['DET([1, 1; 1, COS(1e-9)])', '-5e-19'],
    ['N((-1)^(10^20 + 1))', '-1'],
    ['a := N(SQRT(2)); a^2 - 2', '0'],
    ['x*EXP(1e-30) - x + y', '1e-30*x + y'],
    ['123456789012345.0', '1.23456789012e14'],
    ['N(10^-400*SQRT(2))', '1.41421356237e-400'],
    ['ATAN(-1e20)', '-1.57079632679'],
  ])('%s is %s', (source, text) => expect(calc(source).text).toBe(text));

  test('at= loses nothing', () => expect(calc('(x - SIN(x))/x^3', { at: 'x:1e-30' }).value).toBe(1 / 6));

  const HIDDEN = '(SQRT(2) + SQRT(3) - SQRT(5 + 2*SQRT(6)))';
  test.each([
    'SIGN(h)',
    'h/h',
    'LN(h)',
    'KRONECKER(h, 0)',
    'REMOVE_ELEMENTS([h], 0)',
    '[h, 0; 0, 1]^-1',
    'SUBST(1/x, x, h)',
  ])('%s cannot be told of a zero that algebra does not see', (source) =>
    expect(() => calc(`h := ${HIDDEN}; ${source}`)).toThrow('cannot tell'),
  );

  test('such a zero is shown with a notice', () => {
    expect(calc(`N${HIDDEN}`)).toMatchObject({
      text: '0',
      value: 0,
      notices: [expect.stringContaining('cannot tell')],
    });
  });

  test('an iteration stays short, and keeps its digits', () => {
    // From sin^2(a), the logistic map gives sin^2(2^n a), and loses a bit at each step.
    const after = (steps: number) => `x := 0.1; ${'x := 4*x*(1 - x);'.repeat(steps)} x`;
    expect(calc(after(60)).text).toBe(calc('N(SIN(2^60*ASIN(SQRT(1/10)))^2)').text);
    expect(calc(after(60)).memory.variables.get('x')!.text.length).toBeLessThan(500);
  });

  test.each(['SIN', 'COS', 'EXP', 'LN', 'SINH', 'COSH', 'ASIN', 'ACOS', 'ATAN', 'ASINH', 'ACOSH', 'ATANH'])(
    'the interval of %s over a range holds its values there',
    (name) => {
      const [random, plain] = [new Random(7), Math[(name === 'LN' ? 'log' : name.toLowerCase()) as 'sin']];
      let compared = 0;
      for (let trial = 0; trial < 100; trial++) {
        const reach = trial % 2 ? 1.2 : 9;
        const [low = 0, x = 0, high = 0] = [0, 1, 2].map(() => random.between(-reach, reach)).sort((a, b) => a - b);
        if (Number.isNaN(plain(x))) continue;
        const values = OF_INTERVALS[name]!(64, { low: fromDouble(low), high: fromDouble(high) });
        expect([toDouble(values.low) <= plain(x), plain(x) <= toDouble(values.high)], `${x}`).toEqual([true, true]);
        compared++;
      }
      expect(compared).toBeGreaterThan(10);
    },
  );
});

test.each([
  ['LN(1 - SQRT(1 + 1e-40))', undefined],
  ['ASIN(1 + 1e-30)', undefined],
  ['EXP(LN(x))', 'x:-1'],
  ['f := LN(x); DIF(f, x)', 'x:-1'],
  ['SIMPLIFY(LN(x^2) - 2*LN(x))', 'x:-1'],
  ['SUBST(SQRT(x)^2, x, -y)', 'y:1'],
  ['INTEGRAL(EXP(LN(x)), x, -1, 1)', undefined],
])('%s has no real value', (source, at) => expect(() => calc(source, { at })).toThrow('no real value'));

describe('values with errors', () => {
  test.each([
    ['(10+-1)/(5+-1)', [2, sqrt(0.2)]],
    ['10±1 - 5+/-2', [5, sqrt(5)]],
    ['-200+-5%', [-200, 10]],
    ['1.332(4)e3 * 2', [2664, 8]],
    ['a := 10+-1; b := 2*a; b - a', [10, 1]],
    ['(10+-3)+-4', [10, 5]],
    ['ABS([3, 4]+-0.1)', [5, 0.1]],
    ['gain(x) := x*(2+-0.1); gain(3) - gain(1)', [4, 0.2]],
    ['counts(n) := n+-SQRT(n); counts(50) - counts(50)', [0, 10]],
    ['INTEGRAL(EXP(-(1+-0.01)*x^2), x, -inf, inf)', [sqrt(PI), 0.005 * sqrt(PI)]],
  ])('%s', (source, pair) => {
    const result = calc(source);
    expect(result).toMatchObject({ measured: true, notices: [] });
    expect(gap(result.value as number[], pair)).toBeLessThan(1e-14);
    expect(gap(numbers(result.text), pair)).toBeLessThan(1e-11);
  });

  test('a vector of them is a list of pairs, and a plain vector is not marked', () => {
    expect(calc('[x^2, 1]', { at: 'x:3+-0.5' })).toMatchObject({
      text: '[9+-3, 1]',
      value: [
        [9, 3],
        [1, 0],
      ],
      measured: true,
    });
    expect(calc('[2, 0.4]')).not.toHaveProperty('measured');
  });

  test('a measurement stays one from line to line, and through the text of a formula', () => {
    const login = calculator();
    login('a := SQRT(8)+-0.1');
    login('b := 3*a');
    expect(login('b/a').text).toBe('3');
    expect(calc(login('a*x + a^2').text, { at: 'x:-SQRT(8)' }).value).toEqual([0, expect.closeTo(0.2 * SQRT2, 14)]);
  });

  test.each([
    ['(0+-1)^2', 'far from linear'],
    ['(0+-1)*(0+-1)', 'far from linear'],
    ['SIGN(1.5+-1)', 'far from linear'],
    ['1/(1+-2)', 'pole'],
    ['TAN(1.5+-0.1)', 'pole'],
    ['SQRT(0+-1)', 'no slope'],
    ['2*10+-1', 'brackets'],
    ['10+-1^2', 'brackets'],
    ['30+-1°', 'brackets'],
    ['x+-1', 'must be numbers'],
    ['5+-(-1)', 'negative'],
  ])('%s is refused', (source, complaint) => expect(() => calc(source)).toThrow(complaint));

  test.each(['(1+-1)^2', 'LN(1+-0.6)'])('%s comes with a notice', (source) => {
    expect(calc(source).notices).toContainEqual(expect.stringContaining('rough guide'));
  });
});

describe('integrals', () => {
  test.each([
    ['1/(x^2 - 1)', [-3, -2, 0, 0.5, 2, 3], (x: number) => Math.log(Math.abs((x - 1) / (x + 1))) / 2],
    ['1/(x + 500)', [-700, -600], (x: number) => Math.log(-x - 500)],
    ['TAN(x)', [2, 4], (x: number) => -Math.log(-Math.cos(x))],
    ['1/SQRT(x^2 - 1)', [-3, -2], (x: number) => -Math.acosh(-x)],
    ['ABS(x + 5)', [-9, 1], (x: number) => ((x + 5) * Math.abs(x + 5)) / 2],
    ['1/(x*LN(x))', [0.2, 0.5], (x: number) => Math.log(-Math.log(x))],
  ])('that of %s holds on each interval', (integrand, ends, expected) => {
    const { text } = calc(`INTEGRAL(${integrand}, x)`);
    const offsets = ends.map((x) => numbers(text, { at: `x:${x}` })[0]! - expected(x));
    for (let index = 0; index < ends.length; index += 2) expect(offsets[index + 1]).toBeCloseTo(offsets[index]!, 12);
  });

  test.each([
    ['INTEGRAL(x^2, x, 0, a)', 'a^3/3'],
    ['INTEGRAL(1/x, x, -2, -1)', '-LN(2)'],
    ['INTEGRAL(1/(1 + x^2), x, -inf, inf)', 'pi'],
    ['ASSUME(k); INTEGRAL(x*EXP(-k*x), x, 0, inf)', '1/k^2'],
    ['INTEGRAL(x*EXP(x^4), x, -1, 1)', '0'],
    ['INTEGRAL(1/x^2, x, -1, b)', 'INTEGRAL(1/x^2, x, -1, b)'],
    ['DIF(INTEGRAL(EXP(-x^2), x, 0, y), y)', 'EXP(-y^2)'],
    ['SUBST(INTEGRAL(EXP(a*x^2), x, 0, 1), a, x)', 'INTEGRAL(EXP(x*x_^2), x_, 0, 1)'],
  ])('%s is %s', (source, text) => expect(calc(source).text).toBe(text));

  test.each([
    ['1/(2 + COS(x)), x, 0, 2*pi', (2 * PI) / sqrt(3)],
    ['x^3/(EXP(x) - 1), x, 0, inf', PI ** 4 / 15],
    ['1/(1 + x^4), x, inf, 0', -PI / (2 * SQRT2)],
    ['LN(SIN(x)), x, 0, pi', -PI * LN2],
    ['EXP(-x)/SQRT(x), x, 0, inf', sqrt(PI)],
    ['1/SQRT(ABS(x - 1/3)), x, 0, 1', 2 * (sqrt(1 / 3) + sqrt(2 / 3))],
    ['SIGN(COS(x)), x, 0, 3', PI - 3],
    ['SIN(x)^2/x^2, x, 0, inf', PI / 2],
    ['COS(x)/(1 + x^2), x, -inf, inf', PI / E],
    ['1 + EXP(-(x - 1332.5)^2/1e-6), x, 0, 4000', 4000 + sqrt(PI) / 1000],
    ['EXP(-x) + EXP(-(x - 1e6)^2), x, 0, inf', 1 + sqrt(PI)],
    ['EXP(-x^2) + 1e-9/((x - 0.7)^2 + 1e-18), x, -inf, inf', sqrt(PI) + PI],
  ])('INTEGRAL(%s)', (args, value) => {
    const result = calc(`INTEGRAL(${args})`);
    expect([Number(result.text), result.notices]).toEqual([Number(value.toPrecision(12)), []]);
  });

  test.each([
    ['1/x^2, x, -1, 1', 'does not converge at 0'],
    ['1/(x^2 - 2), x, 0, 2', 'does not converge at 1.41421'],
    ['1/COS(x)^2, x, 0, pi', 'does not converge at 1.5708'],
    ['x/(1 + x^2), x, -inf, inf', 'does not converge'],
    ['1/x^2 + 1e-30/x, x, 1, inf', 'converge'],
    ['SIN(x), x, 0, inf', 'does not converge'],
    ['x, x, 0', 'two limits'],
    ['inf, x, 0, 1', 'only be a limit'],
  ])('INTEGRAL(%s) is refused', (args, complaint) => expect(() => calc(`INTEGRAL(${args})`)).toThrow(complaint));

  test.each([
    ['INTEGRAL(1/x^2, x, -1, b)', 'b:1'],
    ['INTEGRAL(x^n, x, 0, 1)', 'n:-2'],
    ['INTEGRAL(EXP(-k*x), x, 0, inf)', 'k:-2'],
  ])('%s is refused at %s', (source, at) => expect(() => calc(source, { at })).toThrow('does not converge'));

  test('what is left after cancelling has only the digits that are known', () => {
    const { text, notices } = calc('INTEGRAL(EXP(-x^2), x, -inf, inf) - 1.772453850905');
    // The square root of pi is 1.772453850905516027298167.
    expect(Number(text)).toBe(Number((5.16027298167e-13).toPrecision(text.indexOf('e') - 1)));
    expect(notices).toEqual([expect.stringMatching(/^Only \d digits/)]);
  });
});
