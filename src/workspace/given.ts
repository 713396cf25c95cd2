// What went into a command besides its line, for the journal and for macros to repeat it.
import type { Answers } from '../syntax/command-run.js';
import type { Box } from './boxes/box.js';
import type { Dataset } from './boxes/dataset.js';

export interface UsedData {
  /** The word that named it. Undefined if the current box was meant. */
  typed: string | undefined;
  dataset: Dataset;
  /** The box that it was taken from, if it was not named as an item. */
  box: Box | undefined;
}

export interface Given {
  /** With the command's name in full. A command adds any option that stands for an answer, or for the size of the screen. */
  line: string;
  data: UsedData[];
  /** Shared with all the commands that this one gives. */
  answers: Answers;
}
