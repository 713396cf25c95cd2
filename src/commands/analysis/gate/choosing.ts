// From the gates that were typed to channels of a projection.
import { type ChosenGate, gateAt, gateOver } from '../../../analysis/gates/choose-gate.js';
import type { Projection } from '../../../analysis/gates/projection.js';
import { UserError } from '../../../common/errors.js';
import { KEV } from '../../../spectra/axis-units.js';
import { scaleIn } from '../../../spectra/energy-axis.js';
import { channelsOf } from '../../../spectra/spectrum.js';
import { type GateExpression, gateListIn, type GateTerm } from '../../../syntax/gate-expressions.js';
import { inChannels } from '../../../syntax/gates.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';

export type PlainTerm = Exclude<GateTerm, { type: 'list' }>;

/** A list is a note of energies and ranges, or a window record of channels. */
export async function readGateList(context: Context, name: string): Promise<PlainTerm[]> {
  const item = await databaseOf(context).read(name, ['note', 'window1d']);
  if (item.type === 'note') return gateListIn(item.text).filter((term) => term.type !== 'list');
  if (item.type !== 'window1d') throw new UserError(`${name} is not a gate list`);
  if (item.gates.some(({ background }) => background))
    throw new UserError(`${name} has background gates, which GATE cannot use: type SLICE window=${name} instead`);
  return item.gates.map(({ first, last }) => ({ text: `${first}-${last}`, type: 'range', from: first, to: last }));
}

export async function withListsRead(context: Context, expression: GateExpression): Promise<GateExpression<PlainTerm>> {
  const lists = new Map<string, PlainTerm[]>();
  for (const term of expression.flat(2)) {
    if (term.type !== 'list') continue;
    const terms = await readGateList(context, term.name);
    if (terms.length === 0) throw new UserError(`The list ${term.name} has no gates`);
    lists.set(term.name, terms);
  }
  return expression.map((all) =>
    all.map((sum) => sum.flatMap((term) => (term.type === 'list' ? (lists.get(term.name) ?? []) : term))),
  );
}

/** `name` is that of the matrix. A bare number is in the axis's unit, which is keV, or a channel if it has no calibration. */
export function chooseGate(projection: Projection, term: PlainTerm, name: string): ChosenGate {
  const { axis, scale: own } = projection;
  const { first, last } = channelsOf(axis);
  const outside = (what: string): UserError => {
    const ends =
      own && term.unit
        ? `${Math.round(own.valueAt(first))}-${Math.round(own.valueAt(last))} ${own.unit}`
        : `over channels ${first}-${last}`;
    return new UserError(`${what} is outside ${name}, which runs ${ends}`);
  };
  if (term.type === 'range') {
    const [range] = inChannels([{ ...term, background: false }], axis, name);
    if (!range || range.last < first || range.first > last) throw outside(term.text);
    return gateOver(projection, range);
  }
  if (term.isBare && axis.calibration && own?.unit !== KEV)
    throw new UserError(
      `${name} has no usable energy calibration there: give a unit, as in ${term.text}${own?.unit ?? 'ch'}`,
    );
  const unit = term.isBare && !own ? undefined : term.unit;
  const scale = unit === undefined ? undefined : scaleIn(unit, own, name, `a channel, as in ${term.value}ch`);
  const channelAt = (value: number): number => scale?.coordinateAt(value) ?? value;
  const channel = channelAt(term.value);
  if (!(channel >= first - 0.5 && channel <= last + 0.5))
    throw outside(unit ? `${term.value} ${unit}` : `Channel ${term.value}`);
  // Lines are known by their energies in whole keV.
  const isRounded = Number.isInteger(term.value) && (unit ?? KEV) === KEV;
  return gateAt(projection, channel, isRounded ? channelAt(term.value + 0.5) - channel : 0);
}
