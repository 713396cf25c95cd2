import { UserError } from '../../common/errors.js';

export interface Token {
  kind: 'number' | 'measured' | 'name' | 'sign' | 'end';
  text: string;
  /** Where it starts in the source, from 0. */
  at: number;
}

const TOKEN =
  /(?<measured>\d*\.\d+\(\d+(?:\.\d+)?\)(?:[eE][+-]?\d+)?)|(?<number>(?:\d+(?:\.(?![\p{L}[(])\d*)?|\.\d+)(?:[eE][+-]?\d+)?)|(?<name>[%#]?[\p{L}_][\p{L}\d_]*|%)|:=|\+\/?[-−]|\*\*|\S/gu;

/** What is pasted from a document, or typed in another system's habit. */
const SAME_AS: Readonly<Record<string, string>> = {
  '**': '^',
  '·': '*',
  '⋅': '*',
  '−': '-',
  '±': '+-',
  '+/-': '+-',
  '+−': '+-',
  '+/−': '+-',
  '∞': 'inf',
  '×': 'cross',
  $: ';',
  π: 'pi',
  PI: 'pi',
  Pi: 'pi',
  '%pi': 'pi',
  '%e': '#e',
  θ: 'th',
  φ: 'ph',
  ϕ: 'ph',
  Φ: 'ph',
};

export function tokensOf(source: string): Token[] {
  const tokens = Array.from(source.matchAll(TOKEN), ({ 0: typed, index: at, groups }): Token => {
    const text = Object.hasOwn(SAME_AS, typed) ? (SAME_AS[typed] ?? typed) : typed;
    if (groups?.measured) return { kind: 'measured', text, at };
    return { kind: groups?.number ? 'number' : groups?.name || '×∞'.includes(typed) ? 'name' : 'sign', text, at };
  });
  return [...tokens, { kind: 'end', text: '', at: source.trimEnd().length }];
}

const CONTEXT = 24;

/** A mistake at one place in the source. A caret line would not survive folding, so the place is marked within the text. */
export class PlacedError extends UserError {
  constructor(reason: string, source: string, at: number) {
    const before = `${at > CONTEXT ? '...' : ''}${source.slice(Math.max(0, at - CONTEXT), at)}`;
    const after = `${source.slice(at, at + CONTEXT)}${source.length > at + CONTEXT ? '...' : ''}`;
    super(`At column ${at + 1} (${before}>>>${after}): ${reason}`);
  }
}
