import type { Finding, Place } from '../source-error.js';

export interface Token extends Place {
  /** A comment counts as a `space`. A `mark` is an operator or any other character. */
  kind: 'name' | 'number' | 'string' | 'mark' | 'space' | 'newline';
  text: string;
  /** Set on a macro's name that was met inside its own expansion, and so is never expanded. */
  spent?: true;
}

const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['newline', /\n/y],
  ['space', /[^\S\n]+|\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/y],
  ['name', /[\p{L}_$][\p{L}\p{M}\d_$]{0,999}/uy],
  ['number', /\.?\d(?:[eEpP][+-]|[\p{L}\d_$.]){0,999}/uy],
  // Word processors and mail programs curl the quotes.
  ['string', /"(?:[^"\\\n]|\\.){0,999}"|“[^“”\n]{0,999}”/y],
  // Only a single character between apostrophes is a constant, so that prose keeps its apostrophes.
  ['mark', /'(?:[^'\\\n]|\\(?:x[\da-fA-F]{1,2}|[0-7]{1,3}|.))'|\.\.\.|<<=|>>=|##|<<|>>|&&|\|\||\+\+|--|->/y],
  ['mark', /[-+*/%&|^<>=!]=|[^]/uy],
];

/** The token that starts at an offset of the text. */
export function scan(text: string, offset: number): Pick<Token, 'kind' | 'text'> {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) return { kind, text: match[0] };
  }
  throw new RangeError(`No token at ${offset}`);
}

/** The logical lines of a file, each ending in a newline token. Every token keeps the line on which it was typed. */
export function tokenLines(source: string, file: string, report: (finding: Finding) => void): Token[][] {
  const { text, lineStarts } = joinContinuations(source);
  const lines: Token[][] = [];
  let tokens: Token[] = [];
  let line = 0;
  for (let offset = 0; offset < text.length;) {
    while ((lineStarts[line] ?? Infinity) <= offset) line++;
    const { kind, text: spelling } = scan(text, offset);
    offset += spelling.length;
    if (spelling.startsWith('/*') && !spelling.slice(2).endsWith('*/')) {
      report({ place: { file, line }, message: 'this comment is never closed with */' });
    }
    tokens.push({ kind, text: kind === 'space' ? ' ' : spelling, file, line });
    if (kind !== 'newline') continue;
    lines.push(tokens);
    tokens = [];
  }
  return [...lines, [...tokens, { kind: 'newline', text: '\n', file, line }]];
}

function joinContinuations(source: string): { text: string; lineStarts: number[] } {
  const lineStarts: number[] = [];
  let text = '';
  for (const line of source.split('\n')) {
    lineStarts.push(text.length);
    const content = line.trimEnd();
    text += content.endsWith('\\') ? content.slice(0, -1) : `${line}\n`;
  }
  return { text, lineStarts };
}

export function isBlank(token: Token): boolean {
  return token.kind === 'space' || token.kind === 'newline';
}

export function visible(tokens: readonly Token[]): Token[] {
  return tokens.filter((token) => !isBlank(token));
}

export function trimmed(tokens: readonly Token[]): Token[] {
  const shows = (token: Token): boolean => !isBlank(token);
  return tokens.slice(Math.max(0, tokens.findIndex(shows)), tokens.findLastIndex(shows) + 1);
}

/** The tokens as text, with one space for each stretch of white space inside it. */
export function spelled(tokens: readonly Token[], spell = (token: Token) => token.text): string {
  let text = '';
  let gap = '';
  for (const token of trimmed(tokens)) {
    if (!isBlank(token)) text += gap + spell(token);
    gap = isBlank(token) ? ' ' : '';
  }
  return text;
}
