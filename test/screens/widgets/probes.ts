import { onTestFinished } from 'vitest';
import { defineCommand } from '../../../src/commands/core/command.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { EVERY_MENU } from '../../../src/syntax/command.js';

/** Puts a command in the table for the length of one test. */
export function addCommand(spelling, definition) {
  const command = defineCommand({
    spelling,
    menus: EVERY_MENU,
    summary: '',
    unlisted: true,
    params: {},
    ...definition,
  });
  COMMANDS.unshift(command);
  onTestFinished(() => void COMMANDS.splice(COMMANDS.indexOf(command), 1));
}
