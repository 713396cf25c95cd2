import { retyped, type Word } from '../../common/command-words.js';
import { type Definition, EVERY_MENU } from '../../syntax/command.js';
import type { Params } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';

/** Commands about scripts work on every tab, and are typed in full. */
export const ANYWHERE = { menus: EVERY_MENU, unlisted: true } as const;

const YES = '--yes';

/** `defineCommand` for one that ends in another command, whose words it gets with their quotes. */
export function definePassingOn<P extends Params<Context>>(definition: Definition<P, Context>): Command {
  const command = defineCommand(definition);
  const kept = (word: Word, index: number): Word => (index === 0 ? word : { text: retyped(word), quoted: true });
  return { ...command, bind: (words, context) => command.bind(words.map(kept), context) };
}

/** Takes `--yes` off the front of some words. */
export function takeYes(words: readonly string[]): { yes: boolean; words: string[] } {
  const yes = words[0]?.toLowerCase() === YES;
  return { yes, words: words.slice(yes ? 1 : 0) };
}
