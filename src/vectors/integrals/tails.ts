// The integral towards a singular point or infinity, as a series of pieces that each halve or double the distance.
// What lies beyond the last piece is estimated from how the pieces shrink. That alone is not proven.
import { at } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { alone } from '../algebra/scalar.js';
import { compared, doubled, exactSum, float, type Float, higher, orderOf } from '../numbers/float.js';
import {
  add,
  around,
  divide,
  exactly,
  greatestSize,
  type Interval,
  knownBits,
  leastSize,
  multiply,
  sideOf,
  subtract,
  wholly,
  widthOf,
} from '../numbers/interval.js';
import { TooMuchWork } from './integrand.js';
import { lengthOf, type Panels } from './panels.js';

export interface Tail {
  /** Where it leads, for a message. */
  name: string;
  /** The range of each piece, from 0. */
  piece: (index: number) => Interval;
  /** The pieces up to this one may hold a feature of the function. */
  least: number;
  most: number;
  /** Its end is known exactly, so the function can be probed far beyond the last piece. */
  isExact: boolean;
}

const BITS = 256;
/** So many pieces must shrink in a row. */
const STEADY_PIECES = 4;
/** After so many that grow in a row, the integral is taken to diverge. */
const GROWING_PIECES = 40;
const FARTHEST_PROBE = 2 ** 15;
/** Fifteen sixteenths. If each piece is at most this part of the last, all that follow are less than 16 of it. */
const SLOWEST_RATIO = exactly(float(15, -4));

export const halving =
  (end: Float, span: Float) =>
  (index: number): Interval => {
    const [far, near] = [exactSum(end, doubled(span, -index)), exactSum(end, doubled(span, -index - 1))];
    return span.digits > 0n ? { low: near, high: far } : { low: far, high: near };
  };

export const doubling = (index: number): Interval => ({ low: float(1, index), high: float(1, index + 1) });

/** Roughly what a piece is, from one point. Undefined if the function is not real there. */
function probed(panels: Panels, range: Interval): Interval | undefined {
  const value = orUndefined(() => panels.integrand.at(panels.place(exactly(range.low), BITS), BITS));
  return value && multiply(value, exactly(lengthOf(range)), BITS);
}

/** Whether the function is no larger much further on, and none of its sums changes sign on the way there. */
function isSettled(panels: Panels, { piece, most, isExact }: Tail, index: number, last: Interval): boolean {
  const { integrand } = panels;
  const signsIn = (range: Interval): number[] =>
    integrand.sums.map((base) => sideOf(integrand.over(panels.place(range, BITS), BITS, alone(base))));
  const signs = signsIn(piece(index));
  for (let far = 2 * index; far <= (isExact ? FARTHEST_PROBE : most); far *= 4) {
    const size = probed(panels, piece(far));
    if (!size || compared(leastSize(size), doubled(greatestSize(last), 2)) > 0) return false;
    if (signsIn(piece(far)).some((sign, which) => sign * at(signs, which) < 0)) return false;
  }
  // A part as small as 1e-30/x is lost in the pieces so far, but its sum has no end.
  const [far, farthest] = isExact
    ? [FARTHEST_PROBE / 4, FARTHEST_PROBE].map((each) => probed(panels, piece(each)))
    : [];
  return !far || !farthest || compared(doubled(leastSize(farthest), 3), greatestSize(far)) <= 0;
}

function isLargerAtEnd(panels: Panels, { piece, isExact }: Tail, last: Interval): boolean {
  const size = isExact ? probed(panels, piece(FARTHEST_PROBE)) : undefined;
  return size !== undefined && compared(leastSize(size), greatestSize(last)) > 0;
}

/** A piece that cannot be told from zero need only be small. */
const shrinks = (piece: Interval, before: Interval): boolean =>
  sideOf(piece) === 0 ||
  compared(leastSize(piece), multiply(exactly(greatestSize(before)), SLOWEST_RATIO, BITS).high) <= 0;

/** The sum of all the pieces after `piece`, if they fall in a geometric series, as those of a power do. */
function geometricRest(piece: Interval, before: Interval | undefined): Interval | undefined {
  if (!before || sideOf(piece) === 0) return undefined;
  const fall = subtract(before, piece, BITS);
  return sideOf(fall) === sideOf(piece) ? divide(multiply(piece, piece, BITS), fall, BITS) : undefined;
}

export function tailIntegral(panels: Panels, tail: Tail, between: (range: Interval) => Interval): Interval {
  const pieces: Interval[] = [];
  const forecasts: (Interval | undefined)[] = [];
  let [total, growing] = [wholly(0), 0];
  for (let index = 0; index <= tail.most && !panels.integrand.isExhausted; index++) {
    const [piece, before] = [between(tail.piece(index)), pieces.at(-1)];
    const rest = geometricRest(piece, before);
    total = add(total, piece, BITS);
    pieces.push(piece);
    forecasts.push(rest && add(total, rest, BITS));
    if (index < tail.least) continue;
    growing = rest || knownBits(piece) < 8 || !before || shrinks(piece, before) ? 0 : growing + 1;
    if (growing > GROWING_PIECES || (growing === STEADY_PIECES && isLargerAtEnd(panels, tail, piece)))
      throw new UserError(`The integral does not converge at ${tail.name}`);

    const recent = pieces.slice(-STEADY_PIECES);
    const bound = doubled(recent.map(greatestSize).reduce(higher), 4);
    const areShrinking = recent.slice(1).every((each, which) => shrinks(each, at(recent, which)));
    if (areShrinking && compared(bound, panels.goal) <= 0 && isSettled(panels, tail, index, around(bound)))
      return add(total, around(bound), BITS);

    // The forecast from half as many pieces has at least twice the error, even where a logarithm slows the series.
    const [now, earlier] = [forecasts[index], forecasts[index >> 1]];
    if (!now || !earlier) continue;
    const error = doubled(greatestSize(subtract(now, earlier, BITS)), 2);
    const isGood = orderOf(error) <= orderOf(higher(panels.goal, widthOf(now))) + 6;
    if ((isGood || index === tail.most) && isSettled(panels, tail, index, piece)) return add(now, around(error), BITS);
  }
  throw new TooMuchWork(`CALC cannot tell whether the integral converges at ${tail.name}`);
}
