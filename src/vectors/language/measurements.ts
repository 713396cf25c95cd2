// Values with errors. Each measurement is a variable until the result is shown, so one that is used twice is
// correlated with itself. Its name is the call that makes it, so it is kept and read back as any other text is.
import { UserError } from '../../common/errors.js';
import { product, quotient, sum } from '../algebra/arithmetic.js';
import { briefly } from '../algebra/decimals.js';
import { absoluteOf } from '../algebra/expansions.js';
import { signOfNumber } from '../algebra/functions.js';
import { enclosed, isNumber } from '../algebra/numeric.js';
import { isZero, type Scalar, variable, variablesOf, whole, ZERO } from '../algebra/scalar.js';
import { substituted } from '../algebra/substitute.js';
import { write } from '../algebra/write.js';
import { middleOf } from '../numbers/interval.js';
import type { Builtins } from './builtin.js';
import { asScalar, asVector, asWhole, isList, mapScalars, scalarsOf, type Value } from './values.js';

export interface Measurement {
  value: Scalar;
  error: Scalar;
}

const byName = new Map<string, Measurement>();
/** A value that is read back may be written another way, and must still be the same measurement. */
const names = new Map<string, string>();
const inDigits = (number: Scalar): string => briefly(middleOf(enclosed(number, 256), 256), 60);

export const isMeasurement = (name: string): boolean => byName.has(name);

export function measurementsIn(value: Value): Map<string, Measurement> {
  const own = scalarsOf(value).flatMap((each) => [...variablesOf(each)]);
  return new Map(own.flatMap((name) => (byName.has(name) ? [[name, byName.get(name) as Measurement] as const] : [])));
}

/** With each measurement at its value. */
export const centralOf = (scalar: Scalar): Scalar =>
  substituted(scalar, new Map([...measurementsIn(scalar)].map(([name, { value }]) => [name, value])));

function measurement(value: Scalar, error: Scalar, serial: number): Scalar {
  if (!isNumber(value) || !isNumber(error)) {
    throw new UserError(
      '+- gives a number its error, so both sides must be numbers. Use at=x:10+-1 for a symbol, and a + -b for a sum',
    );
  }
  if (signOfNumber(error, 'the sign of this error') < 0) throw new UserError('An error cannot be negative');
  if (isZero(error)) return value;
  const key = [inDigits(value), inDigits(error), serial].join();
  const name = names.get(key) ?? `MEASURED(${write(value)}, ${write(error)}, ${serial})`;
  names.set(key, name);
  byName.set(name, { value, error });
  return variable(name);
}

/**
 * `value +- error`, where each element of a list is a measurement of its own. A value that has an error already gains
 * another. `serialOf` numbers the measurements.
 */
export function withError(value: Value, error: Value, isPercent: boolean, serialOf: (index: number) => number): Value {
  const errors = isList(error) && isList(value) ? asVector(error, asVector(value).length) : undefined;
  let index = 0;
  return mapScalars(value, (scalar) => {
    const [central, given] = [centralOf(scalar), centralOf(errors?.[index] ?? asScalar(error))];
    const size = isPercent ? product(absoluteOf(central), quotient(given, whole(100))) : given;
    const serial = serialOf(index++);
    const isRepeated = isNumber(central) && measurementsIn(scalar).size > 0;
    return isRepeated ? sum([scalar, measurement(ZERO, size, serial)]) : measurement(scalar, size, serial);
  });
}

export const MEASUREMENT_BUILTINS: Builtins = {
  MEASURED: {
    takes: [3, 3],
    run([value, error, number], { memory }) {
      const serial = asWhole(number, 'a serial number', 1, 1e15);
      memory.measurements = Math.max(memory.measurements, serial);
      return measurement(asScalar(value), asScalar(error), serial);
    },
  },
};
