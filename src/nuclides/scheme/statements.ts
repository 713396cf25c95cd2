// The lines that have several parts: level, gamma and parent.
import { UserError } from '../../common/errors.js';
import type { Band, Caption, Figure, GlsSettings, Level, Parent, Transition } from './model.js';
import { figureOf, halfLifeOf, isMultipolarity, isSpin, markedEnergyOf, nuclideOf } from './values.js';

/** A transition whose levels are still as they were typed, if they were. */
export interface Gamma extends Omit<Transition, 'from' | 'to'> {
  /** The band that it was written under. */
  band: number;
  from?: string;
  to?: string;
}

type Place = Pick<Level, 'line' | 'band'>;

export const MODES = new Map(
  Object.entries({ 'beta-': 'β^{−}', 'beta+': 'β^{+}', ec: 'EC', 'ec+beta+': 'EC+β^{+}', alpha: 'α', it: 'IT' }),
);

/** Removes the first word that the reader knows, and gives what it read. */
function take<T>(words: string[], read: (word: string) => T | undefined): T | undefined {
  const index = words.findIndex((word) => read(word) !== undefined);
  const [word] = index < 0 ? [] : words.splice(index, 1);
  return word === undefined ? undefined : read(word);
}

const takeIf = (words: string[], test: (word: string) => boolean): string | undefined =>
  take(words, (word) => (test(word) ? word : undefined));

const takeDoubt = (words: string[]): boolean => takeIf(words, (word) => /^(tentative|\?)$/i.test(word)) !== undefined;

/** Removes a keyword with the word after it, and gives the latter. */
function takeAfter(words: string[], keyword: string, wanted: string): string | undefined {
  const index = words.findIndex((word) => word.toLowerCase() === keyword);
  if (index < 0) return undefined;
  const [, value] = words.splice(index, 2);
  if (value === undefined) throw new UserError(`"${keyword}" needs ${wanted} after it`);
  return value;
}

/** The same for `keyword=value`, with any spaces round the sign or with no sign. */
function takeNamed(words: string[], keyword: string, wanted: string): string | undefined {
  const index = words.findIndex((word) => word.toLowerCase().split('=')[0] === keyword);
  if (index < 0) return undefined;
  let value = words.splice(index, 1).join('').slice(keyword.length);
  while (/^=?$/.test(value) && index < words.length) value += words.splice(index, 1).join('');
  if (/^=?$/.test(value)) throw new UserError(`"${keyword}" needs ${wanted} after it`);
  return value.replace(/^=/, '');
}

function takeFigure(words: string[], keyword: string, wanted: string, least = -Infinity): Figure | undefined {
  const word = takeNamed(words, keyword, wanted);
  const figure = word === undefined ? undefined : figureOf(word);
  if (word !== undefined && !(figure && figure.value >= least)) throw refusal(word, `${wanted} after "${keyword}"`);
  return figure;
}

export function readGls(list: string): GlsSettings {
  return Object.fromEntries(
    list.split(/[, ]+/).map((each) => {
      const [, name, value] = /^([a-z]\w*):(-?\d+\.?\d*(?:e[-+]?\d{1,2})?)$/i.exec(each) ?? [];
      if (name === undefined) throw refusal(each, 'a setting of gls, such as spinDx:20');
      return [name, Number(value)];
    }),
  );
}

function takeGls(words: string[]): GlsSettings | undefined {
  const list = takeNamed(words, 'gls', 'its settings');
  return list === undefined ? undefined : readGls(list);
}

function refusal(word: string | undefined, wanted: string): UserError {
  if (word === undefined) return new UserError(`Expected ${wanted}`);
  if (/^[^,]*\d,\d[^,]*$/.test(word))
    return new UserError(`"${word}" has a comma: use a decimal point, and spaces between figures`);
  return new UserError(`Expected ${wanted}, not "${word}"`);
}

export function readLevel(words: string[], place: Place): Level {
  const gls = takeGls(words);
  const fed = takeFigure(words, 'fed', 'a percentage', 0);
  const k = takeNamed(words, 'k', 'a number such as 2 or 11/2');
  if (k !== undefined && !/^\d{1,3}(\/2)?$/.test(k)) throw refusal(k, 'a number such as 2 or 11/2 after "K"');
  const halfLife = take(words, halfLifeOf);
  const doubted = takeDoubt(words);
  const marked = take(words, markedEnergyOf);
  if (!marked) throw refusal(words[0], "the level's energy in keV, such as 121.8 or x+204");
  const spin = takeIf(words, (word) => isSpin(word) && !/^\d+,\d+$/.test(word)) ?? '';
  if (words.length > 0) throw refusal(words[0], 'one spin such as 2+ or (15/2-), or one half-life such as 45 ns');
  const tentative = doubted || marked.tentative;
  return { ...place, energy: marked.energy, spin, k, halfLife, fed: fed?.text, fedError: fed?.error, tentative, gls };
}

export function readGamma([first, ...words]: string[], place: Place): Gamma {
  const marked = first === '?' ? { energy: undefined, tentative: true } : markedEnergyOf(first ?? '');
  if (!marked || marked.energy?.base || marked.energy?.kev === 0)
    throw refusal(first, "the transition's energy in keV, such as 121.8 or 121.78(3)");
  const gls = takeGls(words);
  const alpha = takeFigure(words, 'alpha', 'a conversion coefficient', 0);
  const delta = takeFigure(words, 'delta', 'a mixing ratio');
  const tentative = takeDoubt(words) || marked.tentative;
  const multipolarity = takeIf(words, isMultipolarity)?.toUpperCase();
  let from = takeAfter(words, 'from', 'a level');
  let to = takeAfter(words, 'to', 'a level');
  const arrow = words.indexOf('->');
  if (to === undefined && arrow >= 0) {
    to = takeAfter(words, '->', 'a level');
    if (arrow > 0) from ??= words.splice(arrow - 1, 1)[0];
  } else if (from === undefined && to === undefined && words.length === 3) [from, to] = words.splice(1);
  else if (from === undefined && words.length === 2 && to !== undefined) from = words.pop();
  const intensity = take(words, figureOf);
  if (words.length > 0) throw refusal(words[0], 'an intensity and then "from LEVEL to LEVEL"');
  if (!marked.energy && (from === undefined || to === undefined))
    throw new UserError('A transition of unknown energy needs "from LEVEL to LEVEL"');
  return { ...place, energy: marked.energy, intensity, alpha, delta, multipolarity, tentative, from, to, gls };
}

const numberIn = (word = ''): number => (/^-?\d{1,7}(\.\d*)?$/.test(word) ? Number(word) : NaN);

export function readPosition(words: string[]): Pick<Band, 'position' | 'gls'> {
  const gls = takeGls(words);
  const [left, width] = [numberIn(words[0]), numberIn(words[1])];
  if (words.length !== 2 || Number.isNaN(left) || !(width > 0))
    throw new UserError('Expected the left edge and the width of the band, such as "position 750 600"');
  return { position: { left, width }, gls };
}

export function readCaption(rest: string): Caption {
  const [, across, up, gls, text = ''] = /^(\S+) (\S+) (?:gls=(\S+) )?(.*)$/.exec(rest) ?? [];
  const [x, kev] = [numberIn(across), numberIn(up)];
  if (Number.isNaN(x + kev))
    throw new UserError('Expected a position, an energy and a text, such as "label 750 2000 Yrast"');
  return { x, kev, text: unquoted(text), gls: gls === undefined ? undefined : readGls(gls) };
}

/** A `#` that would start a remark is written `\#`. */
export const unquoted = (text: string): string => text.replace(/^["“](.*)["”]$/, '$1').replace(/(^| )\\#/g, '$1#');

export function readParent([name, ...words]: string[]): Parent {
  if (name === undefined) throw refusal(name, "the parent's name, such as Co-60");
  const halfLife = take(words, halfLifeOf);
  const mode = take(words, (word) => MODES.get(word.toLowerCase().replace('β', 'beta').replace('α', 'alpha'))) ?? '';
  const spin = takeIf(words, isSpin) ?? '';
  if (words.length > 0) throw refusal(words[0], 'a spin, a half-life, or one of beta-, beta+, EC, alpha and IT');
  return { nuclide: nuclideOf(name), spin, halfLife, mode };
}
