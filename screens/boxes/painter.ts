import type { Point } from '../../src/common/geometry.js';
import type { Box } from '../../src/workspace/boxes/box.js';
import type { Mouse } from '../terminal/mouse.js';
import type { Line, Viewport } from '../text/line.js';

/** How a kind of box is drawn. The manager draws the heading, so every viewport and cell here is of what lies below. */
export interface BoxPainter<Painted extends Box = Box> {
  /** At most `viewport.height` lines. It records `box.plotSize`. */
  draw(box: Painted, viewport: Viewport): Line[];
  /** For the right of the heading: the read-out, scale and limits. The fullest form is first, and one that fits is used. */
  details(box: Painted): Line[];
  /** The box's coordinates at a cell, or the nearest. */
  placeAt(box: Painted, cell: Point, viewport: Viewport): Point;
  /**
   * A command for what is special to this kind, such as dragging a vertex; the manager adds `box=`. Otherwise a click
   * moves the marker, a drag expands, and the wheel zooms.
   */
  commandFor?(box: Painted, event: Mouse, viewport: Viewport): string | undefined;
}
