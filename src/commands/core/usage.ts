// Counts of use. They hold nothing that was typed, beyond the words that a command itself defines.
import { MAX_LINE_LENGTH } from '../../common/command-words.js';
import { describeError } from '../../common/errors.js';
import { shortened } from '../../common/words.js';
import { withoutSecrets } from '../../engine/log/secrets.js';
import type { CommandRun } from '../../syntax/command-run.js';
import type { CommandDescription } from '../../syntax/command.js';
import { MistakeError, type Param } from '../../syntax/params.js';
import { isMalfunction } from '../../workspace/log/recent-commands.js';
import type { Context } from './context.js';

const NO_COMMAND = '(no such command)';
const MAX_ERROR_LENGTH = 100;

/** The word as the syntax line has it, if it is one of a fixed few. */
function keywordIn({ value: { label } }: Param<unknown, never>, typed: string): string | undefined {
  const choices = label.replace(/[[\]]/g, '').split('|');
  const fixed = choices.filter((choice) => /^[A-Z\d]+$/.test(choice));
  return fixed.find((choice) => choice === typed.toUpperCase());
}

function optionsIn({ params }: CommandDescription, words: readonly string[]): string[] {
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
  const said = shortened(error instanceof MistakeError ? error.reason : describeError(error), 4 * MAX_ERROR_LENGTH);
  const general = withoutSecrets(said, engine)
    .replace(/"[^"]*"?/g, '*')
    .replace(/[^\s,:]+/g, (word) => (/[\d/]/.test(word) || isTyped(word.toLowerCase()) ? '*' : word));
  return shortened(general, MAX_ERROR_LENGTH);
}

export function countUse({ command, line, outcome, error }: CommandRun, context: Context): void {
  const words = line.slice(0, MAX_LINE_LENGTH).split(/\s+/).slice(1);
  context.engine?.usageStatistics.count(command?.name ?? NO_COMMAND, {
    options: command && outcome ? optionsIn(command, words) : [],
    error: outcome ? undefined : command ? kindOfError(error, words, context) : 'Not understood',
    scripted: Boolean(context.scriptDepth),
  });
}
