// Looking at an efficiency curve, and reading values off it.
import { UserError } from '../../../common/errors.js';
import { KEV } from '../../../spectra/axis-units.js';
import { asSpectrum, axisOf } from '../../../spectra/edits.js';
import { EFFICIENCY_PARTS } from '../../../spectra/efficiency-graphs.js';
import { efficiencyAt, isFarOutside, rangeOf } from '../../../spectra/efficiency.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import type { Efficiency } from '../../../spectra/items.js';
import { axis } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { option, optional, required } from '../../../syntax/params.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { efficiencyRecipe } from '../../../workspace/boxes/efficiency-recipe.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { type Subject, subjectOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { destination, inFormat, pictureFormat, send } from '../../figures/destination.js';
import { fileStemOf } from '../reshape/making.js';
import { places } from './peak-to-total.js';
import { report } from './report.js';

const OF_A_SPECTRUM = { name: optional(itemName('name', SPECTRUM_KINDS)), axis: option(axis) };

async function curveIn(
  context: Context,
  name: string | undefined,
  index: number,
): Promise<Subject & { efficiency: Efficiency }> {
  const subject = await subjectOf(context, name, SPECTRUM_KINDS);
  const { efficiency } = axisOf(asSpectrum(subject.dataset.item), index);
  if (efficiency) return { ...subject, efficiency };
  throw new UserError(`${subject.name} has no efficiency: fit one with EFFICIENCY`);
}

async function inABox(context: Context, { name, dataset }: Subject, index: number): Promise<Outcome> {
  const graphs = await Promise.all(
    EFFICIENCY_PARTS.map((part) =>
      Dataset.derived(
        `${name}-${part === 'curve' ? 'efficiency' : part}`,
        { recipe: efficiencyRecipe, inputs: [dataset], settings: { name, axis: index, part } },
        context,
      ),
    ),
  );
  const [curve, ...others] = graphs as [Dataset, ...Dataset[]];
  const box = new LineBox(curve);
  for (const points of others.filter(({ item }) => item.type === 'graph' && item.x.values.length > 0))
    box.overlap(points);
  box.own = { ...box.own, active: 0, styles: box.datasets.map((each) => (each === curve ? 'POLYLINE' : 'POLYMARKER')) };
  box.change({ scales: { ...box.view.scales, x: 'log', y: 'log' } });
  return changeAll(context, `Opened ${curve.name}`, () => context.workspace.boxes.add([box]));
}

export const effplot = defineCommand({
  ...ON_ITEMS,
  spelling: 'EFFPLOT',
  summary: 'Show the efficiency curve with its points, in a box or on paper',
  params: { ...OF_A_SPECTRUM, out: option(destination), format: pictureFormat },
  async run({ name, axis: index = 0, out, format }, context) {
    const subject = await curveIn(context, name, index);
    if (context.workspace.usesBoxes && !out && !format) return inABox(context, subject, index);
    const { efficiencyPicture } = await import('../../../figures/efficiency-picture.js');
    const to = inFormat(out, format, () => `${fileStemOf(subject.name)}-efficiency`);
    return send(efficiencyPicture(subject.efficiency, subject.name), to, context, { saysWhere: !out });
  },
});

export const effat = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'EFFAT',
  summary: 'Read the efficiency at some energies',
  views: ['efficiencyValues'],
  params: { energies: required({ ...places, label: 'keV,...' }), ...OF_A_SPECTRUM },
  async run({ energies, name, axis: index = 0 }, context) {
    const { efficiency, ...subject } = await curveIn(context, name, index);
    const { against } = efficiency;
    if (energies.some(({ unit }) => unit && (against === 'channel' || unit !== KEV)))
      throw new UserError(
        `The efficiency of ${subject.name} is against ${against === 'energy' ? 'energy, so give keV' : 'channels, so give channels'}`,
      );
    const [low = 0, high = Infinity] = rangeOf(efficiency) ?? [];
    const values = energies.map(({ from: x }) => ({
      x,
      efficiency: isFarOutside(efficiency, x) ? null : efficiencyAt(efficiency, x),
      extrapolated: x < low || x > high,
    }));
    return report(context, 'efficiencyValues', { name: subject.name, against, values });
  },
});
