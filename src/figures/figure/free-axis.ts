// An axis that stands by itself, at any angle: an energy scale beside a level scheme, or a second scale on a panel.
import { UserError } from '../../common/errors.js';
import type { Point } from '../../common/geometry.js';
import { line, type Mark, type Rect } from '../drawing.js';
import { drawNumbers, drawTicks, ticking } from '../panel/axes.js';
import type { Axis } from '../panel/panel.js';
import { markup } from '../text.js';
import type { Settings } from './figure.js';
import { penOf } from './shapes.js';

/** In points. The numbers are on the right of one who walks from `from` to `to`, unless `side` says left. */
export function axisMarks(from: Point, to: Point, size: number, settings: Settings): Mark[] {
  const { range: { from: low = 0, to: high = 1 } = {}, scale = 'linear', title = '', colour } = settings;
  if (low === high) throw new UserError('The range of an axis needs two different ends');
  if (scale === 'log' && low <= 0) throw new UserError('A logarithmic axis needs a range above zero');
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length === 0) return [];
  const axis: Axis = { title: markup(title), scale, shown: { low, high } };
  const looks = { size, colour: true };

  // It is drawn level or upright, whichever is nearer, and then turned the rest of the way.
  const isUpright = Math.abs(to.y - from.y) > Math.abs(to.x - from.x);
  const isBackwards = isUpright ? to.y < from.y : to.x < from.x;
  const isOnRight = (settings.side === 'left') === isBackwards;
  const side = isUpright ? (isOnRight ? 'right' : 'left') : isOnRight ? 'bottom' : 'top';
  const frame: Rect = { left: 0, bottom: 0, width: isUpright ? 0 : length, height: isUpright ? length : 0 };
  const forwards = ticking(axis, axis, side, length, looks);
  const ticks = forwards.ticks.map((tick) => (isBackwards ? { ...tick, fraction: 1 - tick.fraction } : tick));
  const [start, end] = isBackwards ? [to, from] : [from, to];
  const angle = Math.atan2(end.y - start.y, end.x - start.x) - (isUpright ? Math.PI / 2 : 0);
  const turned = (x: number, y: number): [number, number] => [
    start.x + x * Math.cos(angle) - y * Math.sin(angle),
    start.y + x * Math.sin(angle) + y * Math.cos(angle),
  ];
  const pen = penOf(settings);
  const marks = [
    line(pen, 0, 0, frame.width, frame.height),
    drawTicks({ ...forwards, ticks }, frame, side, looks),
    ...drawNumbers({ ...forwards, ticks }, frame, side, looks),
  ];
  return marks.flatMap((mark): Mark[] => {
    if (mark.kind === 'path') {
      const pieces = mark.pieces.map(([x1 = 0, y1 = 0, x2 = 0, y2 = 0]) => [...turned(x1, y1), ...turned(x2, y2)]);
      return [{ ...mark, pieces, pen }];
    }
    if (mark.kind !== 'text') return [];
    const [x, y] = turned(mark.x, mark.y);
    return [{ ...mark, x, y, colour, degrees: (mark.degrees ?? 0) + Math.round((angle * 1800) / Math.PI) / 10 }];
  });
}
