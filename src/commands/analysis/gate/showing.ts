// Where a gate is shown: in place of the last one on the same matrix, or else in a new box.
import { isDeepStrictEqual } from 'node:util';
import { at } from '../../../common/collections.js';
import { axisName } from '../../../spectra/contents.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { gateRecipe, type GateSettings, type GateStep } from '../../../workspace/boxes/gate-recipe.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { madeBy, sliceRecipe } from '../../../workspace/boxes/recipes.js';
import { type SchemeChoice, schemeForGate } from '../../../workspace/schemes/attaching.js';
import { predictionFor } from '../../../workspace/schemes/prediction.js';
import type { Context } from '../../core/context.js';
import { deliver } from '../new-spectrum.js';

const MAX_EARLIER = 100;

export interface GateInBox {
  box: LineBox;
  dataset: Dataset;
  /** The matrix. */
  source: Dataset;
  settings: GateSettings;
}

function gatesIn(box: unknown): GateInBox[] {
  if (!(box instanceof LineBox)) return [];
  return [box.current, ...box.datasets].flatMap((dataset) => {
    const made = madeBy(gateRecipe, dataset);
    return made ? { box, dataset, source: at(made.inputs, 0), settings: made.settings } : [];
  });
}

/** The gate of the current box, if it shows one. */
export const currentGate = ({ workspace }: Context): GateInBox | undefined => gatesIn(workspace.boxes.current)[0];

/** Each box has its own snapshot of a live matrix, and a stored one is read anew once it has changed. */
export const isSameMatrix = (a: Dataset, b: Dataset): boolean =>
  a === b || ('name' in a.source && 'name' in b.source && a.source.name === b.source.name);

/** Of the boxes that show a gate on this axis of this matrix, the one that was current last. */
function gateToReplace({ workspace }: Context, source: Dataset, axis: number): GateInBox | undefined {
  return workspace.boxes.stack
    .toReversed()
    .flatMap(gatesIn)
    .find((gate) => isSameMatrix(gate.source, source) && gate.settings.axis === axis);
}

export interface GateShowing {
  source: Dataset;
  step: GateStep;
  /** Stands for the gates to go back to, which are otherwise those of the box and then its own. */
  earlier?: GateStep[];
  /** Leaves the last gate where it is, and opens another box. */
  inNewBox?: boolean;
  out?: string | undefined;
  predicting?: SchemeChoice;
  said: string;
  remarks: readonly string[];
  fields: object;
}

/** The same gate again is no step. */
function historyOf({ settings: { label, axis, background, gates, earlier } }: GateInBox, next: GateStep): GateStep[] {
  if (isDeepStrictEqual([background, gates], [next.background, next.gates])) return earlier;
  return [...earlier, { label, axis, background, gates }].slice(-MAX_EARLIER);
}

export async function showGate(
  context: Context,
  { source, step, earlier, inNewBox, out, predicting = {}, ...told }: GateShowing,
): Promise<Outcome> {
  const { boxes } = context.workspace;
  const old = inNewBox ? undefined : gateToReplace(context, source, step.axis);
  const scheme = schemeForGate(context, predicting, old?.settings.scheme);
  const settings = { ...step, scheme, name: source.name, earlier: earlier ?? (old ? historyOf(old, step) : []) };
  const made = await Dataset.derived(
    `gate ${step.label} of ${source.name}`,
    { recipe: gateRecipe, inputs: [source], settings },
    context,
  );
  const replace = ({ box, dataset }: GateInBox): void => {
    box.datasets = box.datasets.map((each) => (each === dataset ? made : each));
    box.fit = NO_FIT;
    boxes.select(boxes.numberOf(box));
  };
  const open = (): void => {
    const [box, from] = [new LineBox(made), boxes.current];
    const parent = madeBy(sliceRecipe, from?.current) ?? madeBy(gateRecipe, from?.current);
    // The first gate takes over the range that was being looked at, if that is on the same scale.
    if (
      from &&
      parent &&
      isSameMatrix(at(parent.inputs, 0), source) &&
      isDeepStrictEqual(axisIn(from.current), axisIn(made))
    )
      box.change({ region: { x: from.view.region.x, y: null } });
    boxes.add([box]);
  };
  const show = (): Outcome => changeAll(context, `GATE ${step.label}`, () => (old ? replace(old) : open()));
  const after = `${source.name.replace(/^live\//, '')}-${axisName(1 - step.axis)}`.replace(/[^\p{L}\w.\\-]+/gu, '_');
  const prediction = predictionFor(made);
  const [remarks, fields] = [
    [...told.remarks, ...(prediction?.sentences ?? [])],
    { ...told.fields, prediction: prediction?.fields ?? null },
  ];
  return deliver(context, made, { ...told, remarks, fields, out, after, show, needsBox: !old });
}

function axisIn({ item }: Dataset): unknown {
  return item.type === 'spectrum' && item.axes.map(({ first, length, calibration }) => [first, length, calibration]);
}
