// Decides what the words after HELP ask for.
import { UserError } from '../../common/errors.js';
import { contentsOf } from '../../help/chapters.js';
import { nextArgumentOf } from '../../help/next-argument.js';
import { CONTENTS_TOPIC, helpPage, helpPages, helpTopics, troublePage, troublePages } from '../../help/pages.js';
import type { HelpReport } from '../../help/results.js';
import { searchPages } from '../../help/search.js';
import { entryFor } from '../../help/troubleshooting.js';
import type { Context } from '../core/context.js';
import { commandsOf, findCommand, namesCommand, whyNot } from '../core/lookup.js';
import { commandEntries, helpOnDisplay } from './on-display.js';

function index(context: Context): HelpReport {
  const { workspace } = context;
  const all = commandsOf(context);
  const commands = commandEntries(context);
  const topics = helpTopics(all).filter((each) => !all.some(({ name }) => name === each));
  const links = [...new Set([CONTENTS_TOPIC, 'INTRODUCTION', ...topics, ...commands.map(({ name }) => name)])];
  return { view: 'helpIndex', result: { menu: workspace.hasScreen ? workspace.menu : 'All', commands, topics, links } };
}

/** A topic in full, a command as the menu abbreviates it, or the only topic that begins so. */
function topicNamed(word: string, context: Context): string | undefined {
  const wanted = word.toUpperCase();
  const begun = [CONTENTS_TOPIC, ...helpTopics(commandsOf(context))].filter((topic) => topic.startsWith(wanted));
  if (begun.includes(wanted)) return wanted;
  if (namesCommand(word, context)) return findCommand(word, context).name;
  return begun.length === 1 ? begun[0] : undefined;
}

function onHalfTyped([name = '', ...words]: readonly string[], context: Context): HelpReport | undefined {
  const all = commandsOf(context);
  const topic = topicNamed(name, context);
  const command = all.find((each) => each.name === topic);
  if (!command) return undefined;
  const page = helpPage(command.name, all);
  return { view: 'help', result: { ...page, next: nextArgumentOf(command, words.length > 0 ? words : [''], context, whyNot(command, context) ?? null) } };
}

export function answer(words: readonly string[], context: Context): HelpReport {
  const [first, last = ''] = [words[0], words.at(-1)];
  if (first === undefined) return index(context);
  if (words.length === 1 && first === '?')
    return context.workspace.hasScreen ? { view: 'helpFocus', result: helpOnDisplay(context) } : index(context);
  const asked = last.endsWith('?') && onHalfTyped(words.with(-1, last.slice(0, -1)), context);
  if (asked) return asked;
  const typed = words.join(' ').replace(/\s*\?$/, '');
  // So that "night shift" is NIGHTSHIFT.
  const name = typed.replaceAll(' ', '');
  const topic = topicNamed(name, context);
  // A word on the screen, such as MISS, counts for more than a topic that merely begins with it.
  const isName = topic === name.toUpperCase() || namesCommand(name, context);
  const entry = isName || typed.includes('*') ? undefined : entryFor(typed);
  if (entry) return { view: 'help', result: troublePage(entry, commandsOf(context)) };
  if (topic === CONTENTS_TOPIC) return { view: 'helpContents', result: contentsOf(commandsOf(context)) };
  if (topic !== undefined) return { view: 'help', result: helpPage(topic, commandsOf(context)) };
  const result = searchPages(typed, [...helpPages(commandsOf(context)), ...troublePages(commandsOf(context))]);
  if (result.hits.length === 0) throw new UserError(`The manual has nothing on "${typed}". HELP MANUAL lists its pages`);
  return { view: 'helpSearch', result };
}
