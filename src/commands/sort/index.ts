import type { Command } from '../command.js';

export const sortCommands: readonly Command[] = [];
