// From the words of a command to new items: one, which a box can show, or many, which are saved.
import { posix } from 'node:path';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { childOf, STANDARD_OUTPUT } from '../../../spectra/database/names.js';
import { isPattern } from '../../../spectra/database/patterns.js';
import type { Kind } from '../../../spectra/item-types.js';
import { withoutCopies } from '../../../spectra/operations/provenance.js';
import { eachInTurn, inTurns } from '../../../spectra/turns.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { optional, type Param } from '../../../syntax/params.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { loadMatching } from '../../../workspace/boxes/loading.js';
import { reshape, reshapeRecipe, type Reshaping } from '../../../workspace/boxes/reshape-recipe.js';
import { type Subject, subjectOf } from '../../../workspace/boxes/subject.js';
import { saveForeign } from '../../../workspace/database/converting.js';
import { checkNewFolders } from '../../../workspace/database/format-names.js';
import { itemPattern } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { askForName, saveItems } from '../../../workspace/database/saving.js';
import type { Context } from '../../core/context.js';
import { ON_ITEMS } from '../../database/editing.js';
import { deliver, newSpectrumName, outputFor, sizeOf } from '../new-spectrum.js';

export const source = (kinds: readonly Kind[]): Param<string | undefined, Context> =>
  optional(itemPattern('name', kinds));
export const out = newSpectrumName;

/** What is made from a pattern is always saved, and so needs names. */
export const RESHAPES = {
  ...ON_ITEMS,
  confirm: (args: { name: string | undefined; out: string | undefined }, context: Context): undefined =>
    isPattern(args.name ?? '') ? askForName(context, args.out, () => 'out=new/') : undefined,
};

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
    .replace(/[^\p{L}\d_.+\\-]+/gu, '-')
    .replace(/-$/, '');

export async function derivedFrom(
  context: Context,
  { name, dataset }: Subject,
  reshaping: Reshaping,
  suffix: string,
): Promise<{ made: Dataset; remarks: string[] }> {
  const settings = { ...reshaping, name };
  const source = { recipe: reshapeRecipe, inputs: [dataset], settings };
  const remarks: string[] = [];
  const made = await Dataset.derived(`${name}-${suffix}`, source, context, function* (items) {
    const derived = yield* reshape(at(items, 0), settings);
    remarks.push(...derived.remarks);
    return derived.item;
  });
  return { made, remarks };
}

export function make(context: Context, making: Making): Promise<Outcome> {
  const { plan, suffix } = making;
  return makeFrom(context, making, async (subject) => derivedFrom(context, subject, await plan(subject), suffix));
}

interface Made {
  made: Dataset;
  remarks: string[];
  /** Those of the remarks that are said even when it is one of many. */
  warnings?: string[];
  fields?: object;
}

/** For a pattern, `out` is a directory, or one file of a format that holds many. Each keeps its name there. */
export async function makeFrom(
  context: Context,
  { name, out: target, kinds }: Pick<Making, 'name' | 'out' | 'kinds'>,
  derive: (subject: Subject) => Promise<Made>,
): Promise<Outcome> {
  if (name === undefined || !isPattern(name)) {
    const subject = await subjectOf(context, name, kinds);
    const { made, remarks, fields } = await derive(subject);
    const named = target?.endsWith('/') ? childOf(target, fileStemOf(subject.name)) : target;
    return deliver(context, made, { out: named, after: fileStemOf(made.name), remarks, fields });
  }
  if (target === STANDARD_OUTPUT)
    throw new UserError(`${name} is a pattern, and only one spectrum can go to standard output`);
  const output = outputFor(target);
  if (target !== undefined && !output) checkNewFolders(databaseOf(context), childOf(target, ''));
  // Memory sets the only limit, as a sort can save many thousands.
  const matches = await loadMatching(context, [name], kinds);
  const { kept: datasets, remarks: leftOut } = await inTurns(withoutCopies(matches), context);
  const [savings, items]: [Parameters<typeof saveItems>[1][number][], object[]] = [[], []];
  for await (const dataset of eachInTurn(datasets, context)) {
    const subject = { name: dataset.name, dataset, box: undefined };
    const { made, remarks, warnings = [], fields } = await derive(subject);
    for (const warning of warnings) context.notices?.add(`${dataset.name}: ${warning}.`);
    const { item } = made;
    savings.push({
      item,
      name: target && childOf(output ? '' : target, fileStemOf(dataset.name)),
      after: fileStemOf(made.name),
    });
    items.push({
      source: dataset.name,
      title: item.title,
      ...(await inTurns(sizeOf(item), context)),
      remarks,
      ...fields,
    });
  }
  if (output && target !== undefined) {
    for (const remark of leftOut) context.notices?.add(remark);
    const named = savings.map(({ name: each = '', item }) => [each, item] as const);
    return saveForeign(context, target, output, { source: name, items: named, fields: { items } });
  }
  return saveItems(context, savings, [...leftOut, 'Saved'].join('. '), { items });
}
