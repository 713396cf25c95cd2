import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import type { BoxPainter } from '../painter.js';
import { detailsOf } from './details.js';
import { drawPlane } from './plot.js';
import { commandFor, placeAt } from './pointing.js';

export const planePainter: BoxPainter<PlaneBox> = { draw: drawPlane, details: detailsOf, placeAt, commandFor };
