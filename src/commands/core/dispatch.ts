import { hasOpenQuote, quoteWord, splitWords, type Word } from '../../common/command-words.js';
import { describeError, UserError } from '../../common/errors.js';
import { whenKept } from '../../common/tentative.js';
import { withMemory } from '../../engine/call-context.js';
import type { Answers, CommandRun } from '../../syntax/command-run.js';
import type { Invocation } from '../../syntax/command.js';
import { type Outcome, withNotices } from '../../syntax/outcome.js';
import type { Given } from '../../workspace/given.js';
import { addEntry } from '../../workspace/log/streams.js';
import { noteUse } from './after-command.js';
import type { Command } from './command.js';
import type { Context } from './context.js';
import { findCommand, namesCommand, whyNot } from './lookup.js';

export interface Prepared {
  /** With the command's name in full. */
  line: string;
  /** To be answered with yes before `run`. */
  question: string | undefined;
  run: () => Promise<Outcome & { next?: Prepared }>;
}

const UNREADABLE =
  'Not done, as one of its characters did not arrive as UTF-8. If this is a Latin-1 terminal, type TERMINAL LATIN1 first';

/** Reads and checks a command line. Throws a UserError if it cannot run. */
export function prepare(typed: string, context: Context): Prepared {
  let command: Command | undefined;
  let line = typed.trim();
  try {
    if (line.includes('\ufffd') && !context.scriptDepth) throw new UserError(UNREADABLE);
    const [first, ...words] = wordsOf(line, context);
    if (!first) throw new UserError('The command is empty');
    command = findCommand(first.text, context);
    line = command.secretText ? command.name : line.replace(/^\S+/, command.name);
    if (command.secretText && words.length > 0)
      throw new UserError(`Type ${command.name} by itself. It then asks, and does not show what you type`);
    if (line.includes('\ufffd') && command.prose)
      throw new UserError('Not done, as one of its characters was not UTF-8: save the script as UTF-8');
    return prepareCommand(command, words, line, { ...context, notices: new Set(), ...notingAnswers(line, context) });
  } catch (error) {
    announce({ command, line, error }, context);
    throw error;
  }
}

/** The commands of a script add to the answers of the command that started it. */
function notingAnswers(line: string, { given, confirm }: Context): Pick<Context, 'confirm'> & { given: Given } {
  if (given) return { given: { line, data: [], answers: given.answers }, confirm };
  const answers: Answers = { confirmed: [], buttons: [], intervened: false };
  const noted = async (answer: Promise<boolean>): Promise<boolean> => {
    answers.confirmed.push(await answer);
    return answer;
  };
  return { given: { line, data: [], answers }, confirm: confirm && ((question) => noted(confirm(question))) };
}

const isFreeText = ({ prose, secretText }: Command): boolean | undefined => prose ?? secretText;

/** In prose, a double quote with no partner is only a character: the 1/2" pipe. */
function wordsOf(line: string, context: Context): Word[] {
  const [name = ''] = line.split(/\s/, 1);
  const isProse = hasOpenQuote(line) && namesCommand(name, context) && isFreeText(findCommand(name, context));
  return splitWords(isProse ? line.split(/\s+/).map(quoteWord).join(' ') : line);
}

function announce(ended: Omit<CommandRun, 'scripted'>, context: Context): void {
  const run = { ...ended, scripted: context.scriptDepth !== undefined };
  noteUse(run, context);
  context.workspace.emit('commandRan', run);
}

function prepareCommand(
  command: Command,
  words: readonly Word[],
  line: string,
  context: Context & { given: Given },
): Prepared {
  const { given } = context;
  const audit = (kind: 'command' | 'refused', detail: string): void => {
    const typed = [command.name, ...words.map((word) => word.text)].join(' ');
    const { engine, caller } = context;
    const text = detail ? `${typed} -> ${detail}` : typed;
    if (!engine || !command.privilege) return;
    // Anyone can be refused as often as they like, so the entries for refusals are rate-limited.
    if (kind === 'refused') whenKept(context, () => engine.logins.log(kind, text, caller));
    // So is a script, which can intervene without end.
    else if (context.scriptDepth) addEntry(context, 'logbook', kind, [text]);
    else whenKept(context, () => engine.logbook.add(kind, text, caller));
  };
  const check = (): void => {
    const reason = whyNot(command, context);
    if (reason === undefined) return;
    audit('refused', reason);
    throw new UserError(reason);
  };
  const guarded = ({ question, means, run }: Invocation): Prepared => ({
    line,
    question,
    async run() {
      // A manual key may have been turned while the question stood.
      check();
      given.answers.intervened ||= command.privilege !== undefined;
      if (means !== undefined) given.line += ` ${means}`;
      else if (question !== undefined && !context.scriptDepth) given.answers.confirmed.push(true);
      let outcome;
      try {
        outcome = withNotices(await withMemory(context, run), context.notices);
      } catch (error) {
        audit('refused', describeError(error));
        announce({ command, line, error }, context);
        throw error;
      }
      if (outcome.followUp) return { ...outcome, next: guarded(outcome.followUp) };
      audit('command', outcome.view === 'message' ? outcome.result.message : '');
      announce({ command, line, outcome, given }, context);
      return outcome;
    },
  });
  check();
  return guarded(command.bind(words, context));
}

/** A question was put to a caller who cannot answer it. */
export class UnconfirmedError extends UserError {
  constructor(readonly question: string) {
    super(`${question} Not done: confirm with --yes`);
  }
}

/** Runs a command for a caller who cannot be asked, and has said beforehand whether the answer is yes. */
export async function execute(line: string, context: Context, confirmed: boolean): Promise<Outcome> {
  // The answer also holds for the questions of a script that the command runs.
  const answering = confirmed ? { ...context, confirm: () => Promise.resolve(true) } : context;
  for (let step = prepare(line, answering); ;) {
    if (step.question !== undefined && !confirmed) throw new UnconfirmedError(step.question);
    const outcome = await step.run();
    if (!outcome.next) return outcome;
    step = outcome.next;
  }
}
