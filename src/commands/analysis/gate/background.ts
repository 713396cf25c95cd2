import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { axisName } from '../../../spectra/contents.js';
import { asSpectrum, axisOf } from '../../../spectra/edits.js';
import type { Axis } from '../../../spectra/items.js';
import { totalOf } from '../../../spectra/spectrum.js';
import { gates } from '../../../syntax/gates.js';
import { axis, listOf, numberFrom, numberIn, orWord } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { option, optional } from '../../../syntax/params.js';
import { quantityIn } from '../../../syntax/quantities.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { matrixContinuumRecipe } from '../../../workspace/boxes/continuum-recipe.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { madeBy, sliceRecipe } from '../../../workspace/boxes/recipes.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { checkUnused, ON_ITEMS } from '../../database/editing.js';
import { deliver, newSpectrumName } from '../new-spectrum.js';
import { storeOnAxes } from './carrying.js';
import { editedContinuum } from './continuum-edits.js';
import { matrixMeant } from './gate.js';
import { studied } from './on-matrix.js';
import { isSameMatrix } from './showing.js';

const points = listOf('place:counts,...', (typed) => {
  const [place = '', counts, ...more] = typed.split(':');
  if (counts === undefined || more.length > 0) throw new UserError(`"${typed}" is not a point such as 100keV:52000`);
  return [quantityIn(place), numberIn(counts)] as const;
});

/** Draws the continuum over the projection. Both follow the matrix, so a box that has them already is used again. */
async function showContinuum(
  context: Context,
  source: Dataset,
  along: number,
  out: string | undefined,
): Promise<Outcome> {
  const { boxes } = context.workspace;
  const { name } = source;
  const { continuum, continuumFrom, total } = at((await studied(context, source)).projections, along);
  const made = await Dataset.derived(
    'continuum',
    { recipe: matrixContinuumRecipe, inputs: [source], settings: { name, axis: along } },
    context,
  );
  const settings = { name, onto: [along], gated: [], offsets: [], ranges: [] };
  const projection = await Dataset.derived(
    `${axisName(along)} of ${name}`,
    { recipe: sliceRecipe, inputs: [source], settings },
    context,
  );
  const old = boxes.all.find(({ datasets }) =>
    datasets.some((each) => {
      const shown = madeBy(matrixContinuumRecipe, each);
      return shown?.settings.axis === along && isSameMatrix(at(shown.inputs, 0), source);
    }),
  );
  const show = (): Outcome =>
    changeAll(context, 'BACKGROUND', () => {
      const box = new LineBox(projection);
      box.overlap(made);
      box.own = { ...box.own, styles: ['HISTOGRAM', 'POLYLINE'] };
      if (old) {
        box.view = old.view;
        boxes.replace(old, box);
      } else boxes.add([box]);
      boxes.select(boxes.numberOf(box));
    });
  const share = total > 0 ? totalOf(continuum) / total : 0;
  const said = `The ${continuumFrom} continuum has ${(100 * share).toFixed(1)}% of the counts of ${name}`;
  const fields = { from: continuumFrom, share };
  return deliver(context, made, { out, after: 'continuum', said, remarks: [], fields, show, needsBox: !old });
}

export const background = defineCommand({
  ...ON_ITEMS,
  spelling: 'BACKGROUND',
  summary: 'Show or change the continuum that gates use for their background',
  params: {
    name: optional(itemName('matrix', ['spectrum2d'])),
    by: option(numberFrom('factor', 0, 100)),
    over: option(gates),
    points: option(points),
    continuum: option(orWord(itemName('spectrum', ['spectrum1d']), 'AUTO')),
    axis: option(axis),
    out: newSpectrumName,
  },
  async run({ name, continuum, axis: only, out, ...edit }, context) {
    const { source, seen } = await matrixMeant(context, name);
    if (only !== undefined) axisOf(asSpectrum(source.item), only);
    if (edit.by === undefined) checkUnused({ over: edit.over }, 'by=');
    if (continuum === undefined && edit.by === undefined && !edit.points)
      return showContinuum(context, source, only ?? seen, out);
    if (out !== undefined)
      throw new UserError(
        'out= saves the continuum as it is: change it with one BACKGROUND command, then save it with another',
      );
    if (continuum === 'AUTO' && (edit.by !== undefined || edit.points))
      throw new UserError('Give continuum=AUTO by itself');
    const { projections, sums } = await studied(context, source);
    const own =
      continuum === undefined || continuum === 'AUTO' ? undefined : (await spectrumOf(context, continuum)).spectrum;
    if ((own ?? edit.points) && only === undefined && !sums.isSymmetric)
      throw new UserError(`${source.name} is not symmetric, so each axis has its own continuum: give axis=x or axis=y`);
    const edits = (only === undefined || sums.isSymmetric ? [0, 1] : [only]).map((index): [number, Partial<Axis>] => [
      index,
      {
        continuum:
          continuum === 'AUTO' ? undefined : editedContinuum(at(projections, index), { ...edit, own }, source.name),
      },
    ]);
    const done =
      continuum === 'AUTO'
        ? `The continuum of ${source.name} is automatic again`
        : `Stored the continuum of ${source.name}`;
    return storeOnAxes(context, source, new Map(edits), done);
  },
});
