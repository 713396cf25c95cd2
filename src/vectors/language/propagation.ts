// The error of a formula in measurements, to first order, and whether first order is enough.
import { UserError } from '../../common/errors.js';
import { product, sum, wholePower } from '../algebra/arithmetic.js';
import { briefly, type Notify, shortenedNumber } from '../algebra/decimals.js';
import { derivative } from '../algebra/derivative.js';
import { enclosed, enclosedIfReal, pointOf } from '../algebra/numeric.js';
import { squareRoot } from '../algebra/roots.js';
import { alone, basesWithin, type Scalar, whole } from '../algebra/scalar.js';
import { divisorsOf } from '../integrals/singular.js';
import { sqrt } from '../numbers/elementary.js';
import { compared, float, type Float, higher } from '../numbers/float.js';
import {
  add,
  exactly,
  hull,
  type Interval,
  isBounded,
  leastSize,
  multiply,
  raise,
  sideOf,
  subtract,
  timesTwoTo,
  wholly,
} from '../numbers/interval.js';
import { centralOf, type Measurement, measurementsIn } from './measurements.js';

const BITS = 384;
const MAX_MEASUREMENTS = 100;
/** Terms of higher order that are 29/64 of the error add a tenth to it in quadrature. */
const NOTICEABLE = float(29, -6);
const DOMINANT = float(15, -4);

/** A formula as its measurements move by whole multiples of their errors. */
class Response {
  private readonly divisors: Scalar[];
  readonly centre: Interval;
  /** The values that it takes within two errors of the centre. */
  range: Interval;

  constructor(
    private readonly scalar: Scalar,
    private readonly measurements: ReadonlyMap<string, Measurement>,
  ) {
    const parts = basesWithin(scalar).flatMap((base) => (base.kind === 'call' && !base.rules ? base.args : []));
    this.divisors = [scalar, ...parts].flatMap(divisorsOf).map((base) => alone(base));
    this.range = this.centre = enclosed(scalar, BITS, pointOf(this.place({})));
  }

  /** Undefined where it has no value, or where a pole lies on the way there. */
  at(steps: Readonly<Record<string, number>>): Interval | undefined {
    const [here, there] = [pointOf(this.place({})), pointOf(this.place(steps))];
    const sideAt = (divisor: Scalar, point: typeof here): number =>
      sideOf(enclosedIfReal(divisor, BITS, point) ?? wholly(0));
    if (this.divisors.some((divisor) => sideAt(divisor, here) !== sideAt(divisor, there))) return undefined;
    try {
      const value = enclosed(this.scalar, BITS, there);
      if (isBounded(value)) this.range = hull(this.range, value);
      return isBounded(value) ? subtract(value, this.centre, BITS) : undefined;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  private place(steps: Readonly<Record<string, number>>): Map<string, Scalar> {
    return new Map(
      [...this.measurements].map(([name, { value, error }]) => [
        name,
        sum([value, product(whole(steps[name] ?? 0), error)]),
      ]),
    );
  }
}

const inQuadrature = (parts: readonly Interval[]): Float =>
  sqrt(
    parts.reduce((all, part) => add(all, raise(exactly(leastSize(part)), 2, BITS), BITS), wholly(0)),
    64,
  ).low;

const NEAR_EDGE = 'the formula has a pole or no real value';
const ROUGH_NEAR_EDGE = `The error is only a rough guide, as ${NEAR_EDGE} within two errors of the values given.`;

/** The spread that first order leaves out, judged from steps of one and two errors. */
function higherOrders(response: Response, shifts: ReadonlyMap<string, Interval>, notify: Notify): Float {
  const [near, far, singles]: [Interval[], Interval[], [string, Interval][]] = [[], [], []];
  for (const [name, shift] of shifts) {
    for (const step of [1, 2]) {
      const [up, down] = [step, -step].map((each) => response.at({ [name]: each }));
      if (!up || !down) {
        if (step === 1)
          throw new UserError(`No error can be given, as ${NEAR_EDGE} within one error of the values given`);
        notify(ROUGH_NEAR_EDGE);
        continue;
      }
      // A term in the square adds twice its own square to the variance.
      const bend = timesTwoTo(add(up, down, BITS), step === 1 ? -1 : -3);
      const twist = subtract(timesTwoTo(subtract(up, down, BITS), -step), shift, BITS);
      if (step === 1) singles.push([name, up]);
      (step === 1 ? near : far).push(bend, bend, step === 1 ? twist : timesTwoTo(twist, -2));
    }
  }
  for (const [index, [name, own]] of singles.entries()) {
    for (const [other, theirs] of singles.slice(0, index)) {
      const both = response.at({ [name]: 1, [other]: 1 });
      if (both) near.push(subtract(both, add(own, theirs, BITS), BITS));
      else notify(ROUGH_NEAR_EDGE);
    }
  }
  return higher(inQuadrature(near), inQuadrature(far));
}

function shiftOf(scalar: Scalar, name: string, error: Scalar): Scalar {
  const slope = derivative(scalar, name);
  try {
    return product(centralOf(slope), error);
  } catch (cause) {
    throw cause instanceof UserError
      ? new UserError('No error can be given, as the formula has no slope at the values given')
      : cause;
  }
}

/** Of a formula with no other symbols. */
export function propagated(scalar: Scalar, notify: Notify): Measurement {
  const measurements = measurementsIn(scalar);
  if (measurements.size > MAX_MEASUREMENTS)
    throw new UserError(`A result can depend on at most ${MAX_MEASUREMENTS} values with errors`);
  const value = centralOf(scalar);
  const shifts = [...measurements].map(([name, { error }]) => [name, shiftOf(scalar, name, error)] as const);
  const sizes = new Map(shifts.map(([name, shift]) => [name, enclosed(shift, BITS)]));
  const response = new Response(scalar, measurements);
  const [first, left] = [inQuadrature([...sizes.values()]), higherOrders(response, sizes, notify)];
  const exceeds = (part: Float): boolean => compared(left, multiply(exactly(first), exactly(part), BITS).high) > 0;
  const range = (): string =>
    `Within two errors of the values given it runs from ${briefly(response.range.low, 6)} to ${briefly(response.range.high, 6)}`;
  if (exceeds(DOMINANT)) throw new UserError(`No error can be given, as the formula is far from linear. ${range()}`);
  if (exceeds(NOTICEABLE)) notify(`The error is only a rough guide, as the formula is not linear. ${range()}.`);
  return { value, error: squareRoot(sum(shifts.map(([, shift]) => wholePower(shortenedNumber(shift), 2)))) };
}
