// Whether GATE is meant for a cube, and what a box that shows a double gate remembers of it.
import type { ChosenGate } from '../../../analysis/gates/choose-gate.js';
import type { Background } from '../../../analysis/gates/gate.js';
import { orUndefined, UserError } from '../../../common/errors.js';
import { CUBE_COMMENT, CUBE_EXTENSION } from '../../../sort/cube/layout.js';
import { fileFor } from '../../../spectra/database/names.js';
import { withoutExtension } from '../../../spectra/item-types.js';
import type { GateExpression } from '../../../syntax/gate-expressions.js';
import type { Dataset } from '../../../workspace/boxes/dataset.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';

export interface CubeStep {
  label: string;
  gates: GateExpression<ChosenGate>;
  background: Background;
}

interface CubeGate {
  /** The database's full name for the projection, without its extension. */
  cube: string;
  step: CubeStep;
  /** The gates that this one has replaced, oldest first. */
  earlier: CubeStep[];
}

/** A double gate reads all of a cube's events, so it does not follow its source as a gate on a matrix does. */
export const cubeGates = new WeakMap<Dataset, CubeGate>();

export function cubeGateIn(box: unknown): (CubeGate & { box: LineBox; dataset: Dataset }) | undefined {
  if (!(box instanceof LineBox)) return undefined;
  return box.datasets.flatMap((dataset) => {
    const gate = cubeGates.get(dataset);
    return gate ? { ...gate, box, dataset } : [];
  })[0];
}

/** The cube that is named, or whose projection or double gate is in the current box. */
export async function cubeMeant(context: Context, typed: string | undefined): Promise<string | undefined> {
  const [database, box] = [databaseOf(context), context.workspace.boxes.current];
  if (typed === undefined) {
    const shown = box?.current;
    const isProjection = shown && 'name' in shown.source && shown.item.comments.includes(CUBE_COMMENT);
    return (
      cubeGateIn(box)?.cube ??
      (isProjection && 'name' in shown.source ? withoutExtension(shown.source.name) : undefined)
    );
  }
  const stem = typed.endsWith(CUBE_EXTENSION) ? typed.slice(0, -CUBE_EXTENSION.length) : typed;
  const isMatrix = orUndefined(() => database.kindAt(fileFor(stem, 'spectrum2d'))) === 'spectrum2d';
  const file = orUndefined(() => fileFor(stem, 'spectrum1d'));
  if (file !== undefined && !isMatrix && orUndefined(() => database.kindAt(file)) === 'spectrum1d') {
    const { comments } = await database.read(file, ['spectrum1d']);
    if (comments.includes(CUBE_COMMENT)) return withoutExtension(database.fullName(file));
  }
  if (stem === typed) return undefined;
  throw new UserError(`${typed} needs the cube's projection beside it, as SORT saved it: ${file ?? stem}`);
}
