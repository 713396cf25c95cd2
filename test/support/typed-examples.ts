// Types an example of the manual or the docs at a console.
import { VIEW_TABLES } from '../../src/commands/csv/tables.js';
import { COMMANDS } from '../../src/commands/table.js';
import { describeError } from '../../src/common/errors.js';

export const commandOf = (line) => COMMANDS.find(({ name }) => name === line.split(' ')[0]);
export const isOfPlant = ({ menus }) => menus.every((menu) => ['AUTOFILL', 'ADMIN'].includes(menu));

const givesTable = ({ view, drawnInBox, table }) => table !== undefined || (drawnInBox?.view ?? view) in VIEW_TABLES;
/** These show the display of another command, which has the `out=`. */
const RELAYING = ['WALK', 'FITOPTIONS', 'CLICK'];

/** A remark may follow an example after two spaces. */
export const withoutRemark = (line) => /^(?:"[^"]*"|\S| (?! ))*/.exec(line)[0];

/** Returns why the line failed, if it did. */
export async function failureOf(driver, line) {
  const { runner, dialogs } = driver.screen.scene;
  const runs = [];
  const listen = (deed) => runs.push(deed);
  runner.context.workspace.on('commandRan', listen);
  await driver.command(line);
  while (runner.question) await driver.type('y');
  runner.context.workspace.off('commandRan', listen);
  const asksForItem = dialogs.selector !== undefined;
  if (dialogs.selector ?? dialogs.panel) await driver.press('Esc');
  const deed = runs.findLast(({ command }) => command === commandOf(line));
  if (!deed?.command) return `${line}: it did not run\n${driver.emulated.text()}`;
  if (!deed.outcome && !asksForItem) return `${line}: ${describeError(deed.error)}`;
  if (deed.outcome && givesTable(deed.outcome) && !deed.command.writesCsv && !RELAYING.includes(deed.command.name))
    return `${line}: it gives a table, so define it with defineTableCommand`;
  return /cannot be drawn.*/.exec(driver.emulated.text())?.[0];
}
