// GATE's work on a matrix of two dimensions.
import { type ChosenGate, gateAt, gateOver } from '../../../analysis/gates/choose-gate.js';
import { type StudiedMatrix, studyingMatrix } from '../../../analysis/gates/matrix.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { axisName } from '../../../spectra/contents.js';
import { asSpectrum } from '../../../spectra/edits.js';
import { asEnergies, valueText } from '../../../spectra/energy-axis.js';
import { channelsOf, contains } from '../../../spectra/spectrum.js';
import { inTurns } from '../../../spectra/turns.js';
import { type GateExpression, mapGates, spellGateExpression } from '../../../syntax/gate-expressions.js';
import type { Outcome } from '../../../syntax/outcome.js';
import type { Dataset } from '../../../workspace/boxes/dataset.js';
import type { GateStep } from '../../../workspace/boxes/gate-recipe.js';
import type { Context } from '../../core/context.js';
import { chooseGate, withListsRead } from './choosing.js';
import { describeGates, gateFields, withoutWanted } from './describing.js';
import { type GateShowing, showGate } from './showing.js';

export type GateRequest = Pick<GateShowing, 'source' | 'earlier' | 'inNewBox' | 'out' | 'predicting'> &
  Pick<GateStep, 'axis' | 'background'>;

export const studied = (context: Context, { item, name }: Dataset): Promise<StudiedMatrix> =>
  inTurns(studyingMatrix(asSpectrum(item)), context, `Projecting ${name}`);

function deliverGates(
  context: Context,
  { axis, background, ...request }: GateRequest,
  { projections, matrix }: StudiedMatrix,
  label: string,
  chosen: GateExpression<ChosenGate>,
): Promise<Outcome> {
  const [projection, gates] = [at(projections, axis), withoutWanted(chosen)];
  if (background !== 'none' && !(projection.total > 0))
    throw new UserError(
      `The counts of ${request.source.name} add up to ${Math.round(projection.total)}, so no background can be worked out from them: give background=NONE`,
    );
  const { said, remarks } = describeGates(projection, gates, background);
  if (matrix.errors === null) remarks.push(`${request.source.name} has no errors, so the gate has none`);
  const windows = [
    { axis: axisName(axis), gates: gates.flat(2).map((gate) => gateFields(projection, gate)), background_scale: null },
  ];
  const fields = { onto: [axisName(1 - axis)], windows, integral: null, background };
  const step = { label, axis, background, gates: mapGates(gates, ({ first, last }) => ({ first, last })) };
  return showGate(context, { ...request, step, said, remarks, fields });
}

export async function gateAsTyped(context: Context, request: GateRequest, typed: GateExpression): Promise<Outcome> {
  const { source, axis } = request;
  const label = spellGateExpression(mapGates(typed, ({ text }) => text));
  if (typed.length > 1) {
    const [sum, both] = ['+', '&'].map((sign) => `GATE ${label.replaceAll(',', sign)}`);
    throw new UserError(
      `A comma makes a double gate, which needs a cube. On a matrix, type ${sum ?? ''} for the sum, or ${both ?? ''} for the lines that are in both gates`,
    );
  }
  const expression = await withListsRead(context, typed);
  const matrix = await studied(context, source);
  const [projection, other] = [at(matrix.projections, axis), at(matrix.projections, 1 - axis)];
  const gates = mapGates(expression, (term) => {
    if (term.type === 'place' && term.isBare && !projection.axis.calibration && asEnergies(other.scale))
      throw new UserError(
        `Only ${axisName(1 - axis)} of ${source.name} is calibrated: give axis=${axisName(1 - axis)}, or a channel of ${axisName(axis)} as in ${term.text}ch`,
      );
    return chooseGate(projection, term, source.name);
  });
  return deliverGates(context, request, matrix, label, gates);
}

/**
 * On the line at a channel of the axis `from`. Where both axes are energies the gate goes on the axis asked for, at the
 * same energy, so that one gate leads to the next. Otherwise it can only go on `from`.
 */
export async function gateAtChannel(
  context: Context,
  request: GateRequest,
  from: number,
  channel: number,
): Promise<Outcome> {
  const matrix = await studied(context, request.source);
  const [seen, wanted] = [from, request.axis].map((index) => asEnergies(at(matrix.projections, index).scale));
  const axis = (seen && wanted) || matrix.sums.isSymmetric ? request.axis : from;
  const place = seen && wanted ? wanted.coordinateAt(seen.kevAt(channel)) : channel;
  const projection = at(matrix.projections, axis);
  if (!contains(channelsOf(projection.axis), Math.round(place)))
    throw new UserError(`The marker is outside the ${axisName(axis)} axis of ${request.source.name}`);
  const gate = gateAt(projection, place, 1);
  const [scale, centre] = [projection.scale, gate.line?.channel ?? place];
  return deliverGates(
    context,
    { ...request, axis },
    matrix,
    scale ? valueText(scale, centre) : `${Math.round(centre)}ch`,
    [[[gate]]],
  );
}

/** On channels that are already settled, as those of an earlier gate are. */
export async function gateOnChannels(
  context: Context,
  request: GateRequest,
  { label, gates }: Pick<GateStep, 'label' | 'gates'>,
): Promise<Outcome> {
  const matrix = await studied(context, request.source);
  const projection = at(matrix.projections, request.axis);
  const whole = channelsOf(projection.axis);
  if (!gates.flat(2).every(({ first, last }) => contains(whole, first) && contains(whole, last)))
    throw new UserError(`The gate would leave ${request.source.name}, which runs ${whole.first}-${whole.last}`);
  return deliverGates(
    context,
    request,
    matrix,
    label,
    mapGates(gates, (range) => gateOver(projection, range)),
  );
}
