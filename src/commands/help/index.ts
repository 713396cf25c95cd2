import { CONTENTS_TOPIC, helpTopics } from '../../help/pages.js';
import { EVERY_MENU } from '../../syntax/command.js';
import { anyOf, text } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { commandsOf } from '../core/lookup.js';
import { browse, openHelp, showPage } from './browse.js';
import { tutorial } from './tutorial.js';

const help = defineCommand({
    spelling: 'Help',
    menus: EVERY_MENU,
    summary: 'Explain a command or a topic, or search the manual',
unrecorded: true,
    keys: [{ key: '?', args: '?', hint: '? help', common: true }],
    params: {
      words: anyOf({
        ...text('topic|word'),
        complete: (_, context: Context) => [CONTENTS_TOPIC, ...helpTopics(commandsOf(context))],
      }),
    },
    run: ({ words }, context) => openHelp(words, context),
  });
  const more = defineCommand({
    spelling: 'MORe',
    menus: EVERY_MENU,
    summary: 'List the tools, and every other command that is not on this menu',
    params: {},
    run: async (_, context) => showPage((await import('./more.js')).moreCommands(context), context),
  });
  /** HELP comes last, as the menu keeps it beside QUIT. */
export const helpCommands: readonly Command[] = [browse, tutorial, more, help];
