import type { Command } from '../core/command.js';
import { rateCommands } from './live/rates.js';
import { runCommands } from './live/runs.js';
import { liveSortCommands } from './live/sorting.js';
import { tapeCommands } from './live/tape.js';
import { sort } from './sort.js';
import { timeOffsets } from './time-offsets.js';
import { sorts } from './sorts.js';

export const sortCommands: readonly Command[] = [
  ...liveSortCommands,
  ...runCommands,
  ...rateCommands,
  ...tapeCommands,
  sort,
  timeOffsets,
  sorts,
];
