// Which of a pattern's matches were made from others of them. Using both would count the same events twice.
import type { Described } from '../items.js';
import { mappingEach, type Work } from '../turns.js';

/** A generated name such as `ge1-smooth1`, and a title such as `ge1: Co-60, smoothed (3 points)`. */
const GENERATED = /^(.+?)(?:-(?:smooth|continuum|scaled|times|changed|part|even)\d*)+$/;
const OPERATION = /, (?:smoothed|continuum|[xyz]-scaled|interpolated) \(|, channels \d/;

function termsIn(title: string | null): string[] {
  const terms = (title ?? '').replace(/ \(\d+ spectra\)$/, '').split(/ [+-] | \.\.\.(?= )/);
  const isFormula = terms.length > 1 && terms.every((term) => !/[,:] /.test(term));
  return isFormula ? terms.map((term) => term.replace(/^-?(?:[\d.e+-]+\*)?/, '')) : [];
}

/** Whether its title is one that COMBINE gives. */
export const isSum = ({ title }: Described): boolean => termsIn(title).length > 0;

function sourcesOf(name: string, title: string | null): string[] {
  const titled =
    title !== null && OPERATION.test(title) ? [/[,:] /, /[,: ]/].map((end) => title.split(end, 1).join()) : [];
  return [...(GENERATED.exec(name)?.slice(1) ?? []), ...titled, ...termsIn(title)];
}

/** Those that are to be used, and a remark on the others if there are any. */
export function* withoutCopies<Match extends { name: string; item: Described }>(
  matches: readonly Match[],
): Work<{ kept: Match[]; remarks: string[] }> {
  const names = new Set(matches.map(({ name }) => name));
  const origins = yield* mappingEach(matches, ({ name, item }) =>
    sourcesOf(name, item.title).find((each) => each !== name && names.has(each)),
  );
  const kept = matches.filter((_, index) => origins[index] === undefined);
  const first = origins.findIndex((origin) => origin !== undefined);
  if (first < 0 || kept.length === 0) return { kept: [...matches], remarks: [] };
  const more = matches.length - kept.length - 1;
  const others = more > 0 ? `, and so ${more > 1 ? 'are' : 'is'} ${more} more` : '';
  return {
    kept,
    remarks: [`${matches[first]?.name ?? ''} was made from ${origins[first] ?? ''}, so it is left out${others}`],
  };
}
