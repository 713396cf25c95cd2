import { UserError } from '../../common/errors.js';
import { argumentCandidates, type Candidates, completeLine, type Completion } from '../../syntax/completion.js';
import type { Context } from './context.js';
import { commandsOf, findCommand, offeredCommands, whyNot } from './lookup.js';

export function commandNames(typed: string, context: Context): Candidates {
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
  return argumentCandidates(command, given, typed, context);
}

export function complete(line: string, context: Context): Completion {
  return completeLine(line, (words, typed) =>
    words.length === 1 ? commandNames(typed, context) : argumentValues(words, typed, context),
  );
}
