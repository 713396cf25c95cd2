import { coefficient, combine } from '../analysis/combine.js';
import { gateCommands } from '../analysis/gate/index.js';
import { slice } from '../analysis/slice.js';
import { slide } from '../analysis/slide.js';
import type { Command } from '../core/command.js';
import { arrange, box, close, maximise, move, resize } from './arranging.js';
import { about, dataset, drop, newData, open, overlap, refresh } from './contents.js';
import { followed } from './following.js';
import { openLayout, saveLayout } from './layouts.js';
import { axes, options, scale, style } from './appearance.js';
import { marker, noFits, saveWindow, window } from './marking.js';
import { onDataOnly } from './on-data.js';
import { divide, expand, factor, pan, reset, restore, retain, revert, times, zoom } from './regions.js';
import { levels, shading } from './shading.js';
import { tag } from './tags.js';

const NEED_COUNTS = [overlap, scale, window, times, divide, options, tag, style];

/** Keys are listed in this order too, so the most used come first. */
export const spectraCommands: readonly Command[] = [
  ...[open, overlap, newData, marker, zoom, pan, scale, reset, window, box, close, expand, times, divide, maximise],
  ...[options, dataset, refresh, revert, retain, restore, tag, style, noFits],
  ...[slice, ...gateCommands, slide, combine, coefficient, levels, shading],
  ...[drop, about, axes, factor, arrange, move, resize, saveWindow, saveLayout, openLayout],
]
  .map((command) => (NEED_COUNTS.includes(command) ? onDataOnly(command) : command))
  .map(followed);
