// How a panel script points at an entry of a widget, and how it sorts them. Both follow Tcl.
import { UserError } from '../../common/errors.js';

/** A number from 0, a word such as `end`, or a pattern. */
export type Index = number | string;

const PATTERN_PART = /\\.|\[[^\]]*\]?|./gsu;

function matchesOne(part: string, character: string): boolean {
  if (!part.startsWith('[')) return part === '?' || part.replace(/^\\/, '') === character;
  return [...part.replace(/^\[|\]$/g, '').matchAll(/(.)(?:-(.))?/gsu)].some(([, from = '', to = from]) =>
    from <= to ? from <= character && character <= to : to <= character && character <= from,
  );
}

/** Tcl's `string match`: `*`, `?`, `[a-z]` and `\x`. Only the latest star is ever retried, so no pattern is costly. */
export function stringMatch(pattern: string, text: string): boolean {
  const parts = pattern.match(PATTERN_PART) ?? [];
  const characters = Array.from(text);
  let [done, star, resume] = [0, -1, 0];
  for (let place = 0; place < characters.length;) {
    const part = parts[done];
    if (part === '*') [star, resume] = [done++, place];
    else if (part !== undefined && matchesOne(part, characters[place] ?? '')) [done, place] = [done + 1, place + 1];
    else if (star < 0) return false;
    else [done, place] = [star + 1, ++resume];
  }
  return parts.slice(done).every((part) => part === '*');
}

function asNumber(index: Index): number | undefined {
  if (typeof index === 'number') return Number.isInteger(index) ? index : undefined;
  return /^-?\d+$/.test(index) ? Number(index) : undefined;
}

/** The number for an index. `end` and the widget's own words give -1 where there is no such entry. */
export function indexAmong(names: readonly string[], index: Index, words: Record<string, number> = {}): number {
  const number = asNumber(index);
  if (number !== undefined) {
    if (number >= 0 && number < names.length) return number;
    throw new UserError(`Index ${number} is out of range: there are ${names.length}`);
  }
  const word = new Map(Object.entries({ end: names.length - 1, ...words })).get(String(index));
  const found = word ?? names.findIndex((name) => stringMatch(String(index), name));
  if (word === undefined && found < 0) throw new UserError(`Nothing matches the index "${index}"`);
  return found;
}

const byCode = (a: string, b: string): number => Number(a > b) - Number(a < b);

function numberIn(text: string, form: RegExp): number {
  if (!form.test(text) || Number.isNaN(Number(text))) throw new UserError(`"${text}" cannot be sorted as a number`);
  return Number(text);
}

const dictionaryKey = (text: string): string => text.toLowerCase().replace(/\d+/g, (run) => run.padStart(20, '0'));

const COMPARISONS: Record<string, (a: string, b: string) => number> = {
  ascii: byCode,
  nocase: (a, b) => byCode(a.toLowerCase(), b.toLowerCase()),
  dictionary: (a, b) => byCode(dictionaryKey(a), dictionaryKey(b)) || byCode(a, b),
  integer: (a, b) => numberIn(a, /^\s*[-+]?\d+\s*$/) - numberIn(b, /^\s*[-+]?\d+\s*$/),
  real: (a, b) => numberIn(a, /\S/) - numberIn(b, /\S/),
};

/** Orders as Tcl's `lsort` does, given a direction, a way to compare, or both. */
export function comparer(forms: readonly string[]): (a: string, b: string) => number {
  let [sign, compare] = [1, byCode];
  for (const form of forms) {
    const named = Object.hasOwn(COMPARISONS, form) ? COMPARISONS[form] : undefined;
    if (named) compare = named;
    else if (form === 'ascending' || form === 'increasing') sign = 1;
    else if (form === 'descending' || form === 'decreasing') sign = -1;
    else throw new UserError(`"${form}" is not an order to sort in`);
  }
  return (a, b) => sign * compare(a, b);
}
