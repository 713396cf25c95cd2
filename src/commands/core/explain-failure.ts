import { describeError, errorCode, orUndefined } from '../../common/errors.js';
import { helpPage } from '../../help/pages.js';
import { MistakeError } from '../../syntax/params.js';
import { modeOf } from '../../workspace/log/mode.js';
import { isMalfunction } from '../../workspace/log/recent-commands.js';
import type { Command } from './command.js';
import type { Context } from './context.js';
import { findCommand, namesCommand } from './lookup.js';

const ON_COMMANDS =
  'A line begins with a command from the menu above: its capitals are enough.\nTab completes a word, and ? gives help.';

/** From its help page, without the remark beside it. One with arguments teaches more. */
function exampleOf(command: Command): string | undefined {
  const { name } = command;
  const page = orUndefined(() => helpPage(name, [command]).text) ?? '';
  const examples = page
    .split('\n')
    .flatMap((line) => (line.startsWith('    ') ? line.trim().split('  ', 1) : []))
    .filter((example) => example.split(' ')[0] === name);
  return examples.find((example) => example !== name) ?? examples[0];
}

/** What a screen says when a line fails. An expert is told the cause, and a novice also how the command is used. */
export function explainFailure(error: unknown, line: string, context: Context): { text: string; syntax?: string } {
  if (isMalfunction(error) && errorCode(error) === undefined) {
    return { text: `${describeError(error)}\nThis is a fault in egam, and no mistake of yours. BUG reports it.` };
  }
  const brief =
    error instanceof MistakeError ? { text: error.reason, syntax: error.syntax } : { text: describeError(error) };
  if (modeOf(context) === 'expert') return brief;
  const [word = ''] = line.trim().split(/\s/);
  if (!namesCommand(word, context)) return { text: `${brief.text}\n${ON_COMMANDS}` };
  const command = findCommand(word, context);
  const example = exampleOf(command);
  const lesson = [
    command.syntax,
    `${command.name}: ${command.summary}.`,
    ...(example === undefined ? [] : [`Example: ${example}`]),
    `HELP ${command.name} says more, and Ctrl-A brings your line back.`,
  ];
  return { text: brief.text, syntax: lesson.join('\n') };
}
