// Which of a pattern's matches were made from others of them. Using both would count the same events twice.
import type { Item } from '../items.js';
import { mappingEach, type Work } from '../turns.js';

/** A generated name such as `ge1-smooth1`, and a title such as `ge1: Co-60, smoothed (3 points)`. */
const GENERATED = /^(.+?)(?:-(?:smooth|continuum|unfolded)\d+)+$/;
const OPERATION =
  /, (?:smoothed|continuum|[xyz]-scaled|interpolated|unfolded) \(|, channels \S+ set to |, channels \d+-\d+$/;

/**
 * Those of the names that it is a sum of, going by the title that COMBINE gives. A person may write `run1 - repeat`
 * too, so one name is enough only if the item is not plain counts.
 */
export function summedIn(item: Item, names: ReadonlySet<string>): string[] {
  const terms = (item.title ?? '').replace(/ \(\d+ spectra\)$/, '').split(/ [+-] | \.\.\.(?= )/);
  const known = terms.map((term) => term.replace(/^-?(?:[\d.e+-]+\*)?/, '')).filter((term) => names.has(term));
  const isDerived = item.type === 'spectrum' && item.errors !== 'counting' && item.errors !== null;
  return known.length > 1 || (terms.length > 1 && isDerived) ? known : [];
}

function sourcesOf(name: string, item: Item, names: ReadonlySet<string>): string[] {
  const { title } = item;
  const titled =
    title !== null && OPERATION.test(title) ? [/[,:] /, /[,: ]/].map((end) => title.split(end, 1).join()) : [];
  return [...(GENERATED.exec(name)?.slice(1) ?? []), ...titled, ...summedIn(item, names)];
}

/** Those that are to be used, and a remark on the others if there are any. */
export function* withoutCopies<Match extends { name: string; item: Item }>(
  matches: readonly Match[],
): Work<{ kept: Match[]; remarks: string[] }> {
  const names = new Set(matches.map(({ name }) => name));
  const origins = yield* mappingEach(matches, ({ name, item }) =>
    sourcesOf(name, item, names).find((each) => each !== name && names.has(each)),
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
