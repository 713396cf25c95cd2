import type { Mouse } from '../terminal/mouse.js';
import { seenFrom } from '../terminal/mouse.js';
import { holds } from '../widgets/container.js';
import type { Rectangle } from '../widgets/paned-window.js';

/** A part of the screen that takes the mouse, in its own coordinates. */
export interface Target extends Rectangle {
  mouse: (event: Mouse) => void;
}

/** Gives an event to the last target under it. A drag and its release belong to the place where the button went down. */
export function routeMouse(event: Mouse, targets: readonly Target[]): void {
  const target = targets.findLast((each) => holds(each, event.from ?? event));
  target?.mouse(seenFrom(event, target));
}
