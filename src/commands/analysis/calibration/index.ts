import type { Command } from '../../command.js';

/** Each view's name, and the data that it draws. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface CalibrationResults {}

export const calibrationCommands: readonly Command[] = [];
