// From the words of a command to new items: one, which a box can show, or many, which are saved.
import { posix } from 'node:path';
import { UserError } from '../../../common/errors.js';
import { childOf } from '../../../spectra/database/names.js';
import { isPattern } from '../../../spectra/database/patterns.js';
import type { Kind } from '../../../spectra/item-types.js';
import type { Context } from '../../context.js';
import { itemPattern, newName, saveItems } from '../../database/context.js';
import type { Outcome } from '../../outcome.js';
import { option, optional, type Param } from '../../params.js';
import { loadMatching } from '../../spectra/loading.js';
import { Dataset } from '../../spectra/model/dataset.js';
import { type Subject, subjectOf } from '../fit-subject.js';
import { deliver, sizeOf } from '../new-spectrum.js';
import { reshape, reshapeRecipe, type Reshaping } from './recipe.js';

const MOST_AT_ONCE = 1000;

export const source = (kinds: readonly Kind[]): Param<string | undefined> => optional(itemPattern('name', kinds));
export const out = option(newName());

export interface Making {
  name: string | undefined;
  out: string | undefined;
  kinds: readonly Kind[];
  /** Ends the generated name: `ge1-smooth`. */
  suffix: string;
  plan: (subject: Subject) => Reshaping | Promise<Reshaping>;
}

/** A dataset's name as part of a file's: `survey#2` gives `survey-2`. */
export const fileStemOf = (name: string): string =>
  posix
    .basename(name)
    .replace(/[^\p{L}\d_.+-]+/gu, '-')
    .replace(/-$/, '');

export function derivedFrom(
  { name, dataset }: Subject,
  reshaping: Reshaping,
  suffix: string,
): { made: Dataset; remarks: string[] } {
  const settings = { ...reshaping, name };
  const { item, remarks } = reshape(dataset.item, settings);
  const origin = { type: 'derived', recipe: reshapeRecipe, inputs: [dataset], settings } as const;
  return { made: new Dataset(`${name}-${suffix}`, item, origin), remarks };
}

/** For a pattern, `out` is a directory, in which each keeps its name. */
export async function make(context: Context, { name, out: target, kinds, suffix, plan }: Making): Promise<Outcome> {
  if (name === undefined || !isPattern(name)) {
    const subject = await subjectOf(context, name, kinds);
    const { made, remarks } = derivedFrom(subject, await plan(subject), suffix);
    const named = target?.endsWith('/') ? childOf(target, fileStemOf(subject.name)) : target;
    return deliver(context, made, { out: named, after: fileStemOf(made.name), remarks });
  }
  const datasets = await loadMatching(context, [name], kinds, (count) => {
    if (count > MOST_AT_ONCE) throw new UserError(`${name} matches over ${MOST_AT_ONCE} items`);
  });
  const [savings, items]: [Parameters<typeof saveItems>[1][number][], object[]] = [[], []];
  for (const dataset of datasets) {
    await new Promise(setImmediate);
    if (context.signal.aborted) throw new UserError('Stopped, and nothing was changed');
    const subject = { name: dataset.name, dataset, box: undefined };
    const { made, remarks } = derivedFrom(subject, await plan(subject), suffix);
    const { item } = made;
    savings.push({ item, name: target && childOf(target, fileStemOf(dataset.name)), after: fileStemOf(made.name) });
    items.push({ source: dataset.name, title: item.title, ...sizeOf(item), remarks });
  }
  return saveItems(context, savings, 'Saved', { items });
}
