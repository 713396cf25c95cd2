import type { Command } from '../command.js';
import { sort } from './sort.js';

export const sortCommands: readonly Command[] = [sort];
