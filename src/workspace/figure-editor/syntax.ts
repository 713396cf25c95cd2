// The two kinds of line that a figure's file holds, which are also commands: FIGURE NEW and DRAW.
import type { Word } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { type Kind, KINDS, type Page, type Settings } from '../../figures/figure/figure.js';
import { isSchemeName } from '../../spectra/extensions.js';
import {
  anyOf,
  type Args,
  keyword,
  missing,
  MistakeError,
  option,
  type Param,
  type Params,
  readArgs,
  required,
  rest,
  syntaxOf,
  type Value,
} from '../../syntax/params.js';
import { SHOWN_KINDS } from '../boxes/kinds.js';
import { itemName, namesBeside } from '../database/names.js';
import type { LoginContext } from '../workspace.js';
import { objectName, PAGE_SETTINGS, SETTINGS, SETTINGS_OF, type Table } from './settings.js';

export const VERSION = 1;

/** Null is a setting given with no value, which takes it back to its default. */
export type Given<T> = { [Name in keyof T]?: T[Name] | null };

export function optionsFor<T>(table: Table<T>, names: readonly (keyof T & string)[]): Params<LoginContext> {
  const clearable = (value: Value<unknown, LoginContext>): Param<unknown, LoginContext> =>
    option({
      ...value,
      parse: (typed, context) =>
        typed === '' || (value === SETTINGS.style && typed === 'default') ? null : value.parse(typed, context),
    });
  return Object.fromEntries(names.map((name) => [name, clearable(table[name])]));
}

/** Only those that were given, with undefined for the ones that were cleared. */
export function givenOf<T>(args: Given<T>): Partial<T> {
  const entries = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([name, value]) => [name, value ?? undefined])) as Partial<T>;
}

export const PAGE_OPTIONS = {
  width: option(PAGE_SETTINGS.width),
  height: option(PAGE_SETTINGS.height),
  font: option(PAGE_SETTINGS.font),
  colour: option(PAGE_SETTINGS.colour),
} satisfies Record<keyof Page, unknown>;

export const NEW_PARAMS = {
  version: option({
    label: String(VERSION),
    parse(typed) {
      if (typed === String(VERSION)) return VERSION;
      throw new UserError(`This egam knows version ${VERSION} of figures, and not "${typed}"`);
    },
  }),
  ...PAGE_OPTIONS,
};

/** A word that opens with # begins a comment. */
export function withoutComment(words: readonly Word[]): readonly Word[] {
  const start = words.findIndex(({ text, quoted }) => !quoted && text.startsWith('#'));
  return start < 0 ? words : words.slice(0, start);
}

export function readWords<P extends Params<LoginContext>>(
  lead: string,
  params: P,
  words: readonly Word[],
  context: LoginContext,
): Args<P> {
  return readArgs(params, words, context, [lead, ...syntaxOf(params)].join(' '));
}

export interface Drawn {
  kind: Kind;
  name: string | undefined;
  /** Of its data, as they were typed. */
  names: readonly string[];
  settings: Settings;
}

const schemeName: Value<string, LoginContext> = {
  label: 'file',
  parse: (typed) => (isSchemeName(typed) ? typed : `${typed}.scheme`),
  complete: (typed, context) => namesBeside(typed, context, ({ name }) => isSchemeName(name)),
};

export const kind = { ...keyword(...KINDS), label: 'kind' };

function leadingParams(of: Kind): Params<LoginContext> {
  if (of === 'PANEL') return { names: rest(itemName('data', SHOWN_KINDS)) };
  if (of === 'INSET') return { names: anyOf(itemName('data', SHOWN_KINDS)) };
  if (of === 'SCHEME') return { names: required(schemeName) };
  return of === 'TEXT' ? { text: required(SETTINGS.text) } : {};
}

/** The words after DRAW. */
export function readDrawn(all: readonly Word[], context: LoginContext): Drawn {
  const words = withoutComment(all);
  const { of } = readArgs({ of: required(kind) }, words.slice(0, 1), context, `DRAW ${KINDS.join('|')} ...`);
  if (of === 'TEXT' && words.length === 1) {
    const text = 'Type the text, in double quotes if it has spaces: "^{152}Eu, E_{\\gamma}"';
    throw new MistakeError(
      'Missing text',
      'DRAW TEXT text',
      missing(SETTINGS.text, context, false, { text, suggestion: '' }),
    );
  }
  const options = optionsFor(
    SETTINGS,
    SETTINGS_OF[of].filter((name) => name !== 'text'),
  );
  const params = { ...leadingParams(of), name: option(objectName), ...options };
  const args = readWords(`DRAW ${of}`, params, words.slice(1), context);
  const { name, names = [], ...settings } = args as { name?: string; names?: string | string[] };
  return { kind: of, name, names: [names].flat(), settings: givenOf<Settings>(settings) };
}
