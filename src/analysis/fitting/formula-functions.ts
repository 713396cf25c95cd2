import { erfc } from './error-function.js';

/** A function of one or two numbers, and its derivatives by each, which are also given its value. */
export interface Operation {
  value: (a: number, b: number) => number;
  byFirst: (a: number, b: number, value: number) => number;
  bySecond?: (a: number, b: number, value: number) => number;
}

const unary = (value: (a: number) => number, slope: (a: number, value: number) => number): Operation => ({
  value,
  byFirst: (a, _, result) => slope(a, result),
});

const power: Operation = {
  value: (a, b) => a ** b,
  byFirst: (a, b) => (b === 0 ? 0 : b * a ** (b - 1)),
  bySecond: (a, _, value) => (value === 0 ? 0 : value * Math.log(a)),
};

export const OPERATORS = {
  '+': { value: (a, b) => a + b, byFirst: () => 1, bySecond: () => 1 },
  '-': { value: (a, b) => a - b, byFirst: () => 1, bySecond: () => -1 },
  '*': { value: (a, b) => a * b, byFirst: (_, b) => b, bySecond: (a) => a },
  '/': { value: (a, b) => a / b, byFirst: (_, b) => 1 / b, bySecond: (_, b, value) => -value / b },
  '^': power,
  negate: { value: (a) => -a, byFirst: () => -1 },
} satisfies Record<string, Operation>;

const bell = (a: number): number => (2 / Math.sqrt(Math.PI)) * Math.exp(-a * a);
const log = unary(Math.log, (a) => 1 / a);
const asin = unary(Math.asin, (a) => 1 / Math.sqrt(1 - a * a));
const acos = unary(Math.acos, (a) => -1 / Math.sqrt(1 - a * a));
const atan = unary(Math.atan, (a) => 1 / (1 + a * a));

export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    exp: unary(Math.exp, (_, value) => value),
    log,
    ln: log,
    log10: unary(Math.log10, (a) => Math.LOG10E / a),
    log2: unary(Math.log2, (a) => Math.LOG2E / a),
    sqrt: unary(Math.sqrt, (_, value) => 0.5 / value),
    abs: unary(Math.abs, Math.sign),
    sin: unary(Math.sin, Math.cos),
    cos: unary(Math.cos, (a) => -Math.sin(a)),
    tan: unary(Math.tan, (_, value) => 1 + value * value),
    asin,
    acos,
    atan,
    arcsin: asin,
    arccos: acos,
    arctan: atan,
    sinh: unary(Math.sinh, Math.cosh),
    cosh: unary(Math.cosh, Math.sinh),
    tanh: unary(Math.tanh, (_, value) => 1 - value * value),
    erf: unary((a) => 1 - erfc(a), bell),
    erfc: unary(erfc, (a) => -bell(a)),
    pow: power,
    atan2: { value: Math.atan2, byFirst: (a, b) => b / (a * a + b * b), bySecond: (a, b) => -a / (a * a + b * b) },
  } satisfies Record<string, Operation>),
);
