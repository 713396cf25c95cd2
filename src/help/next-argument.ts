// What may come next on a half-typed line.
import { describeError } from '../common/errors.js';
import type { CommandDescription } from '../syntax/command.js';
import type { Param, Value } from '../syntax/params.js';
import type { Argument, NextArgument } from './results.js';

const MAX_VALUES = 40;

const optionName = (word: string): string | undefined => /^([a-z_]+)=/i.exec(word)?.[1]?.toLowerCase();

/** The param that the last of these words belongs to, and its text. That word is empty if it has not been begun. */
export function paramAt<C>(
  { params }: CommandDescription<C>,
  words: readonly string[],
): { name: string; param: Param<unknown, C>; text: string } | undefined {
  const all = Object.entries(params).map(([name, param]) => ({ name, param }));
  const isOption = (word: string): boolean => params[optionName(word) ?? '']?.form === 'option';
  const last = words.at(-1) ?? '';
  const option = isOption(last) && all.find(({ name }) => name === optionName(last));
  if (option) return { ...option, text: last.slice(option.name.length + 1) };
  const plain = all.filter(({ param }) => param.form !== 'option');
  // A word that ends in a comma is continued by the next.
  const index = words.slice(0, -1).filter((word) => !isOption(word) && !word.endsWith(',')).length;
  const found = plain[index] ?? plain.find(({ param }) => param.form === 'rest');
  return found && { ...found, text: last };
}

export function refusalOf<C>(value: Value<unknown, C>, text: string, context: C): string | undefined {
  try {
    value.parse(text, context);
    return undefined;
  } catch (error) {
    return describeError(error);
  }
}

/** A value says what it takes when it refuses something, so the manual cannot disagree with it. */
function ruleOf<C>(value: Value<unknown, C>, context: C): string | null {
  if (value.itemKinds) return 'the name of an item or a file';
  const refusal = refusalOf(value, '?', context) ?? '';
  const [, rule = null] = /^Give .+? as (.+), not "\?"$/.exec(refusal) ?? /^"\?" is (?:not|neither) (.+)/.exec(refusal) ?? [];
  return rule?.replace(' nor ', ' or ') ?? null;
}

function argumentAt<C>(command: CommandDescription<C>, words: readonly string[], context: C, canRun: boolean): Argument | null {
  const found = paramAt(command, words);
  if (!found) return null;
  const { name, param, text } = found;
  const { form, value } = param;
  const rule = ruleOf(value, context);
  const offered = canRun ? (value.complete?.(text, context) ?? []) : [];
  const begun = offered.filter((each) => each.toLowerCase().startsWith(text.toLowerCase()));
  const values = begun.length > 0 ? begun : offered;
  const isRepeat = form === 'rest' && words.length > Object.keys(command.params).indexOf(name) + 1;
  return {
    label: form === 'option' ? `${name}=${value.label}` : value.label.replace(/^\[(.*)\]$/, '$1'),
    optional: form === 'optional' || isRepeat || /^\[.*\]$/.test(value.label),
    rule,
    values: values.slice(0, MAX_VALUES),
  };
}

export function nextArgumentOf<C>(command: CommandDescription<C>, words: readonly string[], context: C, refusal: string | null): NextArgument {
  const given = words.map(optionName);
  return {
    typed: [command.name, ...words].join(' ').trim(),
    refusal,
    argument: argumentAt(command, words, context, refusal === null),
    options: Object.entries(command.params)
      .filter(([name, { form }]) => form === 'option' && !given.includes(name))
      .map(([name, { value }]) => `${name}=${value.label}`),
  };
}
