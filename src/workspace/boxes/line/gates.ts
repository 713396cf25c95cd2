// Editing a window of one dimension. Places here are channels.
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { Window1d } from '../../../spectra/items.js';
import type { WindowEdit } from '../box.js';

export type Gate = Window1d['gates'][number];

export interface Gating {
  gates: readonly Gate[];
  /** The gate that follows the marker. It stretches from `anchor`, or without one slides as a whole from `from`. */
  held: { gate: number; anchor: number | null; from: number; /** It has not been ended yet. */ fresh?: boolean } | null;
}

const MAX_GATES = 1000;

const between = (a: number, b: number, background: boolean): Gate => ({
  first: Math.min(a, b),
  last: Math.max(a, b),
  background,
});
const toEdge = ({ first, last }: Gate, channel: number): number =>
  Math.min(Math.abs(channel - first), Math.abs(channel - last));
const toBody = ({ first, last }: Gate, channel: number): number => Math.max(0, first - channel, channel - last);

export function nearestGate(gates: readonly Gate[], channel: number, distance = toBody): number {
  if (gates.length === 0) throw new UserError('There is no gate here: press [ to begin one, and ] to end it');
  const distances = gates.map((gate) => distance(gate, channel));
  return distances.lastIndexOf(Math.min(...distances));
}

/** The held gate goes after the marker. A gate that slides stays within `limits`. */
export function followed({ gates, held }: Gating, channel: number, limits: Omit<Gate, 'background'>): Gating {
  const gate = held && gates[held.gate];
  if (!held || !gate) return { gates, held: null };
  const by = Math.min(Math.max(channel - held.from, limits.first - gate.first), limits.last - gate.last);
  const moved =
    held.anchor === null
      ? between(gate.first + by, gate.last + by, gate.background)
      : between(held.anchor, channel, gate.background);
  return { gates: gates.with(held.gate, moved), held: { ...held, from: channel } };
}

function holdingEdge(gates: readonly Gate[], channel: number): Gating {
  const gate = nearestGate(gates, channel, toEdge);
  const { first, last } = at(gates, gate);
  return { gates, held: { gate, anchor: channel - first < last - channel ? last : first, from: channel } };
}

export function edited(
  gating: Gating,
  edit: WindowEdit,
  channels: readonly number[],
  limits: Omit<Gate, 'background'>,
): Gating {
  const { gates, held } = gating;
  if (edit === 'CLEAR') return { gates: [], held: null };
  const [here, there] = [at(channels, 0), channels[1]];
  const letGo = (moving: Gating, to: number): Gating => ({ ...followed(moving, to, limits), held: null });
  const adding = (more: Gate[], to = gates): Gate[] => {
    if (to.length + more.length > MAX_GATES) throw new UserError(`A window can have ${MAX_GATES} gates`);
    return [...to, ...more];
  };
  switch (edit) {
    case 'START': {
      // Starting again takes the place of a gate that was never ended.
      const others = held?.fresh ? gates.toSpliced(held.gate, 1) : gates;
      const holding = { gate: others.length, anchor: here, from: here, fresh: true };
      return { gates: adding([between(here, here, false)], others), held: holding };
    }
    case 'END':
      if (!held) throw new UserError('No gate has been begun: press [ to begin one');
      return letGo(gating, here);
    case 'ADD': {
      if (channels.length % 2 === 1) throw new UserError('Give each gate as a range, such as 640-688 or 1170-1176keV');
      const more = channels.flatMap((each, index) =>
        index % 2 ? [between(at(channels, index - 1), each, false)] : [],
      );
      return { gates: adding(more), held: null };
    }
    case 'GRAB':
      return held ? letGo(gating, here) : followed(holdingEdge(gates, here), here, limits);
    case 'MOVE':
      return letGo(holdingEdge(gates, here), there ?? here);
    case 'SHIFT': {
      if (held && there === undefined) return letGo(gating, here);
      const sliding = { gates, held: { gate: nearestGate(gates, here), anchor: null, from: here } };
      return there === undefined ? sliding : letGo(sliding, there);
    }
    case 'DELETE':
      return { gates: gates.toSpliced(held?.gate ?? nearestGate(gates, here), 1), held: null };
    case 'BACKGROUND': {
      const index = held?.gate ?? nearestGate(gates, here);
      return { gates: gates.with(index, { ...at(gates, index), background: !at(gates, index).background }), held };
    }
  }
}
