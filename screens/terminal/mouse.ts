import type { Point } from './sequences.js';

/** One thing that the mouse did. Places count cells from 0, at the top left of whatever is given the event. */
export interface Mouse extends Point {
  kind: 'press' | 'drag' | 'release' | 'wheel';
  /** Left, unless it says otherwise. */
  button?: 'left' | 'middle' | 'right';
  /** Of the wheel: -1 is up, and 1 is down. */
  by?: -1 | 1;
  /** Of a drag or a release: where the button went down. It may since have left the area in which it did. */
  from?: Point;
  /** Of a press: it is the second of a double click. */
  double?: boolean;
  shift?: boolean;
  control?: boolean;
}

/** The event as seen from a rectangle with this corner. */
export function seenFrom(event: Mouse, { left, top }: { left: number; top: number }): Mouse {
  const moved = ({ x, y }: Point): Point => ({ x: x - left, y: y - top });
  return { ...event, ...moved(event), ...(event.from && { from: moved(event.from) }) };
}
