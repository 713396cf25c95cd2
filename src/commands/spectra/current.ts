import { UserError } from '../../common/errors.js';
import type { Context } from '../context.js';
import { message, type Outcome } from '../outcome.js';
import type { Box } from './box.js';

const NO_BOX = 'No box is open: OPEN a file first';

/** The traits of every command that needs a box to act on. */
export const ON_A_BOX = {
  menus: ['SPECTRA'],
  needs: 'screen',
  unavailable: ({ workspace }: Context) => (workspace.boxes.current ? undefined : NO_BOX),
} as const;

/** Brings the boxes into view. They speak for themselves, so the fields are for scripts only. */
export function showBoxes({ workspace }: Context): Outcome {
  workspace.goHome('SPECTRA');
  const { current, currentNumber, all } = workspace.boxes;
  if (!current) return message('', { boxes: 0 });
  const { name, shown, scale, reading } = current;
  const marker = reading && { channel: reading.channel, energy: reading.energyKev, counts: reading.counts };
  return message('', { boxes: all.length, box: currentNumber, name, range: [shown.first, shown.last], scale, marker });
}

export function changeCurrentBox(context: Context, change: (box: Box) => void): Outcome {
  const box = context.workspace.boxes.current;
  if (!box) throw new UserError(NO_BOX);
  change(box);
  return showBoxes(context);
}
