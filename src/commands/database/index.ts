import type { Command } from '../core/command.js';
import { followed } from '../spectra/following.js';
import { comment, livetime, partition, title, uncomment } from './annotations.js';
import { calibration, copycal, copyeff, effcurve } from './calibrations.js';
import { counts, errors } from './channels.js';
import { contents } from './contents.js';
import { convert } from './convert.js';
import { externalCommands } from './external.js';
import { confirm, naming, redo, undo } from './preferences.js';
import { cd, info, list } from './listing.js';
import { copy, create, mkdir, remove, rename } from './whole-items.js';

export const databaseCommands: readonly Command[] = [
  ...[list, info, cd, mkdir, create, copy, rename, remove, followed(undo), followed(redo), confirm, naming],
  ...[title, comment, uncomment, livetime, partition, counts, errors, contents],
  ...[calibration, effcurve, copycal, copyeff, convert],
  ...externalCommands,
];
