import type { Command } from '../core/command.js';
import { find, log, results } from './browse.js';
import { bug } from './bug.js';
import { dismiss, exception, exceptions, silence } from './exceptions.js';
import { handover } from './handover.js';
import { keep, note } from './keep.js';
import { mode } from './mode.js';
import { usage } from './usage.js';

export const logCommands: readonly Command[] = [
  log,
  note,
  handover,
  results,
  exceptions,
  find,
  keep,
  dismiss,
  exception,
  silence,
  mode,
  usage,
  bug,
];
