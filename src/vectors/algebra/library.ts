// What Algebrite knows: exact values, the derivatives of functions, factors, integrals and identities.
// It takes LN(x^2) for 2 LN(x), among other liberties, so each answer is checked against numbers before it is used.
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { type Node, parse } from '../language/parser.js';
import { difference, negative, product, quotient, sum } from './arithmetic.js';
import { agrees } from './agreement.js';
import { isKnown } from './numeric.js';
import { fromDecimal } from '../numbers/rational.js';
import {
  alone,
  basesWithin,
  callOf,
  constant,
  hasRules,
  ONE,
  PI,
  type Scalar,
  soleBase,
  variable,
  variablesOf,
} from './scalar.js';
import { write } from './write.js';

/** The elementary functions. They are handed in, as they call on this file in their turn. */
export interface Elementary {
  apply: (name: string, ...args: Scalar[]) => Scalar;
  power: (base: Scalar, exponent: Scalar) => Scalar;
}

/** It can search without end, and the form that it was given is still a right answer. */
const MAX_WAIT_MS = 3000;

const require = createRequire(import.meta.url);
const answers = new Map<string, Node | undefined>();

const theirName = (name: string): string =>
  name === 'LN' ? 'log' : name.toLowerCase().replace(/^a(?=sin|cos|tan)/, 'arc');
const ourName = (name: string): string => (name === 'log' ? 'LN' : name.replace(/^arc/, 'a').toUpperCase());

function parsed(text: string): Node | undefined {
  try {
    return parse(text)[0];
  } catch {
    return undefined;
  }
}

/** Undefined if it stops, or says something that is not an expression. */
function answerTo(source: string): Node | undefined {
  if (!answers.has(source)) {
    const { run } = require('algebrite') as { run: (source: string) => string };
    let text = '';
    try {
      text = runInNewContext('run(source)', { run, source }, { timeout: MAX_WAIT_MS }) as string;
    } catch {
      // Its global state was left half changed, so the next question loads it afresh.
      Reflect.deleteProperty(require.cache, require.resolve('algebrite'));
    }
    answers.set(source, parsed(text));
  }
  return answers.get(source);
}

const OPERATIONS: Readonly<Record<string, (a: Scalar, b: Scalar) => Scalar>> = {
  '+': (a, b) => sum([a, b]),
  '-': difference,
  '*': product,
  '/': quotient,
};

/** Throws at whatever has no meaning here, such as the imaginary unit. */
function scalarOf(node: Node | undefined, values: ReadonlyMap<string, Scalar>, functions: Elementary): Scalar {
  const { apply, power } = functions;
  if (node?.kind === 'number') return constant(fromDecimal(node.text));
  const value = node?.kind === 'name' ? (node.name === PI ? variable(PI) : values.get(node.name)) : undefined;
  if (value) return value;
  if (node?.kind !== 'call') throw new RangeError('Not a real scalar');
  const [a = ONE, b] = node.args.map((arg) => scalarOf(arg, values, functions));
  const [name, operation] = [ourName(node.name), node.name === '^' ? power : OPERATIONS[node.name]];
  if (operation) return b ? operation(a, b) : negative(a);
  if (name === 'ABS') return power(product(a, a), constant({ over: 1n, under: 2n }));
  if (name === 'TAN' || name === 'TANH')
    return quotient(apply(name.replace('TAN', 'SIN'), a), apply(name.replace('TAN', 'COS'), a));
  if (!isKnown(name)) throw new RangeError('Not a known function');
  return apply(name, a);
}

/** `request` is given the scalar in Algebrite's words, and a way to name its variables. Its own names, like e and i, are avoided. */
export function ask(
  scalar: Scalar,
  functions: Elementary,
  request: (text: string, nameOf: (name: string) => string) => string,
): Scalar | undefined {
  if (basesWithin(scalar).some(hasRules)) return undefined;
  const names = [...variablesOf(scalar)].sort();
  const nameOf = (name: string): string =>
    name === PI ? name : `v${names.includes(name) ? names.indexOf(name) : names.push(name) - 1}`;
  const text = write(scalar, { variable: nameOf }).replace(/\b[A-Z]+(?=\()/g, theirName);
  const answer = answerTo(request(text, nameOf));
  try {
    return scalarOf(answer, new Map(names.map((name) => [nameOf(name), variable(name)])), functions);
  } catch {
    return undefined;
  }
}

/** Such as SIN(pi/3), ACOS(1/2) or COS(x + pi). Undefined if there is nothing simpler. */
export function exactValue(name: string, x: Scalar, functions: Elementary): Scalar | undefined {
  const bases = basesWithin(x);
  const hasPi = bases.some((base) => base === soleBase(variable(PI)));
  const isInverse = name.startsWith('A') || name === 'LN';
  const isShort = write(x).length < 40;
  const isSpecial =
    x.factor.over === 0n ||
    (isInverse ? variablesOf(x).size === 0 && x.factor.under <= 4n : hasPi && x.factor.under <= 12n);
  if (!isShort || !isSpecial || bases.some(({ kind }) => kind === 'call') || !isKnown(name) || asking) return undefined;
  asking = true;
  try {
    const [ours, theirs] = [alone(callOf(name, x)), ask(x, functions, (text) => `${theirName(name)}(${text})`)];
    return theirs && write(theirs).length <= write(ours).length + 2 && agrees(ours, theirs) ? theirs : undefined;
  } finally {
    asking = false;
  }
}

/** An answer that holds the same function again must not be asked about in turn. */
let asking = false;

/** The derivative of a function of one argument, at `x`. */
export function slopeOf(name: string, x: Scalar, functions: Elementary): Scalar {
  return scalarOf(answerTo(`d(${theirName(name)}(x),x)`), new Map([['x', x]]), functions);
}
