import { counted } from '../../../common/words.js';
import type { Finding } from '../source-error.js';
import { Fault, FatalFault, type Budget } from './faults.js';
import { substitute, type Macro } from './macro.js';
import { isBlank, trimmed, type Token } from './tokens.js';

/** What is still to be read, last first. A macro stands where its own expansion ends. */
type Input = (Token | Macro)[];

const MAX_ARGUMENT_DEPTH = 100;

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** Names that need no `#define`. The date and time suit the generation date and time at the head of a source. */
const BUILT_IN = new Map<string, (token: Token, now: Date) => string>([
  ['__LINE__', ({ line }) => String(line)],
  ['__FILE__', ({ file }) => JSON.stringify(file)],
  ['__DATE__', (_, now) => `"${now.toDateString().slice(4).replace(' 0', '  ')}"`],
  ['__TIME__', (_, now) => `"${[now.getHours(), now.getMinutes(), now.getSeconds()].map(twoDigits).join(':')}"`],
]);

/** Replaces macros by their bodies, again and again, but never a macro inside itself. */
export class Expander {
  readonly macros = new Map<string, Macro>();
  private readonly expanding = new Set<string>();
  private readonly now = new Date();

  constructor(
    private readonly budget: Budget,
    private readonly reportBadCall: (finding: Finding) => void,
  ) {}

  isDefined(name: string): boolean {
    return this.macros.has(name) || BUILT_IN.has(name);
  }

  expand(tokens: readonly Token[]): Token[] {
    return this.expandAll(tokens, 0, false);
  }

  /** Like `expand`, but the name after `defined` is left as it is. */
  expandCondition(tokens: readonly Token[]): Token[] {
    return this.expandAll(tokens, 0, true);
  }

  private expandAll(tokens: readonly Token[], depth: number, inCondition: boolean): Token[] {
    const input: Input = tokens.toReversed();
    const output: Token[] = [];
    let afterDefined = false;
    for (let token = this.take(input); token; token = this.take(input)) {
      const expands = token.kind === 'name' && !token.spent && !afterDefined;
      if (token.kind === 'name') afterDefined = inCondition && token.text === 'defined';
      const macro = expands ? this.macros.get(token.text) : undefined;
      if (macro && this.enter(macro, token, input, depth)) continue;
      const text = expands ? BUILT_IN.get(token.text)?.(token, this.now) : undefined;
      output.push(text ? { ...token, kind: text.startsWith('"') ? 'string' : 'number', text } : token);
    }
    return output;
  }

  private take(input: Input): Token | undefined {
    for (let item = input.pop(); item; item = input.pop()) {
      if ('kind' in item) return this.expanding.has(item.text) ? { ...item, spent: true } : item;
      this.expanding.delete(item.name);
    }
    return undefined;
  }

  /** Puts the macro's expansion at the front of the input. False if the name has to stay. */
  private enter(macro: Macro, name: Token, input: Input, depth: number): boolean {
    if (macro.parameters && !opensBracket(input)) return false;
    if (depth > MAX_ARGUMENT_DEPTH) throw new FatalFault(name, `macro calls nest more than ${MAX_ARGUMENT_DEPTH} deep`);
    try {
      const args = macro.parameters ? this.takeArguments(macro, name, input) : [];
      const expansion = substitute(macro, {
        place: name,
        ...fitArguments(macro, name, args),
        expand: (argument) => this.expandAll(argument, depth + 1, false),
        spend: (characters) => this.budget.spend(characters, name),
      });
      this.expanding.add(macro.name);
      input.push(macro);
      for (const token of expansion.reverse()) input.push(token);
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.reportBadCall(error);
      return false;
    }
  }

  private takeArguments(macro: Macro, name: Token, input: Input): Token[][] {
    const mostArguments = macro.variadic ? macro.parameters?.length : undefined;
    const args: Token[][] = [];
    let argument: Token[] = [];
    let brackets = 0;
    for (let token = this.take(input); token; token = this.take(input)) {
      this.budget.spend(1, name);
      if (token.text === ')' && --brackets === 0) return [...args, trimmed(argument)];
      if (token.text === ',' && brackets === 1 && args.length + 1 !== mostArguments) {
        args.push(trimmed(argument));
        argument = [];
      } else if (brackets > 0) {
        argument.push(isBlank(token) ? { ...token, kind: 'space', text: ' ' } : token);
      }
      if (token.text === '(') brackets++;
    }
    throw new FatalFault(name, `the call of ${macro.name} has no closing bracket`);
  }
}

function opensBracket(input: Input): boolean {
  const next = input.findLast((item): item is Token => 'kind' in item && !isBlank(item));
  return next?.text === '(';
}

function fitArguments(macro: Macro, name: Token, given: Token[][]): { args: Token[][]; hasVariablePart: boolean } {
  const wanted = macro.parameters?.length ?? 0;
  const namedCount = macro.variadic ? wanted - 1 : wanted;
  // Empty brackets hold one empty argument, or none, whichever the macro wants.
  const args = namedCount === 0 && given.length === 1 && given[0]?.length === 0 ? [] : given;
  if (args.length === wanted) return { args, hasVariablePart: true };
  if (args.length === namedCount) return { args: [...args, []], hasVariablePart: false };
  const takes = `${macro.variadic ? 'at least ' : ''}${counted(namedCount, 'argument')}`;
  throw new Fault(name, `${macro.name} takes ${takes}, not ${args.length}`);
}
