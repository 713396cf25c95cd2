// MORE: the commands that the menu has no room for.
import { whyLacks } from '../../access/caller.js';
import { chaptersOf } from '../../help/chapters.js';
import type { HelpReport } from '../../help/results.js';
import type { Context } from '../core/context.js';
import { commandsOf, isListed } from '../core/lookup.js';

/** Each opens up a part of the program that no menu would lead a newcomer to. */
const TOOLS = ['TUTORIAL', 'HANDOVER', 'NOTE', 'PLOT', 'FIGURE', 'CALC', 'RUN', 'RECORD', 'AT', 'PANEL', 'SAVESCREEN'];

export function moreCommands(context: Context): HelpReport {
  const { caller, engine, workspace } = context;
  const all = commandsOf(context);
  const usable = all.filter(
    ({ needs, privilege }) => (needs !== 'engine' || engine) && !whyLacks(privilege, caller),
  );
  const tools = TOOLS.flatMap((topic) => {
    const command = usable.find(({ name }) => name === topic);
    return command ? [{ topic, summary: command.summary }] : [];
  });
  const rest = usable
    .filter((command) => !TOOLS.includes(command.name))
    .filter((command) => !isListed(command, context) || !command.menus.includes(workspace.menu))
    .map(({ name }) => name);
  const chapters = chaptersOf(all)
    .map(({ title, pages }) => ({ title, commands: pages.map(({ topic }) => topic).filter((each) => rest.includes(each)) }))
    .filter(({ commands }) => commands.length > 0);
  const links = [...tools.map(({ topic }) => topic), ...chapters.flatMap(({ commands }) => commands)];
  return { view: 'helpMore', result: { tools, chapters, links } };
}
