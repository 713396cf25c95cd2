import { background } from './background.js';
import { gateList } from './gate-list.js';
import { gate } from './gate.js';
import { widths } from './widths.js';

export const gateCommands = [gate, gateList, background, widths];
