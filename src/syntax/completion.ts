import { quoteWord } from '../common/command-words.js';
import type { CommandDescription } from './command.js';

export interface Completion {
  /** The line, extended as far as the candidates agree. */
  line: string;
  /** What could come next, when there is a choice, or else the command's syntax. */
  hint: string;
}

/** `offer` is given the words so far, of which the last is the one to complete, and that word without its quotes. */
export function completeLine(line: string, offer: (words: readonly string[], typed: string) => Candidates): Completion {
  const words = line.trimStart().match(/(?:[^\s"]|"[^"]*(?:"|$))+|(?<=^|\s)$/g) ?? [''];
  const last = words.at(-1) ?? '';
  const typed = last.replaceAll('"', '');
  const { candidates, syntax } = offer(words, typed);
  const matches = candidates.filter((candidate) => candidate.toLowerCase().startsWith(typed.toLowerCase()));
  const [first] = matches;
  if (first === undefined) return { line, hint: syntax };
  const before = line.slice(0, line.length - last.length);
  const unfinished = matches.length > 1 || /[/=]$/.test(first);
  const agreed = commonStart(matches);
  const stem = agreed.length >= typed.length ? agreed : typed;
  const word = /[\s"]/.test(stem) ? quoteWord(stem) : stem;
  if (!unfinished) return { line: `${before}${word} `, hint: syntax };
  const choices = matches.map((match) => match.replace(/.*\/(?=.)/, '')).join(' ');
  return { line: before + word.replace(/"$/, ''), hint: matches.length > 1 ? choices : '' };
}

export interface Candidates {
  candidates: readonly string[];
  syntax: string;
}

/** `given` are the words after the command's name. */
export function argumentCandidates<C>(
  command: CommandDescription<C>,
  given: readonly string[],
  typed: string,
  context: C,
): Candidates {
  const params = Object.entries(command.params);
  const options = params.filter(([, param]) => param.form === 'option');
  const [optionName, option] = options.find(([each]) => typed.toLowerCase().startsWith(`${each}=`)) ?? [];
  if (optionName && option) {
    const values = option.value.complete?.(typed.slice(optionName.length + 1), context) ?? [];
    return { candidates: values.map((value) => `${optionName}=${value}`), syntax: command.syntax };
  }
  const plain = params.map(([, param]) => param).filter((param) => param.form !== 'option');
  const index = given.slice(0, -1).filter((word) => !/^[a-z_]+=/i.test(word)).length;
  const param = plain[index] ?? plain.find((each) => each.form === 'rest');
  const optionNames = typed === '' && param ? [] : options.map(([each]) => `${each}=`);
  return { candidates: [...(param?.value.complete?.(typed, context) ?? []), ...optionNames], syntax: command.syntax };
}

function commonStart([first = '', ...others]: readonly string[]): string {
  let length = 0;
  while (length < first.length && others.every((other) => other[length] === first[length])) length++;
  return first.slice(0, length);
}
