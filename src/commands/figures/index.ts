import type { Command } from '../core/command.js';
import { editorCommands } from './editor/index.js';
import { plot } from './plot.js';
import { reportCommands } from './reports/index.js';

export const figureCommands: readonly Command[] = [plot, ...reportCommands, ...editorCommands];
