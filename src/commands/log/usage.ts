// Counts of use. They hold nothing that was typed, beyond the words that a command itself defines.
import { describeError, UserError } from '../../common/errors.js';
import { shortened } from '../../engine/alerts/wording.js';
import { localTime } from '../../engine/status/autofill.js';
import { type Command, defineCommand } from '../core/command.js';
import { type Context, engineOf } from '../core/context.js';
import type { Deed } from '../../syntax/command-run.js';
import { LONGEST_LINE } from '../../syntax/line.js';
import { MistakeError, optional, type Param, text } from '../../syntax/params.js';
import { isMalfunction } from '../../workspace/log/recent-commands.js';
import { withoutSecrets } from '../../engine/log/secrets.js';

const NO_COMMAND = '(no such command)';
const LONGEST_ERROR = 100;

/** The word as the syntax line has it, if it is one of a fixed few. */
function keywordIn({ value: { label } }: Param<unknown>, typed: string): string | undefined {
  const choices = label.replace(/[[\]]/g, '').split('|');
  const fixed = choices.filter((choice) => /^[A-Z\d]+$/.test(choice));
  return fixed.find((choice) => choice === typed.toUpperCase());
}

function optionsIn({ params }: Command, words: readonly string[]): string[] {
  const all = Object.entries(params);
  const used = words.flatMap((word) => {
    const [name = '', value] = word.split('=');
    if (value === undefined)
      return all.flatMap(([, param]) => (param.form === 'option' ? [] : (keywordIn(param, word) ?? [])));
    const named = all.filter(([key, { form }]) => form === 'option' && key === name.toLowerCase());
    return named.map(([key, param]) => `${key}=${keywordIn(param, value) ?? ''}`);
  });
  return [...new Set(used)];
}

/** The message with `*` for whatever came from the line, so that like errors are counted together. */
function kindOfError(error: unknown, words: readonly string[], { engine }: Context): string {
  if (isMalfunction(error)) return 'a malfunction';
  const typed = words.flatMap((word) => word.toLowerCase().split(/[="]/)).filter(Boolean);
  const isTyped = (word: string): boolean =>
    typed.some((each) => (each.length > 2 ? word.includes(each) : word === each));
  const said = shortened(error instanceof MistakeError ? error.reason : describeError(error), 4 * LONGEST_ERROR);
  const general = withoutSecrets(said, engine)
    .replace(/"[^"]*"?/g, '*')
    .replace(/[^\s,:]+/g, (word) => (/[\d/]/.test(word) || isTyped(word.toLowerCase()) ? '*' : word));
  return shortened(general, LONGEST_ERROR);
}

export function countUse({ command, line, outcome, error }: Deed, context: Context): void {
  const words = line.slice(0, LONGEST_LINE).split(/\s+/).slice(1);
  context.engine?.habits.count(command?.name ?? NO_COMMAND, {
    options: command && outcome ? optionsIn(command, words) : [],
    error: outcome ? undefined : command ? kindOfError(error, words, context) : 'Not understood',
    scripted: Boolean(context.scriptDepth),
  });
}

export const usage = defineCommand({
  spelling: 'USAGE',
  unlisted: true,
  menus: ['LOG'],
  summary: 'Show how often commands and their options are used, and how they fail',
  needs: 'engine',
  params: { name: optional(text('command')) },
  run({ name }, context) {
    const engine = engineOf(context);
    const { sinceMs, commands: all } = engine.habits.usage;
    const commonFirst = (counts: [string, number][]): [string, number][] => counts.sort((a, b) => b[1] - a[1]);
    const commands = all
      .filter((use) => name === undefined || use.name === name.toUpperCase())
      .sort((a, b) => b.runs - a.runs || a.name.localeCompare(b.name))
      .map(({ options, errors, ...use }) => ({
        ...use,
        options: commonFirst(options).map(([option, count]) => ({ option, count })),
        errors: commonFirst(errors).map(([error, count]) => ({ error, count })),
      }));
    if (name !== undefined && commands.length === 0) throw new UserError(`No command called "${name}" has been used`);
    return { view: 'usage', result: { since: localTime(engine, sinceMs), commands } };
  },
});
