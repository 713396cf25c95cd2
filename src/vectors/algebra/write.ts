// Scalars as text that the calculator reads back.
import { fromTerm, fullyExpanded, inWritingOrder, product, sum } from './arithmetic.js';
import { inOrder } from './polynomial.js';
import { decimal, magnitude, raised, ratio, type Rational, times } from '../numbers/rational.js';
import {
  alone,
  type Base,
  byRank,
  callOf,
  constant,
  isCallOf,
  ONE,
  type Polynomial,
  rationalOf,
  type Scalar,
  soleBase,
  type Term,
  whole,
} from './scalar.js';

export interface Style {
  /** Numbers are written as decimals with this many digits, and not as fractions. */
  digits?: number;
  /** Left out, the shorter. */
  form?: 'expanded' | 'factored';
  /** For another system's names. */
  variable?: (name: string) => string;
}

const TANGENTS = [
  ['SIN', 'COS', 'TAN'],
  ['SINH', 'COSH', 'TANH'],
] as const;

/** What is raised to a power, with whether it can stand before `^` as it is. */
interface Factor {
  text: string;
  power: Rational;
  isAtom: boolean;
}

const isAtomic = (text: string): boolean => /^[\p{L}\p{N}_.]+$/u.test(text);

function writeTerms(terms: Polynomial, scale: Rational, style: Style): string {
  const all = inWritingOrder(terms).map((term) => writeProduct(product(fromTerm(term), constant(scale)), style));
  const first = Math.max(
    0,
    all.findIndex((text) => !text.startsWith('-')),
  );
  return [
    all[first] ?? '0',
    ...all.toSpliced(first, 1).map((text) => (text.startsWith('-') ? `- ${text.slice(1)}` : `+ ${text}`)),
  ].join(' ');
}

function writeCall({ name, args, by }: Base & { kind: 'call' }, style: Style): string {
  const texts = args.map((arg) => write(arg, style));
  if (name === 'POWER')
    return texts.map((text) => (isAtomic(text) && !/e\d/.test(text) ? text : `(${text})`)).join('^');
  return [...new Set(by)].reduce(
    (text, variable) => {
      const order = by.filter((each) => each === variable).length;
      return `DIF(${text}, ${variable}${order > 1 ? `, ${order}` : ''})`;
    },
    `${name}(${texts.join(', ')})`,
  );
}

function powered({ text, power: { over, under }, isAtom }: Factor): string {
  if (over === 1n && under === 2n) return `SQRT(${text})`;
  const base = isAtom ? text : `(${text})`;
  if (over === under) return /^[^ ]*\^/.test(text) && !isAtom && !text.includes(' ') ? text : base;
  return `${base}^${under === 1n ? over : `(${over}/${under})`}`;
}

/** The count that is written as 1: the leading one, but the constant in the likes of 1 - 0.02*COS(t). */
function unitCount(terms: Polynomial): bigint {
  const [first, ...others] = inWritingOrder(terms);
  const isWave = ({ powers }: Term): boolean =>
    powers.every(([base]) => isCallOf('SIN', base) || isCallOf('COS', base));
  const steady = [...terms.values()].every(isWave) ? others.find(({ powers }) => powers.length === 0) : undefined;
  return (steady ?? first)?.count ?? 1n;
}

/** Each `take` writes what it recognises, and removes that from `left`. */
class Writer {
  readonly factors: Factor[] = [];
  private readonly left: Map<Base, number>;
  factor: Rational;

  constructor(
    scalar: Scalar,
    private readonly style: Style,
  ) {
    this.factor = scalar.factor;
    this.left = new Map([...scalar.powers].sort(([a], [b]) => byRank(a, b)));
    this.takeRootsOfNumbers();
    const last = [...this.exponentials(), ...this.roots(), ...this.symbolicPowers(), ...this.tangents()];
    const sums = [...this.left].filter(([base]) => base.kind === 'sum');
    for (const [base, power] of this.left) if (base.kind !== 'sum') this.takePlain(base, power);
    this.factors.push(...last);
    for (const [base, power] of sums) this.takePlain(base, power);
  }

  private add(text: string, power: number, isAtom = true): Factor {
    return { text, power: ratio(BigInt(power)), isAtom };
  }

  private takeRootsOfNumbers(): void {
    let under = 1n;
    for (const base of this.left.keys()) {
      const number = base.kind === 'root' && base.index === 2 ? rationalOf(base.of) : undefined;
      if (number && this.left.delete(base)) under *= number.over;
    }
    if (under > 1n) this.factors.push(this.add(`SQRT(${under})`, 1));
  }

  private exponentials(): Factor[] {
    const parts = [...this.left].flatMap(([base, power]) => {
      const [inner, index] = base.kind === 'root' ? [soleBase(base.of), base.index] : [base, 1];
      if (!isCallOf('EXP', inner)) return [];
      this.left.delete(base);
      return [product(constant(ratio(BigInt(power), BigInt(index))), ...inner.args)];
    });
    return parts.length > 0 ? [this.add(`EXP(${write(sum(parts), this.style)})`, 1)] : [];
  }

  /** A root joins the whole power of what is under it, as in x^(3/2). */
  private roots(): Factor[] {
    return [...this.left].flatMap(([base, power]): Factor[] => {
      if (base.kind !== 'root') return [];
      this.left.delete(base);
      const [[inner, own = 0] = []] = base.of.powers.size === 1 ? base.of.powers : [];
      if (inner && own === 2 && base.index === 2) {
        const even = (this.left.get(inner) ?? 1) % 2 === 0 ? (this.left.get(inner) ?? 0) : 0;
        if (even !== 0) this.left.delete(inner);
        return [this.add(`ABS(${write(alone(inner), this.style)})`, 1 + even)];
      }
      const wholes = inner && own === 1 ? (this.left.get(inner) ?? 0) : 0;
      if (inner && own === 1) this.left.delete(inner);
      this.factor = times(this.factor, raised(base.of.factor, -wholes));
      const text = write(base.of, this.style);
      return [
        {
          text,
          power: ratio(BigInt(wholes * base.index + power), BigInt(base.index)),
          isAtom: isAtomic(text) || (soleBase(base.of)?.kind === 'call' && !text.includes('^')),
        },
      ];
    });
  }

  /** A whole power joins a symbolic one, as in r^(n - 2). */
  private symbolicPowers(): Factor[] {
    return [...this.left].flatMap(([base, power]) => {
      if (!isCallOf('POWER', base) || power !== 1) return [];
      const [of = ONE, exponent = ONE] = base.args;
      const inner = soleBase({ ...ONE, powers: of.powers });
      const wholes = inner && inner.kind !== 'root' ? this.left.get(inner) : undefined;
      if (!inner || !wholes || !this.left.delete(base)) return [];
      this.left.delete(inner);
      this.factor = times(this.factor, raised(of.factor, -wholes));
      return [this.add(writeCall({ ...base, args: [of, sum([exponent, whole(wholes)])] }, this.style), 1)];
    });
  }

  private tangents(): Factor[] {
    return [...this.left].flatMap(([base, power]) => {
      const [, cosine, tangent] = TANGENTS.find(([sine]) => base.kind === 'call' && base.name === sine) ?? [];
      if (!cosine || base.kind !== 'call' || power < 0 || this.left.get(callOf(cosine, ...base.args)) !== -power)
        return [];
      this.left.delete(base);
      this.left.delete(callOf(cosine, ...base.args));
      return [this.add(writeCall({ ...base, name: tangent }, this.style), power)];
    });
  }

  private takePlain(base: Base, power: number): void {
    const { style } = this;
    if (base.kind === 'variable') this.factors.push(this.add(style.variable?.(base.name) ?? base.name, power));
    if (base.kind === 'call')
      this.factors.push(this.add(writeCall(base, style), power, base.name !== 'POWER' || Math.abs(power) === 1));
    if (base.kind !== 'sum') return;
    // A minus sign goes into a difference, and decimals are scaled to a leading 1.
    const turns = this.factor.over < 0n && power % 2 !== 0 && [...base.terms.values()].some(({ count }) => count < 0n);
    const lead = style.digits === undefined ? 1n : unitCount(base.terms);
    const scale = ratio(turns && lead > 0n ? -1n : 1n, lead);
    this.factor = times(this.factor, raised(scale, -power));
    this.factors.push(this.add(writeTerms(base.terms, scale, style), power, false));
  }
}

function writeProduct(scalar: Scalar, style: Style): string {
  const { factor, factors } = new Writer(scalar, style);
  const size = ratio(magnitude(factor.over), factor.under);
  const [over, under] =
    style.digits === undefined ? [String(size.over), String(size.under)] : [decimal(size, style.digits), '1'];
  const above = [over, ...factors.filter(({ power }) => power.over > 0n).map(powered)].filter((text) => text !== '1');
  const below = [
    under,
    ...factors
      .filter(({ power }) => power.over < 0n)
      .map((each) => powered({ ...each, power: ratio(-each.power.over, each.power.under) })),
  ].filter((text) => text !== '1');
  const divisor = below.length > 1 ? `/(${below.join('*')})` : below.map((text) => `/${text}`).join('');
  return `${factor.over < 0n ? '-' : ''}${above.join('*') || '1'}${divisor}`;
}

/** The same argument or radicand comes in many terms, and in both forms of each sum that holds it. */
const written = new WeakMap<Scalar, { style: Style; text: string }>();

export function write(scalar: Scalar, style: Style = {}): string {
  const last = written.get(scalar);
  if (last && (['digits', 'form', 'variable'] as const).every((key) => last.style[key] === style[key]))
    return last.text;
  const text = writeAnew(scalar, style);
  written.set(scalar, { style, text });
  return text;
}

function writeAnew(scalar: Scalar, style: Style): string {
  const inner = { ...style, form: undefined };
  const { factor, powers } = scalar;
  const sums = [...powers].filter(([base]) => base.kind === 'sum');
  const factored = writeProduct(scalar, inner);
  const above = inOrder([...powers].filter(([, power]) => power > 0));
  if (style.form === 'expanded' && sums.some(([, power]) => power > 0)) {
    const terms = fullyExpanded(1n, above);
    const below = writeProduct(
      { factor: ratio(1n), powers: new Map([...powers].filter(([, power]) => power < 0)) },
      inner,
    );
    return below === '1'
      ? writeTerms(terms, factor, inner)
      : `(${writeTerms(terms, factor, inner)})${below.replace(/^1(?=\/)/, '').replace(/^(?!\/)/, '*')}`;
  }
  const isOneSum = sums.length === 1 && sums[0]?.[1] === 1 && above.length === powers.size;
  if (!isOneSum || (style.form === 'factored' && (powers.size > 1 || magnitude(factor.over) !== factor.under)))
    return factored;
  const spread = writeTerms(fullyExpanded(1n, above), factor, inner);
  return spread.length <= factored.length ? spread : factored;
}
