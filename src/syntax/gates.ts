import { clamp } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { energiesOf } from '../spectra/energy-axis.js';
import type { Axis } from '../spectra/items.js';
import type { Gate } from '../spectra/operations/slice.js';
import { axis, listOf } from './numbers.js';
import type { Value } from './params.js';
import type { Stretch } from './places.js';

/** A gate as it was typed, before the axis that gives meaning to keV is known. */
export interface TypedGate extends Stretch {
  background: boolean;
}

const NUMBER = String.raw`(-?(?:\d{1,15}(?:\.\d*)?|\.\d+))`;
const GATE = new RegExp(`^(bg:)?${NUMBER}(?:(?:keV(?=.*keV))?-${NUMBER})?(keV)?$`, 'i');

function gateIn(typed: string): TypedGate {
  const [, background, from, to = from, kev] = GATE.exec(typed) ?? [];
  if (from === undefined) throw new UserError(`"${typed}" is not a gate such as 640-688, 1170-1176keV or bg:700-748`);
  if (Number(from) > Number(to)) throw new UserError(`The gate ${typed} runs backwards`);
  if (!kev && ![from, to].map(Number).every(Number.isInteger)) {
    throw new UserError(`Channels are whole numbers: for energy write ${typed}keV`);
  }
  return { from: Number(from), to: Number(to), inKev: Boolean(kev), background: Boolean(background) };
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

/** An energy stands for the channel that holds it. */
export function inChannels(typed: readonly TypedGate[], along: Axis, name: string): Gate[] {
  const energy = typed.some(({ inKev }) => inKev) ? energiesOf(along) : null;
  return typed.map(({ from, to, inKev, background }) => {
    if (!inKev) return { first: from, last: to, background };
    if (!energy) throw new UserError(`${name} has no usable energy calibration: give channels`);
    const channelOf = (kev: number): number => clamp(Math.round(energy.coordinateAt(kev)), -1e15, 1e15) + 0;
    return { first: channelOf(from), last: channelOf(to), background };
  });
}
