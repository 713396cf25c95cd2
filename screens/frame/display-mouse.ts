import type { Context } from '../../src/commands/core/context.js';
import { previewIn } from '../../src/workspace/figure-editor/current.js';
import { commandForMouse } from '../boxes/index.js';
import { commandForFigureMouse } from '../figure-editor/index.js';
import { helpLineForClick } from '../help/index.js';
import type { Mouse } from '../terminal/mouse.js';
import type { Viewport } from '../text/line.js';
import { isClick } from '../widgets/widget.js';

/** The command line that the mouse stands for on the boxes, a figure or the manual, scrolled down by `top` rows. */
export function lineForMouse(event: Mouse, context: Context, viewport: Viewport, top: number): string | undefined {
  const { workspace } = context;
  if (workspace.tab === 'SPECTRA' && !workspace.shown.has('SPECTRA'))
    return commandForMouse(event, workspace.boxes, viewport);
  const figure = previewIn(workspace);
  if (figure) return commandForFigureMouse(event, figure, viewport);
  return isClick(event) ? helpLineForClick({ x: event.x, y: event.y + top }, context, viewport) : undefined;
}
