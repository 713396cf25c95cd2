// The typed, defaulted and prompted arguments of a command that a script defines.
import { z } from 'zod';
import { quoteWord } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { keyword, missing, type Param, type Params, text, type Value } from '../../syntax/params.js';
import { itemName } from '../../workspace/database/names.js';
import type { LoginContext } from '../../workspace/workspace.js';

export const paramSchema = z.strictObject({
  name: z.string().regex(/^[a-z_]{1,20}$/, 'give up to 20 small letters or underscores'),
  type: z.enum(['text', 'number', 'integer', 'boolean', 'choice', 'item', 'spectrum']).default('text'),
  choices: z.array(z.string().min(1).max(100)).min(1).max(100).optional(),
  min: z.number().default(-Infinity),
  max: z.number().default(Infinity),
  default: z.union([z.string(), z.number(), z.boolean()]).optional(),
  optional: z.boolean().default(false),
  option: z.boolean().default(false),
  prompt: z.string().max(200).optional(),
});
type Given = z.infer<typeof paramSchema>;

function numberValue({ name, type, min, max }: Given): Value<number> {
  const pattern = type === 'integer' ? /^[+-]?\d+$/ : /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
  const bounds = `${min > -Infinity ? ` from ${min}` : ''}${max < Infinity ? ` up to ${max}` : ''}`;
  return {
    label: name,
    parse(typed) {
      const value = pattern.test(typed) ? Number(typed) : NaN;
      if (Number.isFinite(value) && value >= min && value <= max) return value;
      throw new UserError(`Give ${name} as a ${type === 'integer' ? 'whole ' : ''}number${bounds}, not "${typed}"`);
    },
  };
}

function valueOf(given: Given): Value<unknown, LoginContext> {
  const { name, type, choices } = given;
  if (choices) return keyword(...choices);
  const onOff = keyword('ON', 'OFF');
  switch (type) {
    case 'choice':
      throw new UserError(`defineCommand: ${name} needs choices`);
    case 'number':
    case 'integer':
      return numberValue(given);
    case 'boolean':
      return { ...onOff, parse: (typed, context) => onOff.parse(typed, context) === 'ON' };
    case 'item':
      return itemName(name);
    case 'spectrum':
      return itemName(name, ['spectrum1d', 'spectrum2d']);
    case 'text':
      return text(name);
  }
}

function paramOf(given: Given, definer: LoginContext): Param<unknown, LoginContext> {
  const value = valueOf(given);
  const { default: usual, prompt } = given;
  const usualText = typeof usual === 'boolean' ? (usual ? 'ON' : 'OFF') : usual?.toString();
  if (usualText !== undefined) value.parse(usualText, definer);
  const mayBeLeft = given.option || given.optional || usualText !== undefined;
  return {
    form: given.option ? 'option' : mayBeLeft ? 'optional' : 'required',
    value,
    read([typed], context) {
      const someoneTypes = context.workspace.hasScreen && context.scriptDepth === undefined;
      if (typed === undefined && prompt !== undefined && someoneTypes) {
        const suggestion = usualText === undefined ? '' : quoteWord(usualText);
        throw missing(value, context, false, { text: prompt, suggestion });
      }
      const word = typed ?? usualText;
      if (word === undefined && !mayBeLeft) throw missing(value, context, false);
      return word === undefined ? undefined : value.parse(word, context);
    },
  };
}

export function paramsFrom(all: readonly Given[], context: LoginContext): Params<LoginContext> {
  for (const [index, { name, option, prompt }] of all.entries()) {
    if (all.findIndex((other) => other.name === name) < index)
      throw new UserError(`defineCommand: ${name} is given twice`);
    if (option && prompt !== undefined) throw new UserError(`defineCommand: ${name} is an option, so it has no prompt`);
  }
  return Object.fromEntries(all.map((given) => [given.name, paramOf(given, context)]));
}
