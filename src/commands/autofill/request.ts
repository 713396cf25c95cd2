// What the commands that intervene in the fill cycle have in common.
import type { Action, Reply } from '../../autofill/cycle/requests.js';
import { type Detector, presentDetectors } from '../../autofill/cycle/state.js';
import { describePositions, type Selection } from '../../autofill/positions.js';
import { groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import type { Context } from '../core/context.js';

export const INTERVENES = {
  needs: 'engine',
  privilege: 'intervene',
  unavailable: ({ engine }: Context) =>
    engine?.autofill.state.manual
      ? 'A manual key is turned: egam cannot work the valves until it is turned back'
      : undefined,
} as const;

export const ON_THE_MENU = { ...INTERVENES, menus: ['AUTOFILL'] } as const;

/** For the work of a shift. Any other intervention is closed to operators. */
export const FOR_OPERATORS = { ...ON_THE_MENU, privilege: 'operate' } as const;

export const ADMINISTERS = { ...INTERVENES, menus: ['ADMIN'] } as const;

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

export function detectorsAt(context: Context, chosen: readonly number[]): Detector[] {
  return presentDetectors(engineOf(context).autofill.state).filter(({ config }) => chosen.includes(config.position));
}

/** Acknowledges a command, with a word of warning if it is not yet safe on disk. */
export function done(context: Context, sentences: readonly string[], fields?: object): Outcome {
  const unsaved = engineOf(context).store.trouble === undefined ? [] : ['Not saved yet (S_ALONE)'];
  return message(`${[...sentences, ...unsaved].join('. ')}.`, fields);
}

/**
 * Asks the controller to act on some positions. It fails when nothing could be done; otherwise the outcome says
 * what was done and what was left. `remarks` is asked afterwards, when the state shows the effect.
 */
export async function request(
  context: Context,
  positions: number[],
  action: Action,
  effect: string,
  remarks: (positions: number[]) => string[] = () => [],
): Promise<Outcome> {
  const reply = await engineOf(context).autofill.request({ to: 'detectors', positions, action });
  const left = refusals(reply).join('; ');
  if (reply.done.length === 0) throw new UserError(`Not done. ${left}`);
  const sentences = [
    `${describePositions(reply.done)}: ${effect}`,
    ...remarks(reply.done),
    ...(left ? [`Left ${left}`] : []),
  ];
  return done(context, sentences, { positions: reply.done, refused: reply.refused });
}

/** `12,14: <text>`, or nothing when none of the detectors passes the test. */
export function remark(detectors: readonly Detector[], test: (detector: Detector) => boolean, text: string): string[] {
  const found = detectors.filter(test).map(({ config }) => config.position);
  return found.length > 0 ? [`${describePositions(found)}: ${text}`] : [];
}
