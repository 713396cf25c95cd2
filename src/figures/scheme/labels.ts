// What is written on a scheme. It is laid out in type of one size, and scaled afterwards.
import type { Run, Text } from '../drawing.js';
import { literal } from '../text.js';
import type { Level, Transition } from '../../nuclides/scheme/model.js';

export const TYPE_SIZE = 8;

export function label(runs: readonly Run[], x: number, y: number, look: Partial<Text> = {}): Text {
  return { kind: 'text', runs, x, y, size: TYPE_SIZE, ...look };
}

/** Parities are raised, with their own brackets if they have any, and the number after `_` is lowered. */
export function spinRuns(spin: string): Run[] {
  return spin
    .split(/(\([-+]\)|[-+](?!\d)|_\d+|[JI])/)
    .filter(Boolean)
    .map((part): Run => {
      if (part.startsWith('_')) return { text: part.slice(1), face: 'plain', level: -1 };
      if (/^\(?[-+]\)?$/.test(part)) return { text: part.replace('-', '−'), face: 'plain', level: 1 };
      return { text: part, face: /[JI]/.test(part) ? 'italic' : 'plain', level: 0 };
    });
}

export function energyRuns({ energy, tentative }: Level | Transition): Run[] {
  return energy ? literal(tentative ? `(${energy.text})` : energy.text) : [];
}

/** An intensity is in italics, since brackets would call it tentative. */
export function transitionRuns(transition: Transition, showsIntensities: boolean): Run[] {
  const { multipolarity, intensity } = transition;
  return [
    ...energyRuns(transition),
    ...(multipolarity ? literal(` ${multipolarity}`) : []),
    ...(showsIntensities && intensity ? literal(`  ${intensity.text}`, 'italic') : []),
  ];
}
