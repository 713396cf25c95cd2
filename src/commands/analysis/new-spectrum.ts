// What the commands that make a spectrum from others have in common.
import { UserError } from '../../common/errors.js';
import { totalling } from '../../spectra/arrays.js';
import { STANDARD_OUTPUT } from '../../spectra/database/names.js';
import { CSV_OUTPUT, type Output, outputForName } from '../../spectra/formats/list.js';
import { kindOf } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { channelsOf, dimsOf } from '../../spectra/spectrum.js';
import { inTurns, type Work } from '../../spectra/turns.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { option } from '../../syntax/params.js';
import type { Dataset } from '../../workspace/boxes/dataset.js';
import { boxFor, SHOWN_KINDS } from '../../workspace/boxes/kinds.js';
import { showDatasets } from '../../workspace/boxes/loading.js';
import { checkMemoryFor } from '../../workspace/boxes/memory.js';
import { saveForeign } from '../../workspace/database/converting.js';
import { checkNotOtherDocument, csvName, isCsvName } from '../../workspace/database/csv-names.js';
import { checkItemName, isPictureName } from '../../workspace/database/format-names.js';
import { newItemName, newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { saveItem } from '../../workspace/database/saving.js';
import type { Context } from '../core/context.js';

/** For the keys J and K, which on a matrix move the levels instead. */
export const inOneDimension = ({ workspace }: Context): boolean => workspace.boxes.current?.dimensions === 1;

/** The format of another program that a name asks for. `-` gets CSV. */
export const outputFor = (name: string | undefined): Output | undefined =>
  name === STANDARD_OUTPUT ? CSV_OUTPUT : name?.endsWith('/') ? undefined : outputForName(name ?? '');

/** The name to save a new spectrum under: as an item, or in the format that its extension names. */
export const newSpectrumName = option({
  ...newItemName(),
  parse(typed, context: Context) {
    if (isPictureName(typed)) checkItemName(typed);
    checkNotOtherDocument(typed);
    if (isCsvName(typed)) return csvName().parse(typed, context);
    const database = databaseOf(context);
    const kind = outputFor(typed) && database.kindAt(typed);
    // A file of another program may be the only copy of a measurement.
    if (kind === 'directory') throw new UserError(`${typed} is a directory: write ${typed}/ to save in it`);
    if (kind)
      throw new UserError(`${typed} is a foreign file, which is never changed: give another name, or DELETE it first`);
    if (!outputFor(typed) || database.liveName(typed) !== undefined) return newItemName().parse(typed, context);
    return newName('name').parse(typed, context);
  },
});

export interface Delivery {
  /** The name to save under. */
  out: string | undefined;
  /** What a generated name starts with. */
  after: string;
  remarks: readonly string[];
  /** What to do next, for a screen that has nothing else to say. */
  hint?: string;
  /** What was done, which is said whether or not it is saved. */
  said?: string;
  fields?: object;
  /** Puts it on the screen, if not simply in a new box. */
  show?: () => Outcome;
  /** False if `show` uses a box that is open. */
  needsBox?: boolean;
}

export function* sizeOf(item: Item): Work<object> {
  if (item.type === 'scaler') return { value: item.value };
  if (item.type !== 'spectrum') return 'x' in item ? { points: item.x.values.length } : {};
  const ranges = item.axes.map(channelsOf).map(({ first, last }) => [first, last]);
  return { dims: dimsOf(item), ranges, total: yield* totalling(item.counts) };
}

/** On a screen it opens in a box, and is saved if it has a name. With no box to hold it, it is always saved. */
export async function deliver(
  context: Context,
  made: Dataset,
  {
    out,
    after,
    remarks,
    hint = '',
    said,
    fields,
    show = () => showDatasets(context, [made]),
    needsBox = true,
  }: Delivery,
): Promise<Outcome> {
  const { item } = made;
  const shows = context.workspace.usesBoxes && SHOWN_KINDS.includes(kindOf(item));
  const facts = { title: item.title, ...(await inTurns(sizeOf(item), context)), remarks, ...fields };
  const output = outputFor(out);
  const save = (): Promise<Outcome> =>
    output && out !== undefined
      ? saveForeign(context, out, output, { source: made.name, items: [[made.name, item]], fields: facts })
      : saveItem(context, { item, name: out, after });
  if (out === STANDARD_OUTPUT) {
    for (const remark of [said ?? [], remarks].flat()) context.notices?.add(remark);
    return save();
  }
  const completed = (outcome: Outcome): Outcome => {
    const { followUp } = outcome;
    if (followUp) return { ...outcome, followUp: { ...followUp, run: async () => completed(await followUp.run()) } };
    const box = shows ? show().result : {};
    const saved = outcome.view === 'message' ? outcome.result.message : '';
    const text = [saved, said, ...remarks].filter(Boolean).join('. ');
    return message(text, { ...box, ...outcome.result, ...facts, message: text });
  };
  if (shows) {
    if (needsBox) context.workspace.boxes.checkRoomFor(1);
    checkMemoryFor(context, [made]);
    await boxFor(made).prepare?.();
  }
  if (shows && out === undefined) return completed(message(hint));
  return completed(await save());
}
