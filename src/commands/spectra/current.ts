// What the commands on boxes have in common: which boxes they act on, UNDO, and their result.
import { UserError } from '../../common/errors.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { orWord } from '../../syntax/numbers.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, type Params, wholeNumber } from '../../syntax/params.js';
import type { Box } from '../../workspace/boxes/box.js';
import { MAX_BOXES } from '../../workspace/boxes/boxes.js';
import { dataAxesOf } from '../../workspace/boxes/navigation.js';
import { type AxisName, channelsWithin } from '../../workspace/boxes/region.js';
import { keepFresh } from '../../workspace/boxes/refreshing.js';

const NO_BOX = 'No box is open: OPEN a file first';

/** The traits of every command that needs a box to act on. */
export const ON_A_BOX = {
  menus: ['SPECTRA'],
  unavailable: ({ workspace }: Context) => (workspace.boxes.current ? undefined : NO_BOX),
} as const;

export const boxNumber = wholeNumber('number', 1, MAX_BOXES);

/** The last params of a command that acts on the current box, another one, or all. */
export const TARGET = {
  all: optional(keyword('ALL')),
  box: option({ ...orWord(boxNumber, 'ALL'), label: 'n' }),
};

export interface Target {
  all?: 'ALL' | undefined;
  box?: number | 'ALL' | undefined;
  /** The change is one move of a window edit, which UNDO takes back whole. */
  partOfEdit?: boolean;
}

export const isGlobal = ({ all, box }: Target): boolean => all === 'ALL' || box === 'ALL';

/** `defineCommand`, for params that end with TARGET. ALL may then stand anywhere among the words. */
export function defineBoxCommand<P extends Params>(definition: Parameters<typeof defineCommand<P>>[0]): Command {
  const command = defineCommand(definition);
  return {
    ...command,
    bind: (words, context) =>
      command.bind(
        words.map((word) => (!word.quoted && word.text.toUpperCase() === 'ALL' ? { ...word, text: 'box=ALL' } : word)),
        context,
      ),
  };
}

export function currentBox({ workspace }: Context): Box {
  if (!workspace.boxes.current) throw new UserError(NO_BOX);
  return workspace.boxes.current;
}

export function targetsOf(context: Context, target: Target): readonly Box[] {
  const { boxes } = context.workspace;
  if (isGlobal(target)) return boxes.all;
  return [typeof target.box === 'number' ? boxes.numbered(target.box) : currentBox(context)];
}

/** Brings the boxes into view. They speak for themselves on a screen, so the fields are for scripts. */
export function showBoxes(context: Context, remark = ''): Outcome {
  const { workspace } = context;
  workspace.goHome('SPECTRA');
  keepFresh(context);
  const { current, currentNumber, all } = workspace.boxes;
  if (!current) return message(remark, { boxes: 0 });
  const fields = { boxes: all.length, box: currentNumber, ...factsOf(current) };
  return message(remark || workspace.hasScreen ? remark : summaryOf(currentNumber, current), fields);
}

function rangeOf(box: Box, axis: AxisName): [number, number] {
  const { low, high } = box.shown(axis);
  if (box.ruler(axis).measures !== 'channels') return [low, high];
  const own = axis === 'x' ? { low: box.toOwn(low), high: box.toOwn(high) } : { low, high };
  const { first, last } = channelsWithin(own);
  return [first, last];
}

export function factsOf(box: Box): object {
  const { scales, marker, markers } = box.view;
  return {
    name: box.name,
    range: rangeOf(box, 'x'),
    y_range: rangeOf(box, 'y'),
    scale: scales[box.dimensions === 1 ? 'y' : 'z'],
    scales,
    marker: marker && box.readingAt(marker),
    markers: markers.map((each) => ({ type: each.type, label: each.label, ...box.readingAt(each) })),
    ...box.fields?.(),
  };
}

function summaryOf(number: number, box: Box): string {
  const ranges = dataAxesOf(box).map((axis) => rangeOf(box, axis).join(' to '));
  const { marker } = box.view;
  const { x, ...others } = (marker ? box.readingAt(marker) : {}) as Record<string, unknown>;
  // In a spectrum, x only repeats the channel.
  const reading = Object.entries(typeof others.channel === 'number' ? others : { x, ...others }).flatMap(
    ([name, value]) => (typeof value === 'number' ? [`, ${name} ${Number(value.toPrecision(10))}`] : []),
  );
  return `Box ${number}: ${box.name}, ${ranges.join(' by ')}${reading.join('')}`;
}

/** Makes any change to the boxes, whole or not at all, as one step for UNDO. The work may return a remark. */
export function changeAll(context: Context, label: string, work: () => unknown, partOfEdit = false): Outcome {
  const { boxes, database } = context.workspace;
  const before = boxes.history.capture();
  let remark;
  try {
    remark = work();
  } catch (error) {
    boxes.history.restore(before);
    throw error;
  }
  boxes.history.record(before, label, database.memory.steps, partOfEdit);
  return showBoxes(context, typeof remark === 'string' ? remark : '');
}

/** Under ALL, a box that cannot be changed is passed over with a remark, unless none can be. */
export function eachTarget(
  context: Context,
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
  context: Context,
  target: Target,
  label: string,
  change: (box: Box) => void,
  suits?: (box: Box) => boolean,
): Outcome {
  return changeAll(context, label, () => eachTarget(context, target, change, suits), target.partOfEdit);
}
