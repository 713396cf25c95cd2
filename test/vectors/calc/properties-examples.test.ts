import { expect, test } from 'vitest';
import { calc, gap, numbers } from './run.js';

const TURN = 'turn(a) := [COS(a), -SIN(a); SIN(a), COS(a)];';

test.each([
  ['LAPLACIAN(r^n)', 'n*r^(n - 2)*(n + 1)', 'spherical'],
  ['LAPLACIAN(r^n*COS(n*th))', '0', 'polar'],
  ['LAPLACIAN(f(r))', '(r*DIF(f(r), r, 2) + 2*DIF(f(r), r))/r', 'spherical'],
  ['SIMPLIFY(LAPLACIAN(LN(TAN(th/2))))', '0', 'spherical'],
  ['(1 - x)^n*(1 - x)', '(1 - x)^(n + 1)'],
  ['SUBST(x^(n - 1) + 1, [x, n], [0, 2])', '1'],
  ['EXP(a)*EXP(b) - EXP(a + b)', '0'],
  ['SQRT(u^4 + 2*u^2*v^2 + v^4)', 'u^2 + v^2'],
  ['SQRT(x^2 - 2*x*y + y^2)', 'ABS(x - y)'],
  ['1 - d/SQRT(d^2 + s^2)', '(SQRT(d^2 + s^2) - d)/SQRT(d^2 + s^2)'],
  ['EXPAND((SQRT(2) + 1)^2)', '2*SQRT(2) + 3'],
  ['EXPAND((ABS(x) + 1)^2)', 'x^2 + 2*ABS(x) + 1'],
  ['[LOG(1000, 10), LOG(1/8, 2), LN(4/9)]', '[3, -3, 2*LN(2/3)]'],
  ['VECTOR_TD(VECTOR_SET_RTPD(1, 143, 20))', '143'],
  ['[ACOS(COS(200*deg)), ASIN(SIN(100*deg))]/deg', '[160, 80]'],
  [`${TURN} SIMPLIFY(turn(a)*turn(b))`, '[COS(a + b), -SIN(a + b); SIN(a + b), COS(a + b)]'],
  [`${TURN} SIMPLIFY(turn(72*deg)^5)`, '[1, 0; 0, 1]'],
  ['SIMPLIFY(SIN(2*x)/SIN(x))', '2*COS(x)'],
  ['SIMPLIFY(SINH(4*x + 2)/COSH(2*x + 1))', '2*SINH(2*x + 1)'],
  ['SIMPLIFY((1 - COS(2*x))/SIN(2*x))', 'TAN(x)'],
  ['SIMPLIFY(COS(2*x)/(COS(x) - SIN(x)))', 'SIN(x) + COS(x)'],
  ['SIMPLIFY(SIN(a + b)/(COS(a)*COS(b)) - TAN(a))', 'TAN(b)'],
  ['SIMPLIFY(LN(6) - LN(2) - LN(3))', '0'],
  ['SIMPLIFY(LN((x + 500)^2))', 'LN((x + 500)^2)'],
  ['FACTOR(SIN(x)^2 - y^2)', '(SIN(x) - y)*(y + SIN(x))'],
  ['SIMPLIFY(DIF(INTEGRAL(SIN(t)*COS(t)^2, t), t) - SIN(t)*COS(t)^2)', '0'],
  ['1/(1 - 0.02*COS(t))', '1/(1 - 0.02*COS(t))'],
])('%s is %s', (source, text, system?: string) => {
  expect(calc(source, { system }).text).toBe(text);
});

test.each([
  ['EXP(-t/1000)', 't:2000', Math.exp(-2)],
  ['EXP(-t/2)', 't:1001', Math.exp(-500.5)],
  ['1/(1 + EXP(-x))', 'x:1000', 1],
  ['EXP(-800)*EXP(x)', 'x:801.5', Math.exp(1.5)],
  ['TANH(x)', 'x:-900', -1],
  ['LN(x^400 + 1)', 'x:10', 400 * Math.LN10],
  ['SQRT(x^-0.001)', 'x:4/7', (4 / 7) ** -0.0005],
])('%s at %s has its value, though a part of it is beyond a double', (source, at, value) => {
  expect(numbers(source, { at })[0]! / value).toBeCloseTo(1, 11);
});

test('Doppler broadening is the slope of the shift', () => {
  const [energy, beta, angle] = [1332.5, 0.02, 1.1];
  const slope = (-energy * Math.sqrt(1 - beta ** 2) * beta * Math.sin(angle)) / (1 - beta * Math.cos(angle)) ** 2;
  const found = numbers(`DIF(DOPPLER(${energy}, ${beta}, VECTOR_SET_RTP(1, t, p)), t)`, { at: `t:${angle}` });
  expect(gap(found, [slope])).toBeLessThan(1e-12);
});
