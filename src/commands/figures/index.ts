import type { Command } from '../core/command.js';
import { editorCommands, type EditorResults } from './editor/index.js';
import { plot } from './plot.js';
import { reportCommands } from './reports/index.js';

export type FigureResults = EditorResults;

export const figureCommands: readonly Command[] = [plot, ...reportCommands, ...editorCommands];
