// Upright labels over peaks, which touch neither the data, each other, nor each other's pointers.
import { line, type Mark, overlaps, type Rect, type Run } from '../drawing.js';
import { widthOf } from '../text.js';
import { thinPen, tickLength } from './axes.js';
import type { LinePanel, Looks } from './panel.js';
import type { Skyline } from './skyline.js';
import type { Placing } from './traces.js';

/** In units of the type size. */
const SIZES = { type: 0.75, slot: 0.75, pointer: 0.55, gap: 0.2, leastPeak: 0.15 };
/** In units of the type size: where the continuum beside a peak is looked for. */
const AROUND = [0.25, 0.5, 1, 2, 4, 8];
/** In slots: how far aside a label may stand, the nearest first. */
const SHIFTS = [0, ...[0.25, 0.5, 0.75, 1, 1.5, 2, 2.5].flatMap((shift) => [shift, -shift])];
const MAX_SHIFT = Math.max(...SHIFTS);

/** A place for a label. */
interface Choice {
  middle: number;
  bottom: number;
  rects: Rect[];
  pointerPath: number[];
  cost: number;
}

/** The height that a label needs above its peak. */
export function headroomFor(text: readonly Run[], looks: Looks): number {
  return widthOf(text, SIZES.type * looks.size) + (SIZES.pointer + 3 * SIZES.gap) * looks.size + tickLength(looks);
}

export interface Scene {
  frame: Rect;
  placing: Placing;
  skyline: Skyline;
  /** What is there already, such as the legend. */
  taken: readonly Rect[];
}

export function drawLabels(
  labels: NonNullable<LinePanel['labels']>,
  { frame, placing, skyline, taken }: Scene,
  looks: Looks,
): Mark[] {
  const [size, slot, pointer, gap] = [SIZES.type, SIZES.slot, SIZES.pointer, SIZES.gap].map(
    (each) => each * looks.size,
  ) as [number, number, number, number];
  const ceiling = frame.bottom + frame.height - tickLength(looks);
  const [left, right] = [frame.left + tickLength(looks), frame.left + frame.width - tickLength(looks)];
  const dataTop = (from: number, to: number): number => Math.max(frame.bottom, placing.y(skyline.between(from, to)));
  const occupied = [...taken];

  return labels.flatMap(({ at, text, found }): Mark[] => {
    const x = placing.x(at);
    const tip = dataTop(x - 0.5, x + 0.5) + gap;
    const sides = [-1, 1].map((way) =>
      Math.min(...AROUND.map((offset) => x + way * offset * looks.size).map((beside) => dataTop(beside, beside))),
    );
    if (found && tip - gap - Math.max(...sides) < SIZES.leastPeak * looks.size) return [];
    const length = widthOf(text, size);
    const reach = (MAX_SHIFT + 1) * slot;
    const near = occupied.filter((other) => other.left < x + reach && other.left + other.width > x - reach);
    let best: Choice | undefined;
    for (const shift of SHIFTS) {
      const middle = x + shift * slot;
      const from = Math.min(x, middle);
      const to = Math.max(x, middle);
      // The places further aside cost more than this.
      if (best && best.cost <= 3 * (to - from)) break;
      const clear = dataTop(middle - slot / 2, middle + slot / 2) + gap;
      const rise = Math.max(pointer, 0.6 * (to - from));
      const knee = Math.max(tip, dataTop(from, to) + gap);
      const pointed = Math.max(knee + rise + gap, clear);
      // The label of a peak that runs off the top stands beside it.
      const isCut = tip + pointer + gap + length > ceiling;
      const bottom = isCut ? ceiling - length : pointed;
      const room = { left: middle - slot / 2, bottom, width: slot, height: length + gap };
      const path = { left: from - gap / 2, bottom: tip, width: to - from + gap, height: bottom - tip };
      const fits =
        room.left >= left && room.left + slot <= right && bottom >= clear && bottom + length <= ceiling + 1e-6;
      const cost = 3 * (to - from) + Math.abs(bottom - tip);
      if (!fits || (best && best.cost <= cost)) continue;
      if (near.some((other) => overlaps(room, other) || (!isCut && overlaps(path, other)))) continue;
      const pointerPath = isCut ? [] : [x, tip, x, knee + rise / 4, middle, knee + rise * 0.8, middle, bottom - gap];
      best = { middle, bottom, rects: isCut ? [room] : [room, path], pointerPath, cost };
    }
    // A long pointer beside a tall neighbour would be taken for a peak, or for the neighbour's.
    if (!best || x < frame.left || x > frame.left + frame.width || best.bottom - tip > 4 * looks.size) return [];
    occupied.push(...best.rects);
    const pen = { ...thinPen(looks), width: 0.035 * looks.size };
    return [
      ...(best.pointerPath.length > 0 ? [line(pen, ...best.pointerPath)] : []),
      { kind: 'text', runs: text, x: best.middle + 0.36 * size, y: best.bottom, size, degrees: 90 },
    ];
  });
}
