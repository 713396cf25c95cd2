import { type Command, defineCommand, EVERY_MENU } from '../core/command.js';
import type { Context } from '../core/context.js';
import { anyOf, text } from '../../syntax/params.js';
import { browse, showPage, turnTo } from './browse.js';
import { CONTENTS_TOPIC, helpTopics } from '../../help/pages.js';
import { tutorial } from './tutorial.js';

export type { HelpResults } from '../../help/results.js';

/** HELP describes the table that it is part of, so it is given a way to fetch that table. It comes last. */
export function helpCommands(table: (context: Context) => readonly Command[]): Command[] {
  const help = defineCommand({
    spelling: 'Help',
    menus: EVERY_MENU,
    summary: 'Explain a command or a topic, or search the manual',
    keys: [{ key: '?', args: '?', hint: '? help', common: true }],
    params: {
      words: anyOf({
        ...text('topic|word'),
        complete: (_, context) => [CONTENTS_TOPIC, ...helpTopics(table(context))],
      }),
    },
    run: ({ words }, context) => turnTo(words, context),
  });
  const more = defineCommand({
    spelling: 'MORe',
    menus: EVERY_MENU,
    summary: 'List the tools, and every other command that is not on this menu',
    params: {},
    run: async (_, context) => showPage((await import('./more.js')).moreCommands(context), context),
  });
  return [browse, tutorial, more, help];
}
