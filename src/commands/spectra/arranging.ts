// The box manager: choosing, closing and placing boxes.
import { clamp, wrapIndex } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { numberIn, orWord } from '../../syntax/numbers.js';
import { message } from '../../syntax/outcome.js';
import { keyword, option, optional, required, type Value } from '../../syntax/params.js';
import { MAX_BOXES, SHARES, WHOLE_AREA } from '../../workspace/boxes/arrangement.js';
import type { Box, Place } from '../../workspace/boxes/box.js';
import { changeAll, eachTarget, isGlobal, showBoxes, type Target } from '../../workspace/boxes/changes.js';
import { factsOf } from '../../workspace/boxes/facts.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { boxNumber, defineBoxCommand, ON_A_BOX, TARGET } from './box-command.js';

const STEP_PERCENT = 10;
const MIN_FRACTION = 0.1;

const several = ({ workspace }: Context): boolean => workspace.boxes.all.length > 1;

export const box = defineCommand({
  ...ON_A_BOX,
  spelling: 'BOx',
  summary: 'Go back to the boxes, or make another one current',
  keys: [
    ...Array.from({ length: 9 }, (_, index) => ({
      key: `${index + 1}`,
      args: `${index + 1}`,
      hint: index === 0 ? '1-9 ( ) box' : undefined,
      when: (context: Context) => several(context) && index < context.workspace.boxes.all.length,
    })),
    { key: ')', args: 'NEXT' },
    { key: '(', args: 'PREVIOUS' },
  ],
  params: { which: optional(orWord(boxNumber, 'NEXT', 'PREVIOUS', 'LIST')) },
  run({ which }, context) {
    const { boxes } = context.workspace;
    if (which === 'LIST') {
      const names = boxes.all.map(({ name }, index) => `${index + 1} ${name}`);
      return message(names.join(', '), { box: boxes.currentNumber, all: boxes.all.map(factsOf) });
    }
    if (typeof which === 'number') boxes.select(which);
    else if (which) boxes.select(wrapIndex(boxes.currentNumber - 1, which === 'NEXT' ? 1 : -1, boxes.all.length) + 1);
    return showBoxes(context);
  },
});

export const close = defineCommand({
  ...ON_A_BOX,
  spelling: 'CLOse',
  summary: 'Take away the current box, another one, or all',
  params: { which: optional(orWord(boxNumber, 'ALL')) },
  run({ which }, context) {
    const { boxes } = context.workspace;
    const closed = which === 'ALL' ? boxes.all : [boxes.numbered(which ?? boxes.currentNumber)];
    return changeAll(context, `Closed ${closed.map(({ name }) => name).join(', ')}`, () => boxes.close(closed));
  },
});

export const maximise = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'MAXIMISE',
  summary: 'Give the current box the whole display, or bring the others back',
  keys: [{ key: '!', args: '', hint: '! max', when: several }],
  params: { state: optional(keyword('ON', 'OFF')), box: option(boxNumber) },
  run: ({ state, box: number }, context) =>
    changeAll(context, 'MAXIMISE', () => {
      const { boxes } = context.workspace;
      if (number !== undefined) boxes.select(number);
      boxes.change({ maximised: state ? state === 'ON' : !boxes.settings.maximised });
    }),
});

export const arrange = defineCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'ARRANGE',
  summary: 'Lay the boxes out afresh, as tiles or overlapping',
  params: { policy: required(keyword('TILE', 'STACK')), across: option({ ...boxNumber, label: `1-${MAX_BOXES}` }) },
  run: ({ policy, across = null }, context) =>
    changeAll(context, `ARRANGE ${policy}`, () => {
      const { boxes } = context.workspace;
      boxes.change({ policy: policy === 'TILE' ? 'tile' : 'stack', across, area: WHOLE_AREA, maximised: false });
      for (const each of boxes.all) [each.place, each.share] = [null, { width: 1, height: 1 }];
    }),
});

/** A word for a step, or per cent of the display across and down. */
function offset(...words: [less: string, more: string, up: string, down: string]): Value<Point> {
  return {
    label: [...words, 'x,y'].join('|'),
    list: true,
    complete: () => words,
    parse(typed) {
      const index = words.indexOf(typed.toUpperCase());
      const step = (index % 2 === 0 ? -STEP_PERCENT : STEP_PERCENT) / 100;
      if (index >= 0) return index < 2 ? { x: step, y: 0 } : { x: 0, y: step };
      const [x, y, ...more] = typed.split(',');
      if (x === undefined || y === undefined || more.length > 0) {
        throw new UserError(`"${typed}" is not ${words.join(', ')} or two percentages such as 20,-10`);
      }
      return { x: numberIn(x) / 100, y: numberIn(y) / 100 };
    },
  };
}

const moved = (place: Place, { x, y }: Point): Place => ({
  ...place,
  left: clamp(place.left + x, 0, 1 - place.width),
  top: clamp(place.top + y, 0, 1 - place.height),
});

function resized(place: Place, { x, y }: Point): Place {
  const [width, height] = [clamp(place.width + x, MIN_FRACTION, 1), clamp(place.height + y, MIN_FRACTION, 1)];
  return moved({ ...place, width, height }, { x: 0, y: 0 });
}

/** ALL changes the area that the boxes share. A tile has no place of its own, so it has its own way to change. */
function replace(
  context: Context,
  target: Target,
  change: (place: Place) => Place,
  changeTile: (box: Box) => void,
): void {
  const { boxes } = context.workspace;
  if (isGlobal(target)) {
    boxes.change({ area: change(boxes.settings.area) });
    return;
  }
  eachTarget(context, target, (each) => {
    if (boxes.settings.policy === 'tile') changeTile(each);
    else each.place = change(boxes.placeOf(each));
  });
}

export const move = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'MOVE',
  summary: 'Move a box, or all of them together',
  params: { by: optional(offset('LEFT', 'RIGHT', 'UP', 'DOWN')), ...TARGET, to: option(boxNumber) },
  run: ({ by, to, ...target }, context) =>
    changeAll(context, 'MOVE', () => {
      const { boxes } = context.workspace;
      if (to !== undefined && !by && !isGlobal(target))
        return eachTarget(context, target, (each) => boxes.renumber(each, to));
      if (!by || to !== undefined)
        throw new UserError('Give a direction to move in, or give one box a new number with to=');
      const along = (each: Box): number => clamp(boxes.numberOf(each) + Math.sign(by.x || by.y), 1, boxes.all.length);
      replace(
        context,
        target,
        (place) => moved(place, by),
        (each) => boxes.renumber(each, along(each)),
      );
    }),
});

export const resize = defineBoxCommand({
  ...ON_A_BOX,
  unlisted: true,
  spelling: 'RESIZE',
  summary: 'Make a box, or all of them together, larger or smaller',
  params: { by: required(offset('NARROWER', 'WIDER', 'SHORTER', 'TALLER')), ...TARGET },
  run: ({ by, ...target }, context) =>
    changeAll(context, 'RESIZE', () => {
      // Between two equal tiles, this moves their sash by about the fraction that was asked for.
      const grown = (share: number, fraction: number): number => clamp(share * Math.exp(4 * fraction), ...SHARES);
      replace(
        context,
        target,
        (place) => resized(place, by),
        (each) => (each.share = { width: grown(each.share.width, by.x), height: grown(each.share.height, by.y) }),
      );
    }),
});
