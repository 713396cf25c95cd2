import { wrapIndex } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { defineCommand } from '../command.js';
import { optional, type Value } from '../params.js';
import { ON_A_BOX, showBoxes } from './current.js';

function boxNumberOr<const Word extends string>(...words: Word[]): Value<number | Word> {
  return {
    label: ['number', ...words].join('|'),
    complete: () => words,
    parse(typed) {
      const choice = /^\d+$/.test(typed) ? Number(typed) : words.find((word) => word === typed.toUpperCase());
      if (choice === undefined) throw new UserError(`"${typed}" is not ${listed(['a box number', ...words], 'or')}`);
      return choice;
    },
  };
}

export const box = defineCommand({
  ...ON_A_BOX,
  spelling: 'BOx',
  summary: 'Go back to the boxes, or make another one current',
  keys: [
    { key: 'up', args: 'PREVIOUS', hint: 'up/down box' },
    { key: 'down', args: 'NEXT' },
  ],
  params: { which: optional(boxNumberOr('NEXT', 'PREVIOUS')) },
  run({ which }, context) {
    const { boxes } = context.workspace;
    if (typeof which === 'number') boxes.select(which);
    else if (which) boxes.select(wrapIndex(boxes.currentNumber - 1, which === 'NEXT' ? 1 : -1, boxes.all.length) + 1);
    return showBoxes(context);
  },
});

export const close = defineCommand({
  ...ON_A_BOX,
  spelling: 'CLOse',
  summary: 'Take away the current box, another one, or all',
  params: { which: optional(boxNumberOr('ALL')) },
  run({ which }, context) {
    const { boxes } = context.workspace;
    if (which === 'ALL') boxes.closeAll();
    else boxes.close(which ?? boxes.currentNumber);
    return showBoxes(context);
  },
});
