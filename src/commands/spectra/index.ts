import type { Command } from '../command.js';

export const spectraCommands: readonly Command[] = [];
