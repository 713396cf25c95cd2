// Stores what a matrix carries for its gates.
import { UserError } from '../../../common/errors.js';
import { asSpectrum } from '../../../spectra/edits.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import type { Axis, Item } from '../../../spectra/items.js';
import { message, type Outcome } from '../../../syntax/outcome.js';
import type { Dataset } from '../../../workspace/boxes/dataset.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { changeItems } from '../../../workspace/database/saving.js';
import type { Context } from '../../core/context.js';
import { after, fromHere, updateBoxes } from '../calibration/storing.js';

/** `edits` are by axis, and `done` says what they come to. The boxes that show the matrix or its gates follow at once. */
export async function storeOnAxes(
  context: Context,
  { source, item, name: label }: Dataset,
  edits: ReadonlyMap<number, Partial<Axis>>,
  done: string,
): Promise<Outcome> {
  if (!('name' in source))
    throw new UserError(`${label} is only in a box: make it again with out=name, so that it can be changed`);
  const name = databaseOf(context).findChangeable(fromHere(context, source.name), SPECTRUM_KINDS);
  const change = (old: Item): Item => {
    const spectrum = asSpectrum(old);
    return { ...spectrum, axes: spectrum.axes.map((axis, index) => ({ ...axis, ...edits.get(index) })) };
  };
  const outcome = await changeItems(context, {
    done,
    fields: { names: [name] },
    work: (database) => database.update(name, change),
  });
  return after(outcome, (names, said) => {
    for (const [axis, edit] of edits) updateBoxes(context, [{ name, spectrum: asSpectrum(item), axis, edit }]);
    return message(said, { names });
  });
}
