import { excerpt, type Place } from '../source-error.js';
import { Fault } from './faults.js';
import { BINARY_OPERATORS, constant, integer, UNARY_OPERATORS, type Integer } from './integers.js';
import { visible, type Token } from './tokens.js';

/** This also bounds the depth of the recursion. */
const MAX_TOKENS = 1000;

/** Whether the expression of an `#if`, with its macros already expanded, is true. */
export function holds(tokens: readonly Token[], place: Place, isDefined: (name: string) => boolean): boolean {
  const input = visible(tokens).reverse();
  if (input.length > MAX_TOKENS) throw new Fault(place, `the condition has more than ${MAX_TOKENS} parts`);

  function unexpected(wanted: string): Fault {
    const found = input.at(-1);
    return new Fault(place, `the condition needs ${wanted} ${found ? `before ${excerpt(found.text)}` : 'at its end'}`);
  }

  function accept(text: string): boolean {
    return input.at(-1)?.text === text && input.pop() !== undefined;
  }

  function expect(text: string): void {
    if (!accept(text)) throw unexpected(`"${text}"`);
  }

  // `used` is false in a branch that `&&`, `||` or `?:` passes over, where dividing by zero is no error.
  function sequence(used: boolean): Integer {
    const value = choice(used);
    return accept(',') ? sequence(used) : value;
  }

  function choice(used: boolean): Integer {
    const test = binary(0, used);
    if (!accept('?')) return test;
    const first = sequence(used && test.value !== 0n);
    expect(':');
    const second = choice(used && test.value === 0n);
    return integer((test.value === 0n ? second : first).value, first.unsigned || second.unsigned);
  }

  function binary(leastLevel: number, used: boolean): Integer {
    let left = operand(used);
    for (;;) {
      const text = input.at(-1)?.text ?? '';
      const operator = BINARY_OPERATORS.get(text);
      if (!operator || operator.level < leastLevel) return left;
      input.pop();
      const settled = text === (left.value === 0n ? '&&' : '||');
      const right = binary(operator.level + 1, used && !settled);
      if (used && right.value === 0n && '/%'.includes(text)) throw new Fault(place, 'the condition divides by zero');
      left = operator.apply(left, right);
    }
  }

  function operand(used: boolean): Integer {
    if (accept('defined')) return definedOperand();
    if (accept('(')) {
      const inner = sequence(used);
      expect(')');
      return inner;
    }
    const token = input.at(-1);
    const unary = UNARY_OPERATORS.get(token?.text ?? '');
    if (unary && input.pop()) return unary(operand(used));
    const value = token?.kind === 'name' ? integer(0n) : constant(token?.text ?? '');
    if (!value) throw unexpected('a whole number');
    input.pop();
    return value;
  }

  function definedOperand(): Integer {
    const bracketed = accept('(');
    const name = input.pop();
    if (name?.kind !== 'name') throw new Fault(place, '"defined" needs the name of a macro');
    if (bracketed) expect(')');
    return integer(isDefined(name.text));
  }

  const { value } = sequence(true);
  if (input.length > 0) throw unexpected('an operator');
  return value !== 0n;
}
