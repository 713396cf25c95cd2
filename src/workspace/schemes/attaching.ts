// Which scheme predicts a gate, and how the gates follow a change to it.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Dataset } from '../boxes/dataset.js';
import { type AttachedScheme, gateRecipe, type GateSettings } from '../boxes/gate-recipe.js';
import { fromAnywhere } from '../boxes/loading.js';
import { madeBy } from '../boxes/recipes.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { loadScheme, type SchemeFile } from './file.js';
import { SchemeBox } from './scheme-box.js';
import { fileNameOf } from './showing.js';

export interface SchemeChoice {
  /** A file, or NONE. */
  scheme?: string | undefined;
  within?: number | undefined;
}

/** The one that is named, or that was named for the gate before, or else the only one that is open. The file is read afresh. */
export function schemeForGate(
  context: LoginContext,
  { scheme, within }: SchemeChoice,
  before: GateSettings['scheme'],
): GateSettings['scheme'] {
  const open = new Set(
    context.workspace.boxes.all.filter((box) => box instanceof SchemeBox).map((box) => fileNameOf(context, box)),
  );
  const named = scheme ?? (before === null ? 'NONE' : before?.isNamed ? fromAnywhere(context, before.name) : undefined);
  const name = named ?? (open.size === 1 ? at([...open], 0) : undefined);
  if (name === undefined || name === 'NONE') {
    if (within !== undefined) throw new UserError('within= is for a prediction: give scheme= too');
    return name === undefined ? undefined : null;
  }
  const attached: AttachedScheme = {
    ...{ name: databaseOf(context).fullName(name), text: loadScheme(context, name).text },
    ...{ withinS: within ?? before?.withinS ?? null, isNamed: named !== undefined },
  };
  // The same object keeps what has been worked out from it.
  return before && (['name', 'text', 'withinS', 'isNamed'] as const).every((key) => before[key] === attached[key])
    ? before
    : attached;
}

export function gatesPredictedBy(context: LoginContext, name: string): Dataset[] {
  const database = databaseOf(context);
  return context.workspace.boxes.datasets.filter((dataset) => {
    const scheme = madeBy(gateRecipe, dataset)?.settings.scheme;
    return scheme && database.resolve(fromAnywhere(context, scheme.name)) === database.resolve(name);
  });
}

export function predictFrom(context: LoginContext, gate: Dataset, { name, text }: SchemeFile): void {
  const settings = gate.settings as GateSettings;
  gate.settings = { ...settings, scheme: { ...settings.scheme, name: databaseOf(context).fullName(name), text } };
}
