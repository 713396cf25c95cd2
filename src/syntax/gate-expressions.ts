// What GATE takes. `325+438` is a summed gate, `325&438` an AND gate, `325,438` a double gate and `@band` a list.
import { UserError } from '../common/errors.js';
import { KEV } from '../spectra/axis-units.js';
import { type Quantity, quantityOf, rangeOf, type Stretch } from './quantities.js';

export type GateTerm = { text: string } & (
  | ({
      type: 'place';
      /** Typed with no unit, and so in keV only if the axis has energies. */ isBare: boolean;
    } & Quantity)
  | ({ type: 'range' } & Stretch)
  | { type: 'list'; name: string }
);

/** For each gamma ray that is gated on, the gates of which the least is taken, and for each of those what it sums. */
export type GateExpression<Term = GateTerm> = Term[][][];

const MAX_TERMS = 500;
/** Not the sign of an exponent. */
const PLUS = /(?<!(?:^|[^\w@])[\d.]+e)\+/i;

function termIn(text: string): GateTerm {
  if (/^@./.test(text)) return { text, type: 'list', name: text.slice(1) };
  const [place, range] = [quantityOf(text, KEV), rangeOf(text)];
  if (place) return { text, type: 'place', isBare: /[\d.]$/.test(text), ...place };
  if (range && range.from > range.to) throw new UserError(`The gate ${text} runs backwards`);
  if (range) return { text, type: 'range', ...range };
  if (text === '')
    throw new UserError('A gate is missing beside a +, an & or a comma: write them with no spaces, as in 325+438');
  if (/^bg:/i.test(text))
    throw new UserError('GATE finds its own background. For a background gate of your own, use SLICE');
  throw new UserError(`"${text}" is not a gate such as 325, 322-328keV, 325+438, 325&438 or @list`);
}

function checked(terms: GateTerm[]): GateTerm[] {
  if (terms.length > MAX_TERMS) throw new UserError(`At most ${MAX_TERMS} gates can be taken at once`);
  return terms;
}

export function gateExpressionIn(typed: string): GateExpression {
  const expression = typed.split(',').map((ray) => ray.split('&').map((sum) => sum.split(PLUS).map(termIn)));
  checked(expression.flat(2));
  return expression;
}

/** A gate list: energies and ranges, parted by plus signs, commas or white space. A # begins a remark. */
export function gateListIn(text: string): GateTerm[] {
  const words = text.replace(/#.*/g, '').split(/[\s,]+/);
  const terms = words
    .flatMap((word) => word.split(PLUS))
    .filter(Boolean)
    .map(termIn);
  const inner = terms.find(({ type }) => type === 'list');
  if (inner) throw new UserError(`A gate list cannot hold another, such as ${inner.text}`);
  return checked(terms);
}

export const mapGates = <From, To>(
  expression: GateExpression<From>,
  change: (term: From, ray: number) => To,
): GateExpression<To> => expression.map((all, ray) => all.map((sum) => sum.map((term) => change(term, ray))));

export const spellGateExpression = (expression: GateExpression<string>): string =>
  expression.map((all) => all.map((sum) => sum.join('+')).join('&')).join(',');
