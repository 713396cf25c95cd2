import type { Box } from '../../src/workspace/boxes/box.js';
import { SchemeBox } from '../../src/workspace/schemes/scheme-box.js';
import { schemePainter } from '../schemes/painter.js';
import { linePainter } from './line/index.js';
import type { BoxPainter } from './painter.js';
import { planePainter } from './plane/index.js';

export function painterOf(box: Box): BoxPainter {
  if (box instanceof SchemeBox) return schemePainter;
  return box.dimensions === 1 ? linePainter : planePainter;
}
