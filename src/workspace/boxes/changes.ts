// How boxes are changed: which of them, as one step for UNDO, and brought into view.
import { UserError } from '../../common/errors.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../database/open.js';
import { unsavedLists } from '../fits/lists.js';
import type { LoginContext } from '../workspace.js';
import type { Box } from './box.js';
import { factsOf, summaryOf } from './facts.js';
import { keepFresh } from './refreshing.js';

export const NO_BOX = 'No box is open: OPEN a file first';

export interface Target {
  all?: 'ALL' | undefined;
  box?: number | 'ALL' | undefined;
  /** The change is one move of a window edit, which UNDO takes back whole. */
  partOfEdit?: boolean;
}

export const isGlobal = ({ all, box }: Target): boolean => all === 'ALL' || box === 'ALL';

export function currentBox({ workspace }: LoginContext): Box {
  if (!workspace.boxes.current) throw new UserError(NO_BOX);
  return workspace.boxes.current;
}

export function targetsOf(context: LoginContext, target: Target): readonly Box[] {
  const { boxes } = context.workspace;
  if (isGlobal(target)) return boxes.all;
  return [typeof target.box === 'number' ? boxes.numbered(target.box) : currentBox(context)];
}

/** Brings the boxes into view. They speak for themselves on a screen, so the fields are for scripts. */
export function showBoxes(context: LoginContext, remark = ''): Outcome {
  const { workspace } = context;
  workspace.goHome('SPECTRA');
  keepFresh(context);
  const { current, currentNumber, all } = workspace.boxes;
  if (!current) return message(remark, { boxes: 0 });
  const fields = { boxes: all.length, box: currentNumber, ...factsOf(current) };
  return message(remark || workspace.hasScreen ? remark : summaryOf(currentNumber, current), fields);
}

/** Makes any change to the boxes, whole or not at all, as one step for UNDO. The work may return a remark. */
export function changeAll(context: LoginContext, label: string, work: () => unknown, partOfEdit = false): Outcome {
  const { boxes, database } = context.workspace;
  const [before, unsaved] = [boxes.history.capture(), unsavedLists(boxes)];
  let remark;
  try {
    remark = work();
  } catch (error) {
    boxes.history.restore(before);
    throw error;
  }
  boxes.history.record(before, label, database.memory.steps, partOfEdit);
  // The fits of a slice or a sum go with it, by whichever command it leaves the screen.
  const open = boxes.datasets.map(({ fits }) => fits);
  for (const { list, label: name } of unsaved) {
    if (list.name === null && !open.includes(list))
      context.notices?.add(`The fits of ${name} were not saved, and were removed with it. UNDO brings them back.`);
  }
  return showBoxes(context, typeof remark === 'string' ? remark : '');
}

/** `changeAll`, for a command whose change to a file has made its step for UNDO already. */
export function changeWithLastStep(context: LoginContext, work: () => void): void {
  const { history } = context.workspace.boxes;
  const before = history.capture();
  work();
  history.record(before, '', { add: (_, undo) => databaseOf(context).alsoOnUndo(undo) });
  showBoxes(context);
}

/** Under ALL, a box that cannot be changed is passed over with a remark, unless none can be. */
export function eachTarget(
  context: LoginContext,
  target: Target,
  change: (box: Box) => void,
  suits: (box: Box) => boolean = () => true,
): string {
  const { boxes } = context.workspace;
  if (typeof target.box === 'number') boxes.select(target.box);
  const chosen = targetsOf(context, target).filter(suits);
  if (chosen.length === 0) throw new UserError(`That does not apply to ${isGlobal(target) ? 'any' : 'this'} box`);
  const refusals = chosen.flatMap((box) => {
    const before = boxes.history.capture();
    try {
      change(box);
      return [];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      boxes.history.restore(before);
      return [{ number: boxes.numberOf(box), error }];
    }
  });
  const [first] = refusals;
  if (first && refusals.length === chosen.length) throw first.error;
  return first ? `Not in box ${refusals.map(({ number }) => number).join(', ')}: ${first.error.message}` : '';
}

export function changeBoxes(
  context: LoginContext,
  target: Target,
  label: string,
  change: (box: Box) => void,
  suits?: (box: Box) => boolean,
): Outcome {
  return changeAll(context, label, () => eachTarget(context, target, change, suits), target.partOfEdit);
}
