import type { Point } from '../../src/common/geometry.js';
import type { Box } from '../../src/workspace/boxes/box.js';
import type { Boxes } from '../../src/workspace/boxes/boxes.js';
import { dataAxesOf } from '../../src/workspace/boxes/navigation.js';
import { typedFor } from '../../src/workspace/boxes/places.js';
import type { AxisName } from '../../src/workspace/boxes/region.js';
import { type Mouse, seenFrom } from '../terminal/mouse.js';
import type { Viewport } from '../text/line.js';
import { painterOf } from './painters.js';
import { placeBoxes, type Placed } from './placing.js';

/** A hand that slips by a cell has still clicked. */
const MIN_DRAG_COLUMNS = 2;

const boxAt = (placed: readonly Placed[], { x, y }: Point): Placed | undefined =>
  placed.findLast(({ left, top, width, height }) => x >= left && x < left + width && y >= top && y < top + height);

/** The command line that the mouse stands for, with the event's places counted from the corner of the boxes. */
export function commandForMouse(event: Mouse, boxes: Boxes, viewport: Viewport): string | undefined {
  const placed = placeBoxes(boxes, viewport);
  const origin = event.from ?? event;
  const hit = boxAt(placed, origin);
  if (!hit) return undefined;
  const { box, inner } = hit;
  const number = boxes.numberOf(box);
  const inside =
    origin.x >= inner.left &&
    origin.x < inner.left + inner.width &&
    origin.y >= inner.top &&
    origin.y < inner.top + inner.height;
  const room = { ...viewport, width: inner.width, height: inner.height };
  if (!inside && event.kind === 'press' && !event.double) return `BOX ${number}`;
  const local = seenFrom(event, inner);
  const command = inside
    ? (painterOf(box).commandFor?.(box, local, room) ?? onData(box, local, room))
    : onBorder(event, hit, boxes, boxAt(placed, event), viewport);
  return command && `${command.trim()} box=${number}`;
}

function onData(box: Box, event: Mouse, room: Viewport): string | undefined {
  const placeAt = (cell: Point): Point => painterOf(box).placeAt(box, cell, room);
  const here = placeAt(event);
  const typed = dataAxesOf(box)
    .map((axis) => typedFor(box, axis, here[axis]))
    .join(',');
  if (event.kind === 'wheel') return `ZOOM ${event.by === -1 ? 'IN' : 'OUT'} at=${typed}`;
  if (event.kind !== 'release') return event.double ? 'RESET' : `MARKER ${typed}`;
  const { from = event } = event;
  if (Math.abs(from.x - event.x) < MIN_DRAG_COLUMNS) return undefined;
  const there = placeAt(from);
  const range = (axis: AxisName): string =>
    [here[axis], there[axis]]
      .sort((a, b) => a - b)
      .map((end) => typedFor(box, axis, end))
      .join('-');
  return `EXPAND ${range('x')}${box.dimensions === 2 && from.y !== event.y ? ` y=${range('y')}` : ''}`;
}

/** The heading moves a box, and its right or bottom edge resizes it. Both act when the button is let go. */
function onBorder(
  event: Mouse,
  hit: Placed,
  boxes: Boxes,
  under: Placed | undefined,
  viewport: Viewport,
): string | undefined {
  if (event.kind === 'press') return 'MAXIMISE';
  const { from = event } = event;
  if (event.kind !== 'release' || (from.x === event.x && from.y === event.y)) return undefined;
  const { area } = boxes.settings;
  const percent = (cells: number, of: number): string => ((100 * cells) / of).toFixed(2);
  const by = `${percent(event.x - from.x, viewport.width * area.width)},${percent(event.y - from.y, viewport.height * area.height)}`;
  if (from.y !== hit.top) return `RESIZE ${by}`;
  if (hit.framed) return `MOVE ${by}`;
  return under && under !== hit ? `MOVE to=${boxes.numberOf(under.box)}` : undefined;
}
