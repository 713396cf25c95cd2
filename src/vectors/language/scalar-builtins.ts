// Operators and elementary functions.
import { UserError } from '../../common/errors.js';
import { negative, product, quotient } from '../algebra/arithmetic.js';
import { roundedValue } from '../algebra/decimals.js';
import { apply, domainOf } from '../algebra/functions.js';
import { asDivisor } from '../algebra/numeric.js';
import { factored, simplified } from '../algebra/rewriting.js';
import { squareRoot } from '../algebra/roots.js';
import { ONE, rationalOf, type Scalar } from '../algebra/scalar.js';
import { type Builtin, type Builtins, taking } from './builtin.js';
import { added, dot, multiplied, raisedTo } from './matrices.js';
import {
  asScalar,
  asVector,
  isList,
  isMatrix,
  isScalar,
  mapScalars,
  scalarsOf,
  shapeOf,
  type Value,
} from './values.js';

const onEach = (change: (scalar: Scalar) => Scalar): Builtin => taking((value: Value) => mapScalars(value, change));
const plain = (name: string): Builtin => ({
  ...onEach((x) => apply(name, x)),
  needs: (args) => scalarsOf(args).flatMap((x) => domainOf(name, x)),
});
const over = (above: string | undefined, below: string): Builtin =>
  onEach((x) => quotient(above ? apply(above, x) : ONE, asDivisor(apply(below, x))));
const opposite = (value: Value): Value => mapScalars(value, negative);

export const SCALAR_BUILTINS: Builtins = {
  '+': taking(added),
  '-': { takes: [1, 2], run: ([a = [], b]) => (b === undefined ? opposite(a) : added(a, opposite(b))) },
  '*': taking(multiplied),
  '.': taking(multiplied),
  '^': {
    ...taking(raisedTo),
    needs: ([base, exponent]) =>
      isScalar(base) && isScalar(exponent) && (rationalOf(exponent)?.under ?? 1n) > 1n ? [base] : [],
  },
  '/': taking((a: Value, b: Value) => {
    if (isList(b) && !isMatrix(b)) throw new UserError(`Cannot divide by ${shapeOf(b)}`);
    return multiplied(a, raisedTo(b, negative(ONE)));
  }),

  ...Object.fromEntries(
    ['SIN', 'COS', 'SINH', 'COSH', 'EXP', 'LN', 'ASIN', 'ACOS', 'ASINH', 'ACOSH', 'ATANH', 'SIGN'].map((name) => [
      name,
      plain(name),
    ]),
  ),
  TAN: over('SIN', 'COS'),
  COT: over('COS', 'SIN'),
  SEC: over(undefined, 'COS'),
  CSC: over(undefined, 'SIN'),
  TANH: over('SINH', 'COSH'),
  SQRT: { ...onEach(squareRoot), needs: scalarsOf },
  ATAN: {
    takes: [1, 2],
    run: ([y = [], x]) => mapScalars(y, (each) => apply('ATAN', each, ...(x === undefined ? [] : [asScalar(x)]))),
  },
  LOG: {
    takes: [1, 2],
    needs: scalarsOf,
    run: ([x = [], base]) =>
      mapScalars(x, (each) =>
        quotient(apply('LN', each), base === undefined ? ONE : asDivisor(apply('LN', asScalar(base)))),
      ),
  },
  ABS: taking((value: Value) =>
    squareRoot(isList(value) ? dot(asVector(value), asVector(value)) : product(asScalar(value), asScalar(value))),
  ),
  KRONECKER: taking((i: Value, j: Value) => apply('KRONECKER', asScalar(i), asScalar(j))),

  ROUNDED: { takes: [3, 3], run: (args) => roundedValue(args.map(asScalar)) },
  SIMPLIFY: onEach(simplified),
  FACTOR: onEach(factored),
  // Expanding is a way of writing, which is seen from the outermost call.
  EXPAND: taking((value: Value) => value),
};
