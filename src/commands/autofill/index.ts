import type { Command } from '../command.js';
import { ftimes } from './history.js';
import { ack, interventions } from './intervene.js';
import { show, walk } from './show.js';
import { sim } from './sim.js';

export const autofillCommands: readonly Command[] = [show, walk, ...interventions, ack, ftimes, sim];
