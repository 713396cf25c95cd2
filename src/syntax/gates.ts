import { clamp } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { type AxisScale, howToWrite, scaleIn, scaleOfAxis } from '../spectra/energy-axis.js';
import type { Axis } from '../spectra/items.js';
import type { Gate } from '../spectra/operations/slice.js';
import { axis, listOf } from './numbers.js';
import type { Value } from './params.js';
import { quantityOf, rangeOf, type Stretch } from './quantities.js';

/** A gate as it was typed, before the axis that gives meaning to its unit is known. */
export interface TypedGate extends Stretch {
  background: boolean;
}

const BACKGROUND = /^bg:/i;
const MAX_CHANNEL = 1e15;

function gateIn(typed: string): TypedGate {
  const bare = typed.replace(BACKGROUND, '');
  const one = quantityOf(bare);
  const stretch = one ? { from: one.value, to: one.value, unit: one.unit } : rangeOf(bare);
  if (!stretch || Math.max(-stretch.from, stretch.to) >= MAX_CHANNEL)
    throw new UserError(`"${typed}" is not a gate such as 640-688, 1170-1176keV or bg:700-748`);
  if (stretch.from > stretch.to) throw new UserError(`The gate ${typed} runs backwards`);
  return { ...stretch, background: bare !== typed };
}

/** Whether a word that could be a name starts as a list of gates does. A name such as `10-20cm` may, too. */
export function looksLikeGates(typed: string): boolean {
  const [first = ''] = typed.replace(BACKGROUND, '').split(',');
  return rangeOf(first) !== undefined || /^-?[\d.]+([km]?ev)?-[-\d.]*([km]?ev)?$/i.test(first);
}

export const gates = listOf('gates', gateIn);

/** `4:10-20,4:bg:30-40`, for axes beyond z. */
export const gatesByAxis: Value<[axis: number, gate: TypedGate][]> = {
  label: 'axis:gate,...',
  list: true,
  parse: (typed, context) =>
    typed.split(',').map((part) => {
      const [name = '', gate = ''] = part.split(/:(.*)/s);
      return [axis.parse(name, context), gateIn(gate)];
    }),
};

/** A value in a unit stands for the channel that holds it. */
export function inChannels(typed: readonly TypedGate[], along: Axis, name: string): Gate[] {
  let scale: AxisScale | null | undefined;
  return typed.map(({ from, to, unit, background }) => {
    if (unit === undefined && [from, to].every(Number.isInteger)) return { first: from, last: to, background };
    scale ??= scaleOfAxis(along);
    if (unit === undefined) {
      const numbers = `${background ? 'bg:' : ''}${from === to ? from : `${from}-${to}`}`;
      throw new UserError(`Channels are whole numbers: ${howToWrite(numbers, scale?.unit)}`);
    }
    const { coordinateAt } = scaleIn(unit, scale, name);
    const channelOf = (value: number): number => clamp(Math.round(coordinateAt(value)), -MAX_CHANNEL, MAX_CHANNEL) + 0;
    return { first: channelOf(from), last: channelOf(to), background };
  });
}
