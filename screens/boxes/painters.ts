import type { Box } from '../../src/workspace/boxes/box.js';
import { linePainter } from './line/index.js';
import type { BoxPainter } from './painter.js';
import { planePainter } from './plane/index.js';

export function painterOf(box: Box): BoxPainter {
  return box.dimensions === 1 ? linePainter : planePainter;
}
