// Help on whatever the display shows.
import { whyLacks } from '../../access/caller.js';
import { helpPage, helpTopics, keyUses, linksIn } from '../../help/pages.js';
import { type CommandEntry, type HelpResults, isHelp } from '../../help/results.js';
import { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import type { Context } from '../core/context.js';
import { commandsOf, lineForKey, offeredCommands, offeredKeys } from '../core/lookup.js';

/** A report that is not walked takes these for scrolling, and for going back. */
const REPORT_KEYS = ['up', 'down', 'home', 'end', 'escape'];
const WALKED_TOPICS = ['OVERVIEW', 'MANIFOLD', 'DETECTOR', 'TREND', 'SPECTRA', 'SPECTRUM', 'MATRIX', 'FIGURE', 'SCHEME'];

function topicOnDisplay(context: Context): string {
  const { shown, tab, boxes } = context.workspace;
  const report = shown.get(tab);
  if (isHelp(report)) return 'BROWSE';
  if (report?.view === 'alarms') return 'STATES';
  if (report) {
    const topic = commandsOf(context).find(({ views }) => views?.includes(report.view))?.name ?? report.view.toUpperCase();
    return helpTopics(commandsOf(context)).includes(topic) ? topic : 'DISPLAY';
  }
  if (tab === 'SPECTRA' && boxes.current instanceof SchemeBox) return 'SCHEME';
  if (tab === 'SPECTRA' && boxes.current) return boxes.current.dimensions === 1 ? 'SPECTRUM' : 'MATRIX';
  return tab === 'AUTOFILL' ? 'OVERVIEW' : tab;
}

/** Those of the current menu, or with no screen all, that the caller has the privilege for. */
export function commandEntries(context: Context): CommandEntry[] {
  const { workspace, caller } = context;
  return commandsOf(context)
    .filter((command) => !workspace.hasScreen || command.menus.includes(workspace.menu))
    .filter((command) => !whyLacks(command.privilege, caller))
    .map(({ name, shortest, syntax, summary }) => ({ name, shortest, syntax, summary }));
}

function keysInForce(context: Context, taken: readonly string[]): HelpResults['helpFocus']['keys'] {
  const offered = offeredCommands(context).flatMap((command) => offeredKeys(command, context));
  const keys = [...context.workspace.boundKeys.keys(), ...offered.map(({ key }) => key)];
  const bindings = keys.filter((key) => !taken.includes(key)).map((key) => ({ key, line: lineForKey(key, context) ?? '' }));
  return keyUses(bindings).map((use) => {
    const command = commandsOf(context).find(({ name }) => name === use.line.split(' ')[0]?.toUpperCase());
    return { ...use, summary: command?.summary ?? '' };
  });
}

export function helpOnDisplay(context: Context): HelpResults['helpFocus'] {
  const all = commandsOf(context);
  const { topic, summary, text: whole } = helpPage(topicOnDisplay(context), all);
  const text = `${whole.split('\n\n')[0] ?? ''} HELP ${topic} tells more.`;
  const commands = commandEntries(context);
  const links = [...linksIn(text, helpTopics(all)), ...commands.map(({ name }) => name)];
  const keys = keysInForce(context, WALKED_TOPICS.includes(topic) ? [] : REPORT_KEYS);
  return { topic, summary, text, keys, menu: context.workspace.menu, commands, links: [...new Set(links)] };
}
