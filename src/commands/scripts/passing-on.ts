import { type Command, defineCommand, EVERY_MENU, type Word } from '../core/command.js';
import { quoteWord } from '../../syntax/line.js';
import type { Params } from '../../syntax/params.js';

/** Commands about scripts work on every tab, and are typed in full. */
export const ANYWHERE = { menus: EVERY_MENU, unlisted: true } as const;

const YES = '--yes';

/** A word as it must be typed to be read the same again. */
export function retyped({ text, quoted }: Word): string {
  const [option = ''] = quoted ? [] : (/^[a-z_]+=/i.exec(text) ?? []);
  const value = text.slice(option.length);
  return option + (option && value === '' ? value : quoteWord(value));
}

/** `defineCommand` for one that ends in another command, whose words it gets with their quotes. */
export function definePassingOn<P extends Params>(definition: Parameters<typeof defineCommand<P>>[0]): Command {
  const command = defineCommand(definition);
  const kept = (word: Word, index: number): Word => (index === 0 ? word : { text: retyped(word), quoted: true });
  return { ...command, bind: (words, context) => command.bind(words.map(kept), context) };
}

/** Takes `--yes` off the front of some words. */
export function takeYes(words: readonly string[]): { yes: boolean; words: string[] } {
  const yes = words[0]?.toLowerCase() === YES;
  return { yes, words: words.slice(yes ? 1 : 0) };
}
