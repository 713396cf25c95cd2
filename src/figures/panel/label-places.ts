// Where the label of one peak could stand, clear of the data and inside the frame, before any other label is thought of.
import type { Rect, Run } from '../drawing.js';
import { widthOf } from '../text.js';
import { tickLength } from './axes.js';
import type { Label, Looks } from './panel.js';
import type { Skyline } from './skyline.js';
import type { Placing } from './traces.js';

/** In units of the type size. A longer pointer would be taken for a peak, or for that of a tall neighbour. */
export const SIZES = { type: 0.75, slot: 0.75, pointer: 0.55, maxPointer: 4, gap: 0.2, leastPeak: 0.15 };
/** In units of the type size: where the continuum beside a peak is looked for. */
const AROUND = [0.25, 0.5, 1, 2, 4, 8];
/** In slots: how far aside a label may stand. */
const SHIFTS = [0, ...[0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3].flatMap((shift) => [shift, -shift])];
export const MAX_SHIFT = Math.max(...SHIFTS);
/** In units of the type size: how much higher than it need be a label may stand, to be above a neighbour's pointer. */
const LIFTS = [0, 0.8, 1.6];
/** The slanting part of a pointer is kept clear as so many rectangles. */
const SLANT_PIECES = 3;

export interface LabelPlace {
  middle: number;
  bottom: number;
  /** As x, y, x, y. It is empty for a peak that runs off the top, whose label stands beside it. */
  pointer: number[];
  /** What the text and its pointer cover. */
  rects: Rect[];
  /** Around all of those. */
  bounds: Rect;
  cost: number;
}

export interface Scene {
  frame: Rect;
  placing: Placing;
  skyline: Skyline;
  /** What is there already, such as the legend. */
  taken: readonly Rect[];
}

/** The height that a label needs above its peak. */
export function headroomFor(text: readonly Run[], looks: Looks): number {
  return widthOf(text, SIZES.type * looks.size) + (SIZES.pointer + 3 * SIZES.gap) * looks.size + tickLength(looks);
}

function rectsAlong(
  [x = 0, tip = 0, , low = 0, middle = 0, high = 0, , top = 0]: readonly number[],
  width: number,
): Rect[] {
  const over = (from: number, to: number, bottom: number, height: number): Rect => {
    return { left: Math.min(from, to) - width / 2, bottom, width: Math.abs(to - from) + width, height };
  };
  if (x === middle) return [over(x, x, tip, top - tip)];
  const [across, up] = [(middle - x) / SLANT_PIECES, (high - low) / SLANT_PIECES];
  const slant = Array.from({ length: SLANT_PIECES }, (_, n) =>
    over(x + n * across, x + (n + 1) * across, low + n * up, up),
  );
  return [over(x, x, tip, low - tip), ...slant, over(middle, middle, high, top - high)];
}

/** The best first. */
export function placesFor({ at, text, found }: Label, { frame, placing, skyline }: Scene, looks: Looks): LabelPlace[] {
  const [slot, stem, gap] = [SIZES.slot * looks.size, SIZES.pointer * looks.size, SIZES.gap * looks.size];
  const ceiling = frame.bottom + frame.height - tickLength(looks);
  const [left, right] = [frame.left + tickLength(looks), frame.left + frame.width - tickLength(looks)];
  const dataTop = (from: number, to: number): number => Math.max(frame.bottom, placing.y(skyline.between(from, to)));
  const x = placing.x(at);
  if (x < frame.left || x > frame.left + frame.width) return [];
  const tip = dataTop(x - 0.5, x + 0.5) + gap;
  const sides = [-1, 1].map((way) =>
    Math.min(...AROUND.map((offset) => x + way * offset * looks.size).map((beside) => dataTop(beside, beside))),
  );
  if (found && tip - gap - Math.max(...sides) < SIZES.leastPeak * looks.size) return [];
  const length = widthOf(text, SIZES.type * looks.size);
  const isCut = tip + stem + gap + length > ceiling;
  const places: LabelPlace[] = [];
  for (const shift of SHIFTS) {
    const middle = x + shift * slot;
    const aside = Math.abs(middle - x);
    const clear = dataTop(middle - slot / 2, middle + slot / 2) + gap;
    const knee = Math.max(tip, dataTop(Math.min(x, middle), Math.max(x, middle)) + gap);
    // Under the top of the frame a pointer slants less steeply.
    const rise = Math.max(stem, Math.min(0.6 * aside, ceiling - length - gap - knee));
    if (middle - slot / 2 < left || middle + slot / 2 > right) continue;
    const lowest = Math.max(knee + rise + gap, clear);
    for (const bottom of isCut ? [ceiling - length] : LIFTS.map((lift) => lowest + lift * looks.size)) {
      if (bottom < clear || bottom + length > ceiling + 1e-6 || bottom - tip > SIZES.maxPointer * looks.size) break;
      const room = { left: middle - slot / 2, bottom, width: slot, height: length + gap };
      const pointer = isCut ? [] : [x, tip, x, knee + rise / 4, middle, knee + rise * 0.8, middle, bottom - gap];
      const rects = [room, ...(isCut ? [] : rectsAlong(pointer, gap / 2))];
      const foot = Math.min(tip, bottom);
      const bounds = {
        left: Math.min(x, middle) - slot / 2,
        bottom: foot,
        width: aside + slot,
        height: bottom + room.height - foot,
      };
      places.push({ middle, bottom, pointer, rects, bounds, cost: 3 * aside + Math.abs(bottom - tip) });
    }
  }
  return places.sort((a, b) => a.cost - b.cost);
}
