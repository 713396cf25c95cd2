// What the pages of a report share.
import type { FillStatus } from '../../autofill/cycle/state.js';
import { BLACK, box, type Mark, type Pen, type Run, type Text, WHITE } from '../drawing.js';
import { fitted } from '../panel/axes.js';
import { A4 } from '../paper.js';
import { literal, widthOf } from '../text.js';
import { calendar, type Period } from './fill-history.js';

export const PAGE = A4;
export const BODY = { left: 42, right: PAGE.width - 42, bottom: 52, top: PAGE.height - 84 };
export const TYPE_SIZE = 8;
export const LEADING = 11;
export const RULE: Pen = { colour: BLACK, width: 0.5 };
export const FAINT_RULE: Pen = { colour: '#b4b4b4', width: 0.3 };

export type Wording = Partial<Pick<Text, 'size' | 'align' | 'colour'>> & { face?: Run['face']; room?: number };

export function words(text: string, x: number, y: number, wording: Wording = {}): Text {
  const { face, room = Infinity, size = TYPE_SIZE, ...rest } = wording;
  return { kind: 'text', ...fitted(literal(text, face), size, room), x, y, ...rest };
}

/** Breaks at spaces. */
export function wrapped(text: string, room: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1) ?? ''} ${word}`;
    if (lines.length > 0 && widthOf(literal(longer), TYPE_SIZE) <= room) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

export type Fault = Exclude<FillStatus, 'OK'>;

export const FAULTS: Readonly<Record<Fault, { letter: string; name: string }>> = {
  SUSPECT: { letter: 'S', name: 'suspect' },
  UNDERFULL: { letter: 'U', name: 'underfull' },
  OVERFULL: { letter: 'O', name: 'overfull' },
  MANF_ERR: { letter: 'M', name: 'manifold error' },
  FILL_ABTD: { letter: 'A', name: 'aborted' },
  MISSED_FILL: { letter: 'X', name: 'missed' },
  CANCELLED: { letter: 'C', name: 'cancelled' },
};

/** A letter in a black tile, about x, y. What somebody chose to do has a white one. */
export function faultSign(fault: Fault, x: number, y: number, width = 6.4, height = 8): Mark[] {
  const [fill, colour] = fault === 'CANCELLED' ? ([WHITE, BLACK] as const) : ([BLACK, WHITE] as const);
  const size = Math.min(1.1 * width, 0.8 * height);
  return [
    box({ left: x - width / 2, bottom: y - height / 2, width, height }, { fill, pen: { colour, width: 0.3 } }),
    words(FAULTS[fault].letter, x, y - 0.36 * size, { size, align: 'centre', face: 'bold', colour }),
  ];
}

export interface Day {
  fromMs: number;
  toMs: number;
  label: string;
  isWeekend: boolean;
  isMonday: boolean;
}

export function daysOf({ zone, midnightsMs }: Period): Day[] {
  return midnightsMs.slice(1).map((toMs, index) => {
    const fromMs = midnightsMs[index] ?? toMs;
    const { weekday, day, month } = calendar(zone, fromMs);
    return {
      fromMs,
      toMs,
      label: `${weekday} ${day} ${month}`,
      isWeekend: weekday.startsWith('S'),
      isMonday: weekday === 'Mon',
    };
  });
}

/** With more days than this, only Mondays are named. */
export const MAX_NAMED_DAYS = 10;
