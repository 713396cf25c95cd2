// What a command looks like. `C` is the context that it runs in, of which this folder knows nothing.
import type { Privilege } from '../access/caller.js';
import type { Word } from '../common/command-words.js';
import type { Outcome, Results } from './outcome.js';
import { type Args, type Params, readArgs, syntaxOf } from './params.js';

export const TABS = ['AUTOFILL', 'SPECTRA', 'SPY', 'LOG'] as const;
export type Tab = (typeof TABS)[number];

/** A list of commands. ADMIN is the AUTOFILL tab in its maintenance mode. */
export type Menu = Tab | 'ADMIN';
export const EVERY_MENU: readonly Menu[] = [...TABS, 'ADMIN'];

/** A key that runs its command with fixed arguments. Printable keys and arrows act only while the prompt is empty. */
export interface KeyBinding<C = never> {
  /** `l`, `+`, `C-f`, `up`, `enter`, `escape`, `pageup`, `f1`, ... */
  key: string;
  args: string;
  /** For the line of keys, such as `+ - zoom`. Of keys that belong together, only the first has one. */
  hint?: string;
  /** Its hint is on the first page of keys, however many there are. */
  common?: boolean;
  /** Offers the key only in some states, so that it can serve another command in the rest. */
  when?: (context: C) => boolean;
}

interface Traits<C> {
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
  /** Both need a console port. `intervene` is for privileged users alone, and `operate` opens it to operators too. */
  privilege?: Privilege;
  /** What the command cannot work without. With neither, `egam exec` runs it in its own process. */
  needs?: 'engine' | 'screen';
  keys?: readonly KeyBinding<C>[];
  /** The view that its keys belong to. They act only while it is in sight, and the tab's other keys then rest. */
  keysActOn?: 'figure';
  /** Why the command does not apply just now. It then leaves the menu, and its keys do nothing. */
  unavailable?: (context: C) => string | undefined;
  /** Whether it works on what is open now, with no item named. If not, it leaves the menu line, but can still be typed. */
  suits?: (context: C) => boolean;
  /** The views that it shows, other than one with its own name. `?` on any of them leads to its help page. */
  views?: readonly (keyof Results)[];
  /** Its chapter of the manual, where that does not follow from its menu. The command table sets it. */
  chapter?: 'database' | 'analysis' | 'figures';
  /** It opens data files or tapes, which the logbook records. */
  opensFiles?: boolean;
  /** Its arguments can say anything, so a bug report leaves them out. */
  privateText?: boolean;
  /** Whatever follows its name may be a password, and is kept nowhere. */
  secretText?: boolean;
  /** It is about the login and not the work, so a macro leaves it out. */
  unrecorded?: boolean;
  /** `defineTableCommand` has given it `out=x.csv`. */
  writesCsv?: boolean;
  /** It only reports on the plant, so a panel may `peek` at it every second. */
  peekable?: boolean;
}

export interface Definition<P extends Params<C>, C> extends Traits<C> {
  params: P;
  /** The question to put before running, if these arguments call for one. */
  confirm?: (args: Args<P>, context: C) => string | undefined;
  /** Loads heavy modules with import(), so that the table stays quick to load. */
  run: (args: Args<P>, context: C) => Outcome | Promise<Outcome>;
}

/** A command with its arguments read and checked. */
export interface Invocation {
  question: string | undefined;
  /** The option that a yes stands for, if the question offers a choice. */
  means?: string;
  run: () => Outcome | Promise<Outcome>;
}

/** All that help, menus and macros need to know of a command. With no `C`, it describes a command of any context. */
export interface CommandDescription<C = never> extends Traits<C> {
  /** In capitals. Its help page is `help/<name in lower case>.md`. */
  name: string;
  shortest: string;
  syntax: string;
  params: Params<C>;
}

export interface RunnableCommand<C> extends CommandDescription<C> {
  bind: (words: readonly Word[], context: C) => Invocation;
}

export function buildCommand<P extends Params<C>, C>({
  confirm,
  run,
  ...traits
}: Definition<P, C>): RunnableCommand<C> {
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
