import { UserError } from '../common/errors.js';
import type { Context } from '../commands/core/context.js';
import { quoteWord } from './line.js';
import { commandsOf, findCommand, offeredCommands, whyNot } from '../commands/table.js';

export interface Completion {
  /** The line, extended as far as the candidates agree. */
  line: string;
  /** What could come next, when there is a choice, or else the command's syntax. */
  hint: string;
}

export function complete(line: string, context: Context): Completion {
  const words = line.trimStart().match(/(?:[^\s"]|"[^"]*(?:"|$))+|(?<=^|\s)$/g) ?? [''];
  const last = words.at(-1) ?? '';
  const typed = last.replaceAll('"', '');
  const { candidates, syntax } =
    words.length === 1 ? commandNames(typed, context) : argumentValues(words, typed, context);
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

interface Candidates {
  candidates: readonly string[];
  syntax: string;
}

function commandNames(typed: string, context: Context): Candidates {
  const here = offeredCommands(context).filter((command) => command.name.startsWith(typed.toUpperCase()));
  const pool = here.length > 0 ? here : commandsOf(context).filter((command) => !whyNot(command, context));
  const matching = pool.filter((command) => command.name.startsWith(typed.toUpperCase()));
  return {
    candidates: matching.map(({ name }) => name),
    syntax: matching.length === 1 ? (matching[0]?.syntax ?? '') : '',
  };
}

function argumentValues([name = '', ...given]: readonly string[], typed: string, context: Context): Candidates {
  let command;
  try {
    command = findCommand(name, context);
  } catch (error) {
    if (error instanceof UserError) return { candidates: [], syntax: error.message };
    throw error;
  }
  if (whyNot(command, context)) return { candidates: [], syntax: command.syntax };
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
