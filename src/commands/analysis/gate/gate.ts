import { BACKGROUNDS } from '../../../analysis/gates/gate.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { kindOf } from '../../../spectra/item-types.js';
import { gateExpressionIn, mapGates } from '../../../syntax/gate-expressions.js';
import { axis, orWord } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { keyword, option, optional, required } from '../../../syntax/params.js';
import { currentBox } from '../../../workspace/boxes/changes.js';
import type { Dataset } from '../../../workspace/boxes/dataset.js';
import { spellGateChannels } from '../../../workspace/boxes/gate-recipe.js';
import { madeBy, sliceRecipe } from '../../../workspace/boxes/recipes.js';
import { subjectOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { checkUnused, ON_ITEMS } from '../../database/editing.js';
import { coincidenceWindow } from '../../schemes/coincidence-window.js';
import { schemeFile } from '../../schemes/params.js';
import { newSpectrumName } from '../new-spectrum.js';
import { cubeGateIn, cubeMeant } from './cube-in-view.js';
import { gateAsTyped, gateAtChannel, gateOnChannels } from './on-matrix.js';
import { currentGate, type GateInBox } from './showing.js';

/** A matrix, the axis that a gate is meant for, and the axis that the marker reads. */
interface Gated {
  source: Dataset;
  axis: number;
  seen: number;
}

/** The matrix of the current box, or that it shows a gate, a slice or a projection of. */
export function matrixInView(context: Context): Gated | undefined {
  const [shown, gate] = [context.workspace.boxes.current?.current, currentGate(context)];
  if (gate) return { source: gate.source, axis: gate.settings.axis, seen: 1 - gate.settings.axis };
  if (shown && kindOf(shown.item) === 'spectrum2d') return { source: shown, axis: 1, seen: 1 };
  const slice = madeBy(sliceRecipe, shown);
  if (!slice || kindOf(at(slice.inputs, 0).item) !== 'spectrum2d') return undefined;
  const seen = at(slice.settings.onto, 0);
  return { source: at(slice.inputs, 0), axis: slice.settings.gated[0] ?? seen, seen };
}

export async function matrixMeant(context: Context, name: string | undefined): Promise<Gated> {
  if (name !== undefined) return { source: (await subjectOf(context, name, ['spectrum2d'])).dataset, axis: 1, seen: 1 };
  const inView = matrixInView(context);
  if (!inView) throw new UserError('Name a matrix, or OPEN one first');
  return inView;
}

const cubeGateOf = ({ workspace }: Context): ReturnType<typeof cubeGateIn> => cubeGateIn(workspace.boxes.current);
const hasMarker = (context: Context): boolean =>
  Boolean(context.workspace.boxes.current?.view.marker && (matrixInView(context) ?? cubeGateOf(context)));
const canGoBack = (context: Context): boolean =>
  Boolean((currentGate(context)?.settings ?? cubeGateOf(context))?.earlier.length);

function goBack(context: Context, out: string | undefined): Promise<Outcome> {
  const { source, settings } = currentGate(context) ?? {};
  const step = settings?.earlier.at(-1);
  if (!source || !settings || !step) throw new UserError('The current box has no earlier gate to go back to');
  const { axis, background } = step;
  return gateOnChannels(context, { source, axis, background, earlier: settings.earlier.slice(0, -1), out }, step);
}

/** A sweep is one step of the way back. */
export function slideGate(context: Context, { source, settings }: GateInBox, by: number): Promise<Outcome> {
  const { axis, background, earlier } = settings;
  const gates = mapGates(settings.gates, ({ first, last }) => ({ first: first + by, last: last + by }));
  const isSweeping = settings.label === spellGateChannels(settings.gates);
  const request = { source, axis, background, ...(isSweeping && { earlier }) };
  return gateOnChannels(context, request, { label: spellGateChannels(gates), gates });
}

export const gate = defineCommand({
  ...ON_ITEMS,
  spelling: 'GATE',
  summary: 'Gate a matrix, to show what is in coincidence with a line',
  keys: [
    { key: 'G', args: 'MARKER', hint: 'G gate', common: true, when: hasMarker },
    { key: 'B', args: 'BACK', hint: 'B back', common: true, when: canGoBack },
  ],
  params: {
    energy: required(orWord({ label: 'energy', parse: gateExpressionIn }, 'MARKER', 'BACK')),
    name: optional(itemName('matrix', ['spectrum2d', 'spectrum1d'])),
    background: option(keyword('AUTO', 'LOCAL', 'NONE')),
    axis: option(axis),
    box: option(keyword('NEW')),
    scheme: option(orWord(schemeFile, 'NONE')),
    within: coincidenceWindow,
    out: newSpectrumName,
  },
  async run({ energy, name, out, ...options }, context) {
    if (typeof energy === 'string' && name !== undefined)
      throw new UserError(`GATE ${energy} acts on the current box, and takes no name`);
    if (energy === 'BACK') {
      checkUnused(options, 'a new gate');
      return cubeGateOf(context) ? (await import('./on-cube.js')).goBackOnCube(context, out) : goBack(context, out);
    }
    const background = BACKGROUNDS.find((each) => each === options.background?.toLowerCase()) ?? 'auto';
    const cube = await cubeMeant(context, name);
    if (cube !== undefined) {
      checkUnused({ axis: options.axis, scheme: options.scheme, within: options.within }, 'a matrix');
      const { gateCubeAsTyped, gateCubeAtMarker } = await import('./on-cube.js');
      const request = { cube, background, inNewBox: options.box === 'NEW', out };
      return energy === 'MARKER' ? gateCubeAtMarker(context, request) : gateCubeAsTyped(context, request, energy);
    }
    const { source, seen, ...meant } = await matrixMeant(context, name);
    const along = options.axis ?? meant.axis;
    if (along > 1) throw new UserError(`${source.name} has only the axes x and y`);
    const request = {
      source,
      axis: along,
      background,
      inNewBox: options.box === 'NEW',
      out,
      predicting: options,
    } as const;
    if (energy !== 'MARKER') return gateAsTyped(context, request, energy);
    const box = currentBox(context);
    const { marker } = box.view;
    if (!marker) throw new UserError('Put the marker on a peak first, with the arrows or MARKER');
    if (box.dimensions === 2) return gateAtChannel(context, request, along, along === 0 ? marker.x : marker.y);
    return gateAtChannel(context, request, seen, box.toOwn(marker.x));
  },
});
