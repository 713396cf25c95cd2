// Reads a user's formula into a list of steps. Nothing in it is ever run as code.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { FUNCTIONS, type Operation, OPERATORS } from './formula-functions.js';

/** An operation's arguments are the indexes of earlier steps. The last step is the formula's value. */
export type Step = { constant: number } | { name: string } | { operation: Operation; first: number; second: number };

interface Token {
  text: string;
  column: number;
}

const MAX_CHARACTERS = 2000;
const MAX_DEPTH = 100;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|\*\*|\S/giu;
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']' }));

class Parser {
  /** Where each term of the last side's sum starts in the text, with its sign. */
  termStarts: number[] = [];
  readonly #tokens: Token[];
  readonly #end: Token;
  #steps: Step[] = [];
  #next = 0;
  #depth = 0;

  constructor(text: string) {
    const matches = text.replaceAll('\u2212', '-').matchAll(TOKEN);
    this.#tokens = Array.from(matches, (match) => ({ text: match[0], column: match.index + 1 }));
    this.#end = { text: '', column: text.length + 1 };
  }

  sides(): Step[][] {
    const sides = [this.#side()];
    if (this.#take('=')) sides.push(this.#side());
    if (this.#token !== this.#end) throw this.#expected('an operator');
    return sides;
  }

  get #token(): Token {
    return this.#tokens[this.#next] ?? this.#end;
  }

  #take<const Text extends string>(...texts: Text[]): Text | undefined {
    const found = texts.find((text) => text === this.#token.text);
    if (found) this.#next++;
    return found;
  }

  #expected(what: string): UserError {
    const { text, column } = this.#token;
    return new UserError(`The formula needs ${what} at column ${column}, ${text ? `not "${text}"` : 'where it ends'}`);
  }

  #add(operation: Operation, first: number, second = first): number {
    return this.#steps.push({ operation, first, second }) - 1;
  }

  #side(): Step[] {
    [this.#steps, this.termStarts] = [[], [this.#token.column - 1]];
    this.#sum();
    return this.#steps;
  }

  #sum(): number {
    let left = this.#product();
    for (let sign; (sign = this.#take('+', '-'));) {
      if (this.#depth === 0) this.termStarts.push(at(this.#tokens, this.#next - 1).column - 1);
      left = this.#add(OPERATORS[sign], left, this.#product());
    }
    return left;
  }

  #product(): number {
    let left = this.#signed();
    for (let sign; (sign = this.#take('*', '/'));) left = this.#add(OPERATORS[sign], left, this.#signed());
    return left;
  }

  /** A power binds more tightly than a sign before it, and from the right. */
  #signed(): number {
    if (++this.#depth > MAX_DEPTH) throw new UserError(`The formula nests too deeply at column ${this.#token.column}`);
    const sign = this.#take('+', '-');
    let result = sign ? this.#signed() : this.#atom();
    if (sign === '-') result = this.#add(OPERATORS.negate, result);
    if (!sign && this.#take('^', '**')) result = this.#add(OPERATORS['^'], result, this.#signed());
    this.#depth--;
    return result;
  }

  #atom(): number {
    const { text, column } = this.#token;
    if (CLOSERS.has(text)) return this.#bracketed(false)[0];
    if (!/^(\.?\d|[a-z_])/i.test(text)) throw this.#expected('a number, a name or a bracket');
    this.#next++;
    if (/^[\d.]/.test(text)) return this.#steps.push({ constant: Number(text) }) - 1;
    const operation = FUNCTIONS.get(text.toLowerCase());
    const called = CLOSERS.has(this.#token.text);
    if (operation && !called) throw this.#expected(`a bracket after ${text}`);
    if (operation) return this.#add(operation, ...this.#bracketed(operation.bySecond !== undefined));
    if (called) throw new UserError(`The formula has "${text}" at column ${column}, which is not a function`);
    return this.#steps.push(text.toLowerCase() === 'pi' ? { constant: Math.PI } : { name: text }) - 1;
  }

  #bracketed(two: boolean): [number, number] {
    const closer = CLOSERS.get(this.#token.text) ?? '';
    this.#next++;
    const first = this.#sum();
    if (two && !this.#take(',')) throw this.#expected('a comma');
    const second = two ? this.#sum() : first;
    if (!this.#take(closer)) throw this.#expected(`an operator or "${closer}"`);
    return [first, second];
  }
}

/** `left` is what stands before an equals sign, as in `log(y) = a + b*x`. `terms` are the texts that the right side adds up. */
export function parseFormula(text: string): { left: Step[] | null; right: Step[]; terms: string[] } {
  if (text.length > MAX_CHARACTERS) throw new UserError(`A formula can have ${MAX_CHARACTERS} characters`);
  const parser = new Parser(text);
  const [right = [], left = null] = parser.sides().reverse();
  const terms = parser.termStarts.map((start, index, starts) => text.slice(start, starts[index + 1]));
  return { left, right, terms: terms.map((term) => term.replaceAll('\u2212', '-')) };
}

/** In the order of their first use. */
export function namesIn(steps: readonly Step[]): string[] {
  return [...new Set(steps.flatMap((step) => ('name' in step ? [step.name] : [])))];
}
