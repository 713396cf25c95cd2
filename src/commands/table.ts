import { analysisCommands } from './analysis/index.js';
import { autofillCommands } from './autofill/index.js';
import { calc } from './calc/index.js';
import type { Command } from './core/command.js';
import { dashboard } from './dashboard/index.js';
import { databaseCommands } from './database/index.js';
import { figureCommands } from './figures/index.js';
import { helpCommands } from './help/index.js';
import { logCommands } from './log/index.js';
import { loginCommands, quit } from './login/index.js';
import { panelCommands } from './panels/index.js';
import { scheme } from './schemes/index.js';
import { scriptCommands } from './scripts/index.js';
import { sortCommands } from './sort/index.js';
import { spectraCommands } from './spectra/index.js';

const inChapter = (chapter: Command['chapter'], family: readonly Command[]): Command[] =>
  family.map((command) => ({ ...command, chapter }));

/** Every command, in the order of the menus. */
export const COMMANDS: readonly Command[] = [
  ...autofillCommands,
  dashboard,
  ...inChapter('database', databaseCommands),
  ...spectraCommands,
  ...inChapter('analysis', analysisCommands),
  ...inChapter('analysis', [scheme]),
  ...inChapter('figures', figureCommands),
  ...sortCommands,
  ...logCommands,
  ...loginCommands,
  ...scriptCommands,
  ...panelCommands,
  calc,
  ...helpCommands,
  quit,
];
