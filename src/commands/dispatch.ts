import { describeError, UserError } from '../common/errors.js';
import type { Invocation } from './command.js';
import type { Context } from './context.js';
import { splitWords } from './line.js';
import type { Outcome } from './outcome.js';
import { findCommand, whyNot } from './table.js';

export interface Prepared {
  /** To be answered with yes before `run`. */
  question: string | undefined;
  run: () => Promise<Outcome & { next?: Prepared }>;
}

/** Reads and checks a command line. Throws a UserError if it cannot run. */
export function prepare(line: string, context: Context): Prepared {
  const [first, ...words] = splitWords(line);
  if (!first) throw new UserError('The command is empty');
  const command = findCommand(first.text, context);
  const audit = (kind: 'command' | 'refused', detail: string): void => {
    const typed = [command.name, ...words.map((word) => word.text)].join(' ');
    const { engine, caller } = context;
    const text = detail ? `${typed} -> ${detail}` : typed;
    if (!engine || !command.privilege) return;
    // Anyone can be refused as often as they like, so refusals are rationed.
    if (kind === 'refused') engine.doorkeeper.log(kind, text, caller);
    else engine.logbook.add(kind, text, caller);
  };
  const check = (): void => {
    const reason = whyNot(command, context);
    if (reason === undefined) return;
    audit('refused', reason);
    throw new UserError(reason);
  };
  const guarded = ({ question, run }: Invocation): Prepared => ({
    question,
    async run() {
      // A manual key may have been turned while the question stood.
      check();
      try {
        const outcome = await run();
        if (outcome.followUp) return { ...outcome, next: guarded(outcome.followUp) };
        audit('command', outcome.view === 'message' ? outcome.result.message : '');
        return outcome;
      } catch (error) {
        audit('refused', describeError(error));
        throw error;
      }
    },
  });
  check();
  return guarded(command.bind(words, context));
}

/** Runs a command for a caller who cannot be asked, and has said beforehand whether the answer is yes. */
export async function execute(line: string, context: Context, confirmed: boolean): Promise<Outcome> {
  for (let step = prepare(line, context); ;) {
    if (step.question !== undefined && !confirmed) throw new UserError(`${step.question} Not done: confirm with --yes`);
    const outcome = await step.run();
    if (!outcome.next) return outcome;
    step = outcome.next;
  }
}
