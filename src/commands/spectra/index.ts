import type { Command } from '../command.js';
import { box, close } from './choosing.js';
import { open } from './files.js';
import { expand, marker, pan, reset, scale, zoom } from './viewing.js';

export const spectraCommands: readonly Command[] = [open, expand, reset, marker, zoom, pan, scale, box, close];
