import type { Point } from '../../src/common/geometry.js';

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

export const DOUBLE_CLICK_MS = 400;

const BUTTONS = ['left', 'middle', 'right'] as const;
const BITS = { button: 3, shift: 4, control: 16, motion: 32, wheel: 64, further: 128 };

/** Makes events of xterm's reports, and remembers enough to tell where a drag began and which click is double. */
export class MouseReader {
  private held: Mouse | undefined;
  private last: { press: Mouse; atMs: number } | undefined;

  /** Undefined for what has no meaning here: a sideways wheel, a further button, or motion with no button down. */
  read(code: number, place: Point, released: boolean, nowMs: number): Mouse | undefined {
    const keys = { ...(code & BITS.shift && { shift: true }), ...(code & BITS.control && { control: true }) };
    const number = code & BITS.button;
    if (code >= BITS.further) return undefined;
    if (code & BITS.wheel)
      return number < 2 && !released ? { kind: 'wheel', ...place, by: number === 0 ? -1 : 1, ...keys } : undefined;
    const { held, last } = this;
    const button = BUTTONS[number];
    if (button && !released && !(code & BITS.motion)) {
      const again = last?.press.button === button && last.press.x === place.x && last.press.y === place.y;
      const double = again && nowMs - last.atMs < DOUBLE_CLICK_MS;
      this.held = { kind: 'press', ...place, button, ...keys, ...(double && { double }) };
      this.last = double ? undefined : { press: this.held, atMs: nowMs };
      return this.held;
    }
    if (!held) return undefined;
    const kind = code & BITS.motion ? 'drag' : 'release';
    if (kind === 'release') this.held = undefined;
    else this.last = undefined;
    return { kind, ...place, button: held.button, from: { x: held.x, y: held.y }, ...keys };
  }
}
