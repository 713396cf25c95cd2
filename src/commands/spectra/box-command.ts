// The traits and parameters that the commands on boxes have in common.
import type { Definition } from '../../syntax/command.js';
import { orWord } from '../../syntax/numbers.js';
import { keyword, option, optional, type Params, wholeNumber } from '../../syntax/params.js';
import { MAX_BOXES } from '../../workspace/boxes/arrangement.js';
import { NO_BOX } from '../../workspace/boxes/changes.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';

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

/** `defineCommand`, for params that end with TARGET. */
export function defineBoxCommand<P extends Params<Context>>(definition: Definition<P, Context>): Command {
  return withAllAnywhere(defineCommand(definition));
}

/** Lets ALL stand anywhere among the words. */
export function withAllAnywhere(command: Command): Command {
  return {
    ...command,
    bind: (words, context) =>
      command.bind(
        words.map((word) => (!word.quoted && word.text.toUpperCase() === 'ALL' ? { ...word, text: 'box=ALL' } : word)),
        context,
      ),
  };
}
