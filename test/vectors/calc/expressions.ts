// Random expressions, each as CALC's text and as plain JavaScript.
import type { Random } from '../../../src/common/random.js';

export const NAMES = ['x', 'y', 'z'];

export interface Expression {
  text: string;
  parts: Expression[];
  /** Of the values of its parts, or of the point if it has no parts. */
  work: (...values: number[]) => number;
}

type Form = [template: string, work: Expression['work']];

const FUNCTIONS: Form[] = [
  ...[
    'sin',
    'cos',
    'tan',
    'sinh',
    'cosh',
    'tanh',
    'asin',
    'acos',
    'atan',
    'asinh',
    'acosh',
    'atanh',
    'exp',
    'sign',
  ].map((name): Form => [`${name.toUpperCase()}(A)`, Math[name as 'sin']]),
  ['LN(A)', Math.log],
  ['COT(A)', (a) => 1 / Math.tan(a)],
  ['SEC(A)', (a) => 1 / Math.cos(a)],
  ['CSC(A)', (a) => 1 / Math.sin(a)],
  ['ATAN(A, B)', (a, b) => (a === 0 && b === 0 ? NaN : Math.atan2(a + 0, b))],
  ['LOG(A, B)', (a, b) => (b > 0 ? Math.log(a) / Math.log(b) : NaN)],
  ['(SIN(A)^2 - COS(B)^2)', (a, b) => Math.sin(a) ** 2 - Math.cos(b) ** 2],
  ['(COSH(A)^2 - SINH(B)^2)', (a, b) => Math.cosh(a) ** 2 - Math.sinh(b) ** 2],
];

const POWERS: Form[] = [
  ['SQRT(A)', Math.sqrt],
  ['ABS(A)', Math.abs],
  ['ABS([A, B])', Math.hypot],
  ['SQRT(A*B)', (a, b) => Math.sqrt(a * b)],
  ['((ABS(A) + B)^2)', (a, b) => (Math.abs(a) + b) ** 2],
  ['((SQRT(A) - B)*SQRT(A))', (a, b) => (Math.sqrt(a) - b) * Math.sqrt(a)],
  ['EXP(A)', Math.exp],
  ['(A^B)', (a, b) => (a > 0 ? a ** b : NaN)],
  ...[2, 3, -1, -2].map((power): Form => [`(A^${power})`, (a) => a ** power]),
  ...[1, 2, -2, 3, 9].map((sixths): Form => [`(A^(${sixths}/6))`, (a) => a ** (sixths / 6)]),
];

const ARITHMETIC: Form[] = [
  ['(A + B)', (a, b) => a + b],
  ['(A - B)', (a, b) => a - b],
  ['(A*B)', (a, b) => a * b],
  ['(A/B)', (a, b) => a / b],
  ['(-A)', (a) => -a],
  ['(A*A - B*B)', (a, b) => a * a - b * b],
];

const VARIABLES = NAMES.map((name, axis): Form => [name, (...point) => point[axis]!]);
const CONSTANTS: Form[] = [
  ...[1, 2, 3, 12, 0.5, 1.37, 0.001].map((value): Form => [String(value), () => value]),
  ['(2/3)', () => 2 / 3],
  ['SQRT(6)', () => Math.sqrt(6)],
  ['pi', () => Math.PI],
  ['(pi/6)', () => Math.PI / 6],
  ['#e', () => Math.E],
];

export const pick = <T>(all: readonly T[], random: Random) => all[Math.floor(random.next() * all.length)]!;

/** Each step builds on earlier ones, so parts come again and can cancel. */
export function randomExpression(random: Random, steps: number): Expression {
  const made = [VARIABLES, VARIABLES, CONSTANTS, pick([VARIABLES, CONSTANTS], random)].map((forms): Expression => {
    const [text, work] = pick(forms, random);
    return { text, work, parts: [] };
  });
  for (let step = 0; step < steps; step++) {
    const [template, work] = pick(pick([ARITHMETIC, ARITHMETIC, POWERS, FUNCTIONS], random), random);
    const parts = [pick(made.slice(-2), random), pick(made, random)];
    if (!/\bB\b/.test(template)) parts.pop();
    else if (random.next() < 0.5) parts.reverse();
    made.push({ text: template.replace(/\b[AB]\b/g, (letter) => parts['AB'.indexOf(letter)]!.text), work, parts });
  }
  return made.at(-1)!;
}

const MAX_SIZE = 1e6;

/** NaN if any part has no real value, or is huge. `noise` is added to each step, as rounding would be. */
export function valueOf({ parts, work }: Expression, point: readonly number[], noise = () => 0): number {
  const values = parts.length > 0 ? parts.map((part) => valueOf(part, point, noise)) : point;
  const value = values.some(Number.isNaN) ? NaN : work(...values);
  return Math.abs(value) < MAX_SIZE ? value + noise() * (1 + Math.abs(value)) : NaN;
}

/** NaN also where rounding decides the value, as at a pole or a jump, for JavaScript is no judge there. */
export function steadyValueOf(expression: Expression, point: readonly number[], random: Random) {
  const value = valueOf(expression, point);
  const shaken = Array.from({ length: 12 }, () => valueOf(expression, point, () => random.between(-1e-13, 1e-13)));
  return shaken.every((each) => Math.abs(each - value) < 1e-9 * (1 + Math.abs(value))) ? value : NaN;
}
