// Where a command begins in a run of characters, of which the first few may have been meant as keys.
import type { Context } from '../../src/commands/core/context.js';
import { commandsOf, namesCommand } from '../../src/commands/core/lookup.js';

export interface Run {
  characters: readonly { text: string; afterPause: boolean }[];
  /** The first that was no key, or whose key asked for text. A command cannot begin after it. */
  latest: number;
  /** Where the text on the command line begins now. Undefined if it holds none of these as they were typed. */
  present: number | undefined;
}

/** What has ended the run: Enter asks for a whole name, and Tab for the start of one. */
export type Ending = 'enter' | 'tab' | undefined;

const isLetter = (text: string): boolean => /^[a-z]$/i.test(text);

/** The longest reading wins, so `xscale` is one command and not the key x before SCALE. */
export function wordStart(run: Run, ending: Ending, context: Context): { start: number; isWhole: boolean } | undefined {
  const { characters, latest, present } = run;
  const texts = characters.map(({ text }) => text);
  for (let start = 0; start <= latest && start < texts.length; start++) {
    const [name = '', ...rest] = texts.slice(start).join('').trimStart().toUpperCase().split(' ');
    if (!isLetter(texts[start] ?? '') && start !== present) continue;
    if (ending === 'enter' || rest.length > 0) {
      // What stands on the line must not lose its start at the last moment, and so run as another command.
      const losesStart = present !== undefined && start > present && !characters[start]?.afterPause;
      if (!losesStart && namesCommand(name, context)) return { start, isWhole: true };
    } else if ((present !== undefined || ending) && commandsOf(context).some((each) => each.name.startsWith(name))) {
      return { start, isWhole: false };
    }
  }
  if (present === undefined) return undefined;
  // The word is misspelt, and all the letters that came with no pause are part of it.
  let start = present;
  while (isLetter(texts[start - 1] ?? '') && !characters[start]?.afterPause) start--;
  return { start, isWhole: false };
}
