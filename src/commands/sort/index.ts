import type { Command } from '../core/command.js';
import { liveSortCommands } from './live/sorting.js';
import { tapeCommands } from './live/tape.js';
import { sort } from './sort.js';

export const sortCommands: readonly Command[] = [...liveSortCommands, ...tapeCommands, sort];
