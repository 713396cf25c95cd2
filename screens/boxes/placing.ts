// Where each box lies on the display.
import { at, clamp } from '../../src/common/collections.js';
import type { Box, Place } from '../../src/workspace/boxes/box.js';
import type { Boxes } from '../../src/workspace/boxes/boxes.js';
import type { Viewport } from '../text/line.js';
import { paneRectangles, type Rectangle } from '../widgets/paned-window.js';

/** A spectrum reads best in a box about this many columns wide for each row, and a matrix in a squarer one. */
const COLUMNS_PER_ROW = { 1: 6, 2: 3 };
const MIN_SIZE = { width: 18, height: 3 };

export interface Placed extends Rectangle {
  box: Box;
  /** It has a border of its own, as it may lie over others. */
  framed: boolean;
  /** What its painter draws in. */
  inner: Rectangle;
}

/** From the bottom up. Where they cannot all be read, the current box has the display to itself. */
export function placeBoxes(boxes: Boxes, { width, height }: Viewport): Placed[] {
  const { current, all, stack, settings } = boxes;
  if (!current) return [];
  const display = { left: 0, top: 0, width, height };
  const area = part(display, settings.area);
  if (settings.maximised) return [tile(current, display)];
  if (settings.policy === 'stack') return stack.map((box) => framed(box, part(area, boxes.placeOf(box))));
  const across = tilesAcross(all, area, settings.across);
  if (across === undefined) return [tile(current, area)];
  const rows = Array.from({ length: Math.ceil(all.length / across) }, (_, row) =>
    all.slice(row * across, (row + 1) * across),
  );
  const heights = rows.map((row) => row.reduce((product, { share }) => product * share.height, 1));
  const bands = paneRectangles(
    { fractions: heights, minimums: MIN_SIZE.height, orient: 'horizontal', thickness: 0 },
    area,
  );
  return rows.flatMap((row, index) => {
    const fractions = row.map(({ share }) => share.width);
    const tiles = paneRectangles(
      { fractions, minimums: MIN_SIZE.width, orient: 'vertical', thickness: 0 },
      at(bands, index),
    );
    return row.map((box, column) => tile(box, at(tiles, column)));
  });
}

/** The last column stays clear, as a gutter. */
function tile(box: Box, place: Rectangle): Placed {
  const inner = { ...place, top: place.top + 1, width: place.width - 1, height: place.height - 1 };
  return { ...place, box, framed: false, inner };
}

function framed(box: Box, place: Rectangle): Placed {
  const inner = { left: place.left + 1, top: place.top + 1, width: place.width - 2, height: place.height - 2 };
  return { ...place, box, framed: true, inner };
}

function part(whole: Rectangle, place: Place): Rectangle {
  const width = Math.min(whole.width, Math.max(MIN_SIZE.width, Math.round(place.width * whole.width)));
  const height = Math.min(whole.height, Math.max(MIN_SIZE.height, Math.round(place.height * whole.height)));
  return {
    left: whole.left + clamp(Math.round(place.left * whole.width), 0, whole.width - width),
    top: whole.top + clamp(Math.round(place.top * whole.height), 0, whole.height - height),
    width,
    height,
  };
}

function tilesAcross(all: readonly Box[], area: Rectangle, wanted: number | null): number | undefined {
  const shape = Math.min(...all.map(({ dimensions }) => COLUMNS_PER_ROW[dimensions]));
  let best: { across: number; size: number } | undefined;
  for (let across = 1; across <= all.length; across++) {
    const [width, height] = [area.width / across, area.height / Math.ceil(all.length / across)];
    if (width < MIN_SIZE.width || height < MIN_SIZE.height) continue;
    if (across === Math.min(wanted ?? 0, all.length)) return across;
    // Under four rows there is no room for the x axis, which is worth some width.
    const size = Math.min(width / shape, height < 4 ? height - 1 : height);
    if (!best || size > best.size) best = { across, size };
  }
  return best?.across;
}
