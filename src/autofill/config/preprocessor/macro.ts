import { at } from '../../../common/collections.js';
import { excerpt, type Place } from '../source-error.js';
import { Fault } from './faults.js';
import { isBlank, scan, spelled, trimmed, type Token } from './tokens.js';

export interface Macro {
  name: string;
  /** Null when the macro is used without brackets. */
  parameters: string[] | null;
  /** The last parameter takes all the remaining arguments. */
  variadic: boolean;
  body: Piece[];
}

/** A token of a macro's body, with the operators that apply to it. */
interface Piece {
  token: Token;
  /** Index into the parameters, or -1. */
  parameter: number;
  /** After `#`. */
  quoted: boolean;
  /** After `##`. */
  pasted: boolean;
}

export interface Call {
  place: Place;
  args: Token[][];
  /** False when even the comma before the variable arguments was left out. */
  hasVariablePart: boolean;
  expand: (tokens: Token[]) => Token[];
  spend: (characters: number) => void;
}

/** Making a token takes time, however short it is. */
const TOKEN_COST_CHARACTERS = 8;

/** Reads what follows `#define`. */
export function defineMacro(tokens: readonly Token[], place: Place): Macro {
  const [name, ...rest] = trimmed(tokens);
  if (name?.kind !== 'name' || name.text === 'defined') throw new Fault(place, '#define needs the name of a macro');
  if (rest[0]?.text !== '(') {
    return { name: name.text, parameters: null, variadic: false, body: readBody(rest, null, place) };
  }
  const close = rest.findIndex((token) => token.text === ')');
  if (close < 0) throw new Fault(place, `the parameters of ${name.text} have no closing bracket`);
  const list = spelled(rest.slice(1, close));
  const variadic = list.endsWith('...');
  const parameters = list === '' ? [] : list.split(',').map((parameter) => parameter.trim());
  if (variadic) parameters.push(parameters.pop()?.slice(0, -3).trim() || '__VA_ARGS__');
  if (!parameters.every(isName) || new Set(parameters).size < parameters.length) {
    throw new Fault(place, `the parameters of ${name.text} must be different names with commas between them`);
  }
  return { name: name.text, parameters, variadic, body: readBody(rest.slice(close + 1), parameters, place) };
}

function isName(text: string): boolean {
  return wholeToken(text)?.kind === 'name';
}

function wholeToken(text: string): Pick<Token, 'kind' | 'text'> | null {
  const token = text === '' ? null : scan(text, 0);
  return token?.text === text && token.kind !== 'space' ? token : null;
}

function readBody(tokens: readonly Token[], parameters: readonly string[] | null, place: Place): Piece[] {
  const indexes = new Map(parameters?.map((name, index) => [name, index]));
  const body: Piece[] = [];
  let quoted = false;
  let pasted = false;
  for (const token of trimmed(tokens)) {
    const parameter = indexes.get(token.text) ?? -1;
    if (isBlank(token) && (quoted || pasted)) continue;
    if (quoted && parameter < 0) break;
    if (token.text === '##') {
      while (body.at(-1)?.token.kind === 'space') body.pop();
      pasted = true;
    } else if (token.text === '#' && parameters) {
      quoted = true;
    } else {
      body.push({ token, parameter, quoted, pasted });
      quoted = pasted = false;
    }
  }
  if (quoted) throw new Fault(place, '# must be followed by a parameter of the macro');
  if (pasted || body[0]?.pasted) throw new Fault(place, '## needs something on each side');
  return body;
}

/** The body of a macro with the arguments put in, ready to be scanned again. */
export function substitute(macro: Macro, call: Call): Token[] {
  const expandedArgs: Token[][] = [];
  const { file, line } = call.place;

  function tokensOf({ token, parameter, quoted, pasted }: Piece, next: Piece | undefined): Token[] {
    if (parameter < 0)
      return [{ ...token, file, line, origin: { macro: macro.name, file: token.file, line: token.line } }];
    const argument = at(call.args, parameter);
    if (quoted) return [{ kind: 'string', text: quote(argument), file, line }];
    return pasted || next?.pasted ? argument : (expandedArgs[parameter] ??= call.expand(argument));
  }

  const output: Token[] = [];
  let hasLeftSide = false;
  macro.body.forEach((piece, index) => {
    const tokens = [...tokensOf(piece, macro.body[index + 1])];
    const left = piece.pasted && hasLeftSide ? output.pop() : undefined;
    if (left?.text === ',' && macro.variadic && piece.parameter === call.args.length - 1) {
      // The GNU idiom `, ## __VA_ARGS__` pastes nothing: it drops a comma that has nothing to follow it.
      if (call.hasVariablePart) tokens.unshift(left);
    } else if (left) {
      tokens[0] = tokens[0] ? paste(left, tokens[0]) : left;
    }
    hasLeftSide = tokens.length > 0;
    call.spend(tokens.reduce((characters, token) => characters + token.text.length + TOKEN_COST_CHARACTERS, 1));
    for (const token of tokens) output.push(token);
  });
  return output;

  function paste(left: Token, right: Token): Token {
    const joined = wholeToken(left.text + right.text);
    if (joined) return { ...joined, file, line };
    throw new Fault(call.place, `## in ${macro.name} cannot join ${excerpt(left.text)} to ${excerpt(right.text)}`);
  }
}

function quote(tokens: readonly Token[]): string {
  const escaped = ({ text }: Token): string => (text === '\\' ? text : text.replace(/["\\]/g, '\\$&'));
  return `"${spelled(tokens, escaped)}"`;
}
