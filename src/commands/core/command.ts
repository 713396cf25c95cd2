import type { Context } from './context.js';
import { isHelp } from '../../help/results.js';
import type { Outcome } from '../../syntax/outcome.js';
import { type Args, type Params, readArgs, syntaxOf } from '../../syntax/params.js';

export const TABS = ['AUTOFILL', 'SPECTRA', 'SPY', 'LOG'] as const;
export type Tab = (typeof TABS)[number];

/** A list of commands. ADMIN is the AUTOFILL tab in its maintenance mode. */
export type Menu = Tab | 'ADMIN';
export const EVERY_MENU: readonly Menu[] = [...TABS, 'ADMIN'];

/** A key that runs its command with fixed arguments. Printable keys and arrows act only while the prompt is empty. */
export interface KeyBinding {
  /** `l`, `+`, `C-f`, `up`, `enter`, `escape`, `pageup`, `f1`, ... */
  key: string;
  args: string;
  /** For the line of keys, such as `+ - zoom`. Of keys that belong together, only the first has one. */
  hint?: string;
  /** Its hint is on the first page of keys, however many there are. */
  common?: boolean;
  /** Offers the key only in some states, so that it can serve another command in the rest. */
  when?: (context: Context) => boolean;
}

interface Traits {
  /** The capitals are the shortest form: `FIll`. */
  spelling: string;
  menus: readonly Menu[];
  summary: string;
  /** The page of a command that a script has defined, and so has none in `help/`. */
  help?: string;
  /** Left off the menu line, where a key does the job better. Such a command is typed in full. */
  unlisted?: boolean;
  /** Its argument is free text, which takes time to write and may hold a lone double quote. */
  prose?: boolean;
  /** `intervene` needs a privileged user on a console port. */
  privilege?: 'intervene';
  /** What the command cannot work without. With neither, `egam exec` runs it in its own process. */
  needs?: 'engine' | 'screen';
  keys?: readonly KeyBinding[];
  /** The view that its keys belong to. They act only while it is in sight, and the tab's other keys then rest. */
  keysActOn?: 'figure';
  /** Why the command does not apply just now. It then leaves the menu, and its keys do nothing. */
  unavailable?: (context: Context) => string | undefined;
}

interface Definition<P extends Params> extends Traits {
  params: P;
  /** The question to put before running, if these arguments call for one. */
  confirm?: (args: Args<P>, context: Context) => string | undefined;
  /** Loads heavy modules with import(), so that the table stays quick to load. */
  run: (args: Args<P>, context: Context) => Outcome | Promise<Outcome>;
}

/** A command with its arguments read and checked. */
export interface Invocation {
  question: string | undefined;
  run: () => Outcome | Promise<Outcome>;
}

export interface Command extends Traits {
  /** In capitals. Its help page is `help/<name in lower case>.md`. */
  name: string;
  shortest: string;
  syntax: string;
  params: Params;
  bind: (words: readonly Word[], context: Context) => Invocation;
}

export interface Word {
  text: string;
  /** A word that opens with a quote is never read as `name=value`. */
  quoted: boolean;
}

/** The keys of a command that act just now. A tab's own keys rest while the manual hides what they would act on. */
export function offeredKeys({ keys = [], menus, keysActOn }: Command, context: Context): KeyBinding[] {
  const { shown, tab } = context.workspace;
  const report = shown.get(tab);
  const isHidden = isHelp(report) || (report?.view === 'figure') !== (keysActOn === 'figure');
  if (isHidden && menus.length < EVERY_MENU.length) return [];
  return keys.filter(({ when }) => when?.(context) ?? true);
}

export function defineCommand<P extends Params>({ confirm, run, ...traits }: Definition<P>): Command {
  const name = traits.spelling.toUpperCase();
  const syntax = [name, ...syntaxOf(traits.params)].join(' ');
  return {
    ...traits,
    name,
    shortest: traits.spelling.replace(/[a-z]+$/, ''),
    syntax,
    bind(words, context) {
      const args = readArgs(traits.params, words, context, syntax);
      return { question: confirm?.(args, context), run: () => run(args, context) };
    },
  };
}
