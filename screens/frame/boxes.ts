import type { Boxes } from '../../src/commands/spectra/boxes.js';
import type { Item } from '../../src/spectra/items.js';
import * as spectra from '../spectra/index.js';
import type { Mouse } from '../terminal/mouse.js';
import type { Line, Viewport } from '../text/line.js';

interface Offered {
  commandForMouse?: (event: Mouse, boxes: Boxes, viewport: Viewport) => string | undefined;
  drawPreview?: (item: Item, viewport: Viewport) => Line[];
}

export const { commandForMouse = () => undefined, drawPreview = () => [] } = spectra as Offered;
