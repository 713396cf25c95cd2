// BIND and UNBIND.
import { splitWords } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { message } from '../../syntax/outcome.js';
import { anyOf, optional, required, text, type Value } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import { findCommand } from '../core/lookup.js';
import { ANYWHERE, definePassingOn } from './script-command.js';

/** Every other control key has a job already. */
const FREE_CONTROL = 't';
const FUNCTION_KEYS = Array.from({ length: 8 }, (_, index) => `F${index + 5}`);

const spelled = (key: string): string =>
  key.replace(/^C-(.)/, (_, letter: string) => `Ctrl-${letter.toUpperCase()}`).replace(/^f(?=\d)/, 'F');

const key: Value<string> = {
  label: 'key',
  complete: () => [...FUNCTION_KEYS, spelled(`C-${FREE_CONTROL}`)],
  parse(typed) {
    const control = /^(?:ctrl-|c-|\^)([a-z])$/i.exec(typed)?.[1]?.toLowerCase() ?? '';
    if (control === FREE_CONTROL) return `C-${control}`;
    if (FUNCTION_KEYS.includes(typed.toUpperCase())) return typed.toLowerCase();
    if (/^[!-~]$/.test(typed) && !/[a-z?]/i.test(typed)) return typed;
    throw new UserError(`"${typed}" cannot be bound: use F5 to F12, Ctrl-T, a digit or a sign`);
  },
};

const bind = definePassingOn({
  ...ANYWHERE,
  spelling: 'BIND',
  summary: 'Make a key run a command, or list such keys',
  params: { key: optional(key), words: anyOf(text('command')) },
  run({ key, words }, context) {
    const { boundKeys } = context.workspace;
    if (key === undefined || words.length === 0) {
      const bound = [...boundKeys].filter(([each]) => each === (key ?? each));
      const text = bound.map(([each, line]) => ` ${spelled(each).padEnd(8)}${line}`).join('\n');
      return text
        ? { view: 'text', result: { text } }
        : message(key ? `${spelled(key)} is not bound.` : 'No key is bound.');
    }
    // Its arguments are checked when it is pressed, as they may not make sense yet.

    const line = [findCommand(splitWords(words[0] ?? '')[0]?.text ?? '', context).name, ...words.slice(1)].join(' ');
    boundKeys.set(key, line);
    return message(`${spelled(key)} now runs ${line}.`);
  },
});

const unbind = defineCommand({
  ...ANYWHERE,
  spelling: 'UNBIND',
  summary: 'Give a key back its usual meaning',
  params: { key: required(key) },
  run({ key }, { workspace }) {
    if (!workspace.boundKeys.delete(key)) throw new UserError(`${spelled(key)} is not bound`);
    return message(`${spelled(key)} is no longer bound.`);
  },
});

export const bindingCommands: readonly Command[] = [bind, unbind];
