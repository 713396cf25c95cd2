import { at, sortedDistinct } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { mappingEach, ordering, type Work } from '../turns.js';

/** Takes the places in a name that a match has reached, in rising order, to those that it can reach next. */
type Step = (name: string, places: readonly number[]) => number[];

const MAX_PATTERN_LENGTH = 255;
const RANGE = /^\{(\d{1,15})\.\.(\d{1,15})\}/;

export function isPattern(name: string): boolean {
  return /[*?{]/.test(name);
}

/**
 * A test for one part of a path: `*`, `?`, `{15..23}`, `{01..12}` and `{a,b}`.
 * Nothing is expanded and nothing backtracks, so no pattern is costly.
 */
export function matcherFor(pattern: string): (name: string) => boolean {
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw new UserError(`A pattern can have at most ${MAX_PATTERN_LENGTH} characters`);
  let rest = pattern;

  function sequence(inBraces: boolean): Step {
    const steps: Step[] = [];
    while (rest !== '' && !(inBraces && /^[,}]/.test(rest))) steps.push(single());
    return (name, places) =>
      steps.reduce((reached, step) => (reached.length === 0 ? reached : step(name, reached)), [...places]);
  }

  function single(): Step {
    const [range, from, to] = RANGE.exec(rest) ?? [];
    const [character = ''] = rest;
    rest = rest.slice((range ?? character).length);
    if (from !== undefined && to !== undefined) return numberBetween(from, to);
    if (character === '{') return choice();
    if (character === '*')
      return (name, [first = 0]) => Array.from({ length: name.length - first + 1 }, (_, n) => first + n);
    if (character === '?') return anyCharacter;
    return (name, places) =>
      places.filter((place) => name.startsWith(character, place)).map((place) => place + character.length);
  }

  function choice(): Step {
    const choices: Step[] = [];
    for (let mark = ','; mark === ','; rest = rest.slice(1)) {
      choices.push(sequence(true));
      mark = rest.charAt(0);
      if (mark === '') throw new UserError(`A brace in ${pattern} is not closed before the next / or the end`);
    }
    return (name, places) => sortedDistinct(choices.flatMap((step) => step(name, places)));
  }

  const whole = sequence(false);
  return (name) => whole(name, [0]).includes(name.length);
}

const anyCharacter: Step = (name, places) =>
  places
    .filter((place) => place < name.length)
    .map((place) => place + ((name.codePointAt(place) ?? 0) > 0xffff ? 2 : 1));

function numberBetween(from: string, to: string): Step {
  const [low, high] = [Math.min(Number(from), Number(to)), Math.max(Number(from), Number(to))];
  const longest = Math.max(from.length, to.length);
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? longest : 1;
  const endsFrom = (name: string, start: number): number[] => {
    const digits = /^\d*/.exec(name.slice(start, start + longest))?.[0] ?? '';
    return Array.from({ length: digits.length }, (_, index) => digits.slice(0, index + 1))
      .filter(
        (text) => Number(text) >= low && Number(text) <= high && text === String(Number(text)).padStart(width, '0'),
      )
      .map((text) => start + text.length);
  };
  return (name, places) => sortedDistinct(places.flatMap((start) => endsFrom(name, start)));
}

/** Sorts so that `ge9` comes before `ge10`, whatever the case, and a directory before what it holds. */
export function* inNaturalOrder<T extends { name: string }>(named: readonly T[]): Work<T[]> {
  const keyOf = (name: string): string =>
    name
      .toLowerCase()
      .replace(/\d+/g, (digits) => digits.padStart(20, '0'))
      .replace(/[/.]/g, (mark) => (mark === '/' ? '\x01' : '\x02'));
  const keys = yield* mappingEach(named, ({ name }) => `${keyOf(name)}\0${name}`);
  return Array.from(yield* ordering(keys), (index) => at(named, index));
}
