// The calculator's syntax. Every operator becomes a call, named by its sign.
import { PlacedError, type Token, tokensOf } from './tokens.js';

export type Node = { at: number } & (
  | { kind: 'number'; text: string }
  | { kind: 'name'; name: string }
  | { kind: 'list'; items: Node[] }
  | { kind: 'call'; name: string; args: Node[] }
  /** With `parameters`, it defines a function. `text` is the source of the value. */
  | { kind: 'assignment'; name: string; parameters?: string[]; value: Node; text: string }
);

/** Macsyma writes these without brackets: `curl grad f`. */
const PREFIXES = ['GRAD', 'DIV', 'CURL', 'LAPLACIAN', 'CURLGRAD', 'GRADDIV', 'DIVCURL', 'CURLCURL'];
const POWERS: Readonly<Record<string, string>> = { '²': '2', '³': '3' };
const PRODUCTS = ['*', '/', '.', 'CROSS', 'DOTDEL'];
const MAX_DEPTH = 200;

/** `1332.49(4)`. An error with a point of its own, as in `12.3(1.5)`, is taken as it stands. */
function inLastDigits(text: string, at: number): Node {
  const [digits = '', error = '', exponent = ''] = text.split(/[()]/);
  const decimals = error.includes('.') ? 0 : digits.length - digits.indexOf('.') - 1;
  const numbers = [digits + exponent, `${error}e${Number(exponent.slice(1)) - decimals}`];
  return { kind: 'call', at, name: '+-', args: numbers.map((each) => ({ kind: 'number', at, text: each })) };
}

/** Whether any of these names comes in it. */
export function mentions(node: Node, names: readonly string[]): boolean {
  if (node.kind === 'name') return names.includes(node.name);
  return (node.kind === 'call' ? node.args : node.kind === 'list' ? node.items : []).some((each) =>
    mentions(each, names),
  );
}

class Parser {
  private readonly tokens: Token[];
  private readonly bracketed = new Set<Node>();
  private next = 0;
  private depth = 0;

  constructor(private readonly source: string) {
    this.tokens = tokensOf(source);
  }

  statements(): Node[] {
    const all = [this.statement()];
    while (this.take(';') && this.token.kind !== 'end') all.push(this.statement());
    if (this.token.kind !== 'end') throw this.unexpected('an operator');
    return all;
  }

  private get token(): Token {
    return this.tokens[this.next] ?? { kind: 'end', text: '', at: this.source.length };
  }

  private take(...texts: string[]): Token | undefined {
    const { token } = this;
    if (!texts.includes(token.text.toUpperCase())) return undefined;
    this.next++;
    return token;
  }

  private unexpected(wanted: string): PlacedError {
    const { kind, text, at } = this.token;
    const beginsValue = kind === 'name' || kind === 'number' || text === '(';
    const hint = beginsValue && wanted !== 'a value' ? ' (a product needs *)' : '';
    return new PlacedError(
      `Expected ${wanted}, not ${kind === 'end' ? 'the end' : `"${text}"`}${hint}`,
      this.source,
      at,
    );
  }

  private statement(): Node {
    const target = this.sum();
    if (!this.take(':=', ':', '=')) return target;
    const parameters =
      target.kind === 'call' ? target.args.flatMap((arg) => (arg.kind === 'name' ? [arg.name] : [])) : undefined;
    const isFunction =
      target.kind === 'call' && /^\p{L}/u.test(target.name) && new Set(parameters).size === target.args.length;
    if (target.kind !== 'name' && !isFunction)
      throw new PlacedError(
        'Only a name, or a function of distinct names, can be given a value',
        this.source,
        target.at,
      );
    const start = this.token.at;
    const value = this.sum();
    return {
      kind: 'assignment',
      at: target.at,
      name: target.name,
      parameters,
      value,
      text: this.source.slice(start, this.token.at).trim(),
    };
  }

  private chain(operand: () => Node, ...signs: string[]): Node {
    let left = operand();
    for (let sign; (sign = this.take(...signs));)
      left = { kind: 'call', at: sign.at, name: sign.text.toUpperCase(), args: [left, operand()] };
    return left;
  }

  private sum(): Node {
    return this.chain(() => this.chain(() => this.withError(), ...PRODUCTS), '+', '-');
  }

  /** `10+-1` or `10+-5%`. People read `2*10+-1` and `10+-1^2` in two ways, so those need brackets. */
  private withError(): Node {
    const before = this.next - 1;
    const value = this.signed();
    const place = this.next;
    const sign = this.take('+-');
    if (!sign) return value;
    const error = this.signed();
    const name = this.take('%') ? '+-%' : '+-';
    const isLooser = (index: number): boolean => this.isSpaced(index) && !this.isSpaced(place);
    const joins = (index: number): boolean =>
      PRODUCTS.includes(this.tokens[index]?.text.toUpperCase() ?? '') && !isLooser(index);
    const [first, second] = [this.outerSign(value), this.outerSign(error)];
    if (
      joins(before) ||
      joins(this.next) ||
      first === '^' ||
      second === '^' ||
      (second === '*' && first !== '*') ||
      this.token.text === '+-'
    )
      throw new PlacedError('Put brackets round a value and its error, as in 2*(10+-1)', this.source, sign.at);
    return { kind: 'call', at: sign.at, name, args: [value, error] };
  }

  private isSpaced(index: number): boolean {
    return /\s/.test(this.source[(this.tokens[index]?.at ?? 0) - 1] ?? '');
  }

  /** The operator that a node ends with, unless it is in brackets. A sign of degrees is a product. */
  private outerSign(node: Node): string | undefined {
    if (node.kind !== 'call' || this.bracketed.has(node)) return undefined;
    return node.name === '-' && node.args[0] ? this.outerSign(node.args[0]) : node.name;
  }

  private signed(): Node {
    if (++this.depth > MAX_DEPTH) throw new PlacedError('This is nested too deeply', this.source, this.token.at);
    try {
      const after = this.tokens[this.next + 1];
      const hasOperand = after?.kind === 'name' || after?.kind === 'number' || after?.text === '[';
      const sign = this.take('-', '+', '√', ...(hasOperand ? PREFIXES : []));
      if (sign)
        return sign.text === '+'
          ? this.signed()
          : { kind: 'call', at: sign.at, name: sign.text === '√' ? 'SQRT' : sign.text, args: [this.signed()] };
      const base = this.postfixed();
      const raise = this.take('^');
      return raise ? { kind: 'call', at: raise.at, name: '^', args: [base, this.signed()] } : base;
    } finally {
      this.depth--;
    }
  }

  private postfixed(): Node {
    let value = this.primary();
    for (let sign; (sign = this.take('`', '°', '²', '³', 'SUB', '['));) {
      const { text, at } = sign;
      const call = (name: string, ...more: Node[]): Node => ({ kind: 'call', at, name, args: [value, ...more] });
      if (text === '`') value = call('TRANSPOSE');
      else if (text === '°') value = call('*', { kind: 'name', at, name: 'deg' });
      else if (POWERS[text]) value = call('^', { kind: 'number', at, text: POWERS[text] });
      else value = call('ELEMENT', ...(text === '[' ? this.listUpTo(']') : [this.primary()]));
    }
    return value;
  }

  private listUpTo(...closers: string[]): Node[] {
    const items: Node[] = [];
    if (this.token.text !== closers[0])
      do items.push(this.sum());
      while (this.take(','));
    if (!this.take(...closers)) throw this.unexpected(`"," or "${closers[0] ?? ''}"`);
    return items;
  }

  private primary(): Node {
    const { kind, text, at } = this.token;
    if (kind === 'number' || kind === 'name' || kind === 'measured') this.next++;
    if (kind === 'measured') return inLastDigits(text, at);
    if (kind === 'number') return { kind, at, text };
    if (kind === 'name')
      return this.take('(') ? { kind: 'call', at, name: text, args: this.listUpTo(')') } : { kind, at, name: text };
    if (this.take('[')) return this.rows(at);
    if (!this.take('(')) throw this.unexpected('a value');
    const inner = this.sum();
    if (!this.take(')')) throw this.unexpected('")"');
    this.bracketed.add(inner);
    return inner;
  }

  /** `[a, b]` is a list, and `[a, b; c, d]` a list of rows. */
  private rows(start: number): Node {
    const rows: (Node & { kind: 'list' })[] = [];
    do {
      const { at } = this.token;
      rows.push({ kind: 'list', at, items: this.listUpTo(']', ';') });
      if (rows.at(-1)?.items.length !== rows[0]?.items.length)
        throw new PlacedError('This row is not as long as the first', this.source, at);
    } while (this.tokens[this.next - 1]?.text === ';');
    return { kind: 'list', at: start, items: rows.length > 1 ? rows : (rows[0]?.items ?? []) };
  }
}

/** Statements are separated by semicolons. */
export function parse(source: string): Node[] {
  return new Parser(source).statements();
}
