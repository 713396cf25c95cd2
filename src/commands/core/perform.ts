// Commands given by a script, a macro or a timer.
import { UserError } from '../../common/errors.js';
import { onBehalf } from '../../scripting/context.js';
import { takeAnswers } from '../../scripting/kept-answers.js';
import type { Outcome } from '../../syntax/outcome.js';
import type { Command } from './command.js';
import type { Context } from './context.js';
import { prepare, UnconfirmedError } from './dispatch.js';
import { findCommand } from './lookup.js';

const MAX_DEPTH = 16;

/** A question goes to the person at the screen, unless the script has its answer or nobody is there. */
async function settle(question: string | undefined, context: Context, yes: boolean): Promise<void> {
  if (question === undefined || yes) return;
  if (!context.confirm) throw new UnconfirmedError(question);
  if (!(await context.confirm(question))) throw new UserError(`${question} Not done`);
}

export async function perform(kept: string, outer: Context, yes = false): Promise<Outcome> {
  const { line, yes: wasConfirmed, buttons = outer.buttons } = takeAnswers(kept);
  const context = { ...outer, buttons, ...(wasConfirmed && { confirm: () => Promise.resolve(true) }) };
  if (context.signal.aborted) throw new UserError('Stopped');
  if ((context.scriptDepth ?? 0) > MAX_DEPTH) throw new UserError(`Scripts are nested more than ${MAX_DEPTH} deep`);
  for (let step = prepare(line, context); ;) {
    await settle(step.question, context, yes);
    const outcome = await step.run();
    if (!outcome.next) {
      context.workspace.emit('changed');
      return outcome;
    }
    step = outcome.next;
  }
}

/** Sees an outcome through any questions that follow it. */
export async function answered(outcome: Outcome, context: Context, yes = false): Promise<Outcome> {
  if (!outcome.followUp) return outcome;
  await settle(outcome.followUp.question, context, yes);
  return answered(await outcome.followUp.run(), context, yes);
}

/** Checks a line that is to run later, and spells its command in full. */
export function checkForLater(typed: string, context: Context): { command: Command; line: string; question?: string } {
  const { line, question } = prepare(typed, onBehalf(context, false));
  return { command: findCommand(line.replace(/\s.*/s, ''), context), line, question };
}
