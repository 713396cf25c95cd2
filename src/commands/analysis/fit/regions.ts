// The words by which FIT, INTEGRATE and PEAKFIND are told what to work on.
import { UserError } from '../../../common/errors.js';
import { gates, type TypedGate } from '../../../syntax/gates.js';
import type { Value } from '../../../syntax/params.js';
import { itemName, meansRanges } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';

/** A word of `[name] [ranges]`, in which either may be left out. */
export const nameOrRanges: Value<string | TypedGate[], Context> = {
  ...itemName('name|ranges', ['spectrum1d']),
  parse: (typed, context) => (meansRanges(typed, context) ? gates.parse(typed.replace(/,$/, ''), context) : typed),
};

export function nameAndRanges(words: readonly (string | TypedGate[])[]): { name?: string; typed: TypedGate[] } {
  const stray = words.find((word, index) => typeof word === 'string' && index > 0);
  if (typeof stray === 'string') throw new UserError(`"${stray}" is not a range such as 640-688 or 1170-1176keV`);
  const [first] = words;
  const typed = words.flatMap((word) => (typeof word === 'string' ? [] : word));
  return typeof first === 'string' ? { name: first, typed } : { typed };
}

export const onSpectrum = ({ workspace }: Context): boolean => {
  const box = workspace.boxes.current;
  return box?.dimensions === 1 && box.current.item.type === 'spectrum';
};
