// Indefinite integrals. Algebrite finds them, for positive values. They are mended here to hold on every interval of
// the integrand's domain, and are then checked.
import { at } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { agrees, trialPoints } from '../algebra/agreement.js';
import { withAnglesAdded } from '../algebra/angles.js';
import { difference, negative, product, quotient, sum, termsOf, wholePower } from '../algebra/arithmetic.js';
import { derivative } from '../algebra/derivative.js';
import { absoluteOf } from '../algebra/expansions.js';
import { apply, ELEMENTARY } from '../algebra/functions.js';
import { ask } from '../algebra/library.js';
import { enclosedIfReal, pointOf } from '../algebra/numeric.js';
import { squareRoot } from '../algebra/roots.js';
import {
  alone,
  type Base,
  basesWithin,
  insideAbs,
  isCallOf,
  isZero,
  ONE,
  type Scalar,
  variable,
  variablesOf,
  whole,
  ZERO,
} from '../algebra/scalar.js';
import { rebuilt, substituted, unusedName } from '../algebra/substitute.js';
import { isBounded } from '../numbers/interval.js';
import { partialFractions } from './partial-fractions.js';
import { criticalBases, divisorsOf, isNeverZero } from './singular.js';

const MAX_TERMS = 30;
const half = (x: Scalar): Scalar => quotient(x, whole(2));
const lnOfSize = (x: Scalar): Scalar => apply('LN', absoluteOf(x));

/** With logarithms that take a negative argument too, unless the integrand has the same one and so has no value there. */
function mended(found: Scalar, integrand: Scalar, name: string): Scalar {
  const own = new Set(basesWithin(integrand));
  return rebuilt(found, (base, ofPart) => {
    if (!base.variables.has(name) || own.has(base)) return alone(base);
    if (base.kind !== 'call') return undefined;
    const u = ofPart(at(base.args, 0));
    if (base.name === 'LN') return lnOfSize(u);
    if (base.name === 'ATANH') return half(lnOfSize(quotient(sum([ONE, u]), difference(ONE, u))));
    if (base.name === 'ACOSH') return lnOfSize(sum([u, squareRoot(difference(wholePower(u, 2), ONE))]));
    return undefined;
  });
}

/** An arctangent jumps where its argument is infinite, which is allowed only where the integrand is singular too. */
function mayJump(found: Scalar, integrand: Scalar, name: string): boolean {
  const [own, critical] = [basesWithin(integrand), criticalBases(integrand, name)];
  return basesWithin(found).some(
    (base) =>
      isCallOf('ATAN', base) &&
      !own.includes(base) &&
      base.args.flatMap(divisorsOf).some((each) => !critical.includes(each) && !isNeverZero(each, name)),
  );
}

/** Symbols other than the variable are tried as positive. A formula that fails for a negative one says so when it is used. */
function isRealThroughout(found: Scalar, integrand: Scalar, name: string): boolean {
  const points = trialPoints([integrand, found]).map(
    (point) => new Map([...point].map(([each, value]) => [each, each === name ? value : Math.abs(value)])),
  );
  return points.every((point) => {
    const realAt = (scalar: Scalar, values: ReadonlyMap<string, number>): boolean => {
      const value = enclosedIfReal(scalar, 128, pointOf(values));
      return value !== undefined && (scalar === found || isBounded(value));
    };
    const failsAnyway = basesWithin(found).some(
      (base) => !base.variables.has(name) && !enclosedIfReal(alone(base), 128, pointOf(point)),
    );
    return !realAt(integrand, point) || realAt(found, point) || failsAnyway;
  });
}

function fromLibrary(integrand: Scalar, name: string): Scalar | undefined {
  const answer = ask(integrand, ELEMENTARY, (text, nameOf) => `integral(${text},${nameOf(name)})`);
  if (!answer || !variablesOf(answer).has(name)) return undefined;
  const found = orUndefined(() => mended(answer, integrand, name));
  return found &&
    !mayJump(found, integrand, name) &&
    agrees(integrand, derivative(found, name), { onlyWhereBothAre: true }) &&
    isRealThroughout(found, integrand, name)
    ? found
    : undefined;
}

/** With ABS(u) or SIGN(u), where u is linear: the integrals on the two sides, made to meet where u is 0. */
function bySides(integrand: Scalar, name: string, kink: Base, u: Scalar): Scalar | undefined {
  const slope = derivative(u, name);
  if (isZero(slope) || variablesOf(slope).has(name) || (kink.kind === 'root' && kink.index !== 2)) return undefined;
  const root = new Map([[name, negative(quotient(substituted(u, new Map([[name, ZERO]])), slope))]]);
  const [above, below] = [ONE, negative(ONE)].map((sign) => {
    const there = kink.kind === 'root' ? product(sign, u) : sign;
    const side = orUndefined(() => rebuilt(integrand, (base) => (base === kink ? there : undefined)));
    const found = side && antiderivative(side, name);
    return found && orUndefined(() => difference(found, substituted(found, root)));
  });
  if (!above || !below) return undefined;
  const [mean, step] = [half(sum([above, below])), half(difference(above, below))];
  const perUnit = quotient(step, u);
  const isMultiple = divisorsOf(perUnit).every((base) => !u.powers.has(base));
  return sum([mean, isMultiple ? product(perUnit, absoluteOf(u)) : product(step, apply('SIGN', u))]);
}

function byTerms(terms: readonly Scalar[], name: string): Scalar | undefined {
  const found: Scalar[] = [];
  if (terms.length < 2 || terms.length > MAX_TERMS) return undefined;
  for (const term of terms) {
    const each = ofProduct(term, name);
    if (!each) return undefined;
    found.push(each);
  }
  return sum(found);
}

/** Of g(u) times the slope of u, where u is a part of the integrand. */
function bySubstitution(integrand: Scalar, name: string): Scalar | undefined {
  // The angle of a point jumps by a whole turn, though a function of it may not.
  const isUsable = (base: Base): boolean =>
    base.kind !== 'variable' && base.variables.has(name) && !(isCallOf('ATAN', base) && base.args.length > 1);
  const own = unusedName(' part', [integrand]);
  for (const part of basesWithin(integrand).filter(isUsable)) {
    const inner = orUndefined(() =>
      rebuilt(quotient(integrand, derivative(alone(part), name)), (base) =>
        base === part ? variable(own) : undefined,
      ),
    );
    const found = inner && !variablesOf(inner).has(name) ? antiderivative(inner, own) : undefined;
    const back = found && orUndefined(() => substituted(found, new Map([[own, alone(part)]])));
    if (back) return back;
  }
  return undefined;
}

/** With the variable moved to the vertex of the one quadratic in it. */
function byCompletedSquare(integrand: Scalar, name: string): Scalar | undefined {
  const [only, other] = basesWithin(integrand).filter((base) => base.kind === 'sum' && base.variables.has(name));
  const slope =
    only && !other && basesWithin(alone(only)).every(({ kind }) => kind !== 'call')
      ? derivative(alone(only), name)
      : ZERO;
  const bend = derivative(slope, name);
  const shift = isZero(bend) || variablesOf(bend).has(name) ? ZERO : difference(quotient(slope, bend), variable(name));
  if (isZero(shift)) return undefined;
  const moved = (scalar: Scalar, by: Scalar): Scalar =>
    substituted(scalar, new Map([[name, sum([variable(name), by])]]));
  const terms = termsOf(moved(integrand, negative(shift)), ({ variables }) => variables.has(name));
  const found = terms.map((term) => (variablesOf(term).has(name) ? fromLibrary(term, name) : undefined));
  return found.every((each) => each !== undefined) ? moved(sum(found), shift) : undefined;
}

/** What does not change is left out of the question. */
function ofProduct(integrand: Scalar, name: string): Scalar | undefined {
  const changing = { ...ONE, powers: new Map([...integrand.powers].filter(([base]) => base.variables.has(name))) };
  const found =
    changing.powers.size === 0
      ? variable(name)
      : (fromLibrary(changing, name) ?? bySubstitution(changing, name) ?? byCompletedSquare(changing, name));
  return found && product(found, quotient(integrand, changing));
}

/** LN(u) or LN(ABS(u)) for a linear u, of which Algebrite knows only the positive multiples of the variable. */
function ofLogarithm(integrand: Scalar, name: string): Scalar | undefined {
  const [only, other] = [...integrand.powers].filter(([base]) => base.variables.has(name));
  if (!only || other || only[1] !== 1 || !isCallOf('LN', only[0])) return undefined;
  const inner = at(only[0].args, 0);
  const u = quotient(inner, derivative(inner, name));
  if (!isZero(difference(derivative(u, name), ONE))) return undefined;
  return product(u, difference(integrand, quotient(integrand, alone(only[0]))));
}

/** Undefined if none is found. */
export function antiderivative(integrand: Scalar, name: string): Scalar | undefined {
  if (isZero(integrand)) return ZERO;
  const plain = ofLogarithm(integrand, name);
  if (plain) return plain;
  for (const base of basesWithin(integrand).filter(({ variables }) => variables.has(name))) {
    const inside = insideAbs(base);
    const u = inside ? alone(inside) : isCallOf('SIGN', base) ? base.args[0] : undefined;
    if (u) return bySides(integrand, name, base, u);
  }
  const changes = ({ variables }: Base): boolean => variables.has(name);
  return (
    ofProduct(integrand, name) ??
    byTerms(partialFractions(integrand, name), name) ??
    byTerms(termsOf(integrand, changes), name) ??
    (basesWithin(integrand).some((base) => isCallOf('SIN', base) || isCallOf('COS', base))
      ? ofProduct(withAnglesAdded(integrand), name)
      : undefined)
  );
}
