// What the commands that intervene in the fill cycle have in common.
import type { Action, Reply } from '../../autofill/cycle/requests.js';
import { describePositions, type Selection } from '../../autofill/positions.js';
import { groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { type Context, engineOf } from '../context.js';
import { message, type Outcome } from '../outcome.js';

export const INTERVENES = {
  needs: 'engine',
  privilege: 'intervene',
  unavailable: ({ engine }: Context) =>
    engine?.autofill.state.manual
      ? 'A manual key is turned: the valves are not ours until it is turned back'
      : undefined,
} as const;

/** The question for a command on several positions: `Fill 5 detectors (11-15) now?` */
export function askIfMultiple({ positions, multiple }: Selection, verb: string, tail = ''): string | undefined {
  const which = `${counted(positions.length, 'detector')} (${describePositions(positions)})`;
  return multiple ? `${[verb, which, tail].join(' ').trim()}?` : undefined;
}

function refusals({ refused }: Reply): string[] {
  return [...groupBy(refused, ({ reason }) => reason)].map(
    ([reason, group]) => `${describePositions(group.map(({ position }) => position))}: ${reason}`,
  );
}

/** A word of warning when an acknowledgement cannot promise that the command is safe on disk. */
export function unsavedNote(context: Context): string[] {
  return engineOf(context).keeper.trouble === undefined ? [] : ['Not saved yet (S_ALONE)'];
}

/**
 * Asks the controller to act on some positions. It fails when nothing could be done; otherwise the outcome says
 * what was done and what was left. `remarks` is asked afterwards, when the state shows the effect.
 */
export async function request(
  context: Context,
  positions: number[],
  action: Action,
  done: string,
  remarks: (positions: number[]) => string[] = () => [],
): Promise<Outcome> {
  const reply = await engineOf(context).autofill.request({ to: 'detectors', positions, action });
  const left = refusals(reply).join('; ');
  if (reply.done.length === 0) throw new UserError(`Not done. ${left}`);
  const sentences = [
    `${describePositions(reply.done)}: ${done}`,
    ...remarks(reply.done),
    ...(left ? [`Left ${left}`] : []),
  ];
  return message(`${[...sentences, ...unsavedNote(context)].join('. ')}.`, {
    positions: reply.done,
    refused: reply.refused,
  });
}
