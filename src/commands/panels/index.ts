import { basename, extname } from 'node:path';
import { orUndefined } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { installedScripts } from '../../scripting/source.js';
import { EVERY_MENU, type Tab } from '../../syntax/command.js';
import { live } from '../../syntax/outcome.js';
import { anyOf, optional, required, text } from '../../syntax/params.js';
import { newName } from '../../workspace/database/names.js';
import { changeItems } from '../../workspace/database/saving.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { readSource, scriptName } from '../scripts/names.js';
import { click } from './click.js';
import { frameCommand, ON_ANY_SCREEN } from './frame.js';
import { hardcopyCommands } from './hardcopy.js';

export interface PanelResults {
  panelList: {
    panels: { name: string; summary: string }[];
    frames: { name: string; title: string; tab: Tab; open: boolean; script: string | null }[];
  };
}

const summaryOf = (path: string): string =>
  orUndefined(() => /^\/\/ *(.*)/.exec(readTextFile(path))?.[1] ?? '') ?? 'Cannot be read';

function panelList(context: Context): PanelResults['panelList'] {
  // The site's own come first, and hide shipped ones of the same name.
  const paths = new Map(installedScripts('panels', context).toReversed());
  return {
    panels: [...paths]
      .map(([file, path]) => ({ name: basename(file, extname(file)), summary: summaryOf(path) }))
      .sort((a, b) => a.name.localeCompare(b.name)),
    frames: context.workspace.panels.frames.map(({ name, look, tab, open, owner }) => ({
      name,
      title: look.title ?? '',
      tab,
      open,
      script: owner?.script.name ?? null,
    })),
  };
}

const panel = defineCommand({
  ...ON_ANY_SCREEN,
  spelling: 'PANEL',
  summary: 'Start or reopen a panel, or list them',
  params: { name: optional(scriptName('panel', 'panels')), args: anyOf(text('argument')) },
  async run({ name, args }, context) {
    if (name === undefined) return { view: 'panelList', result: panelList(context) };
    const source = readSource(name, 'panels', context);
    return (await import('./start.js')).startPanel(source, args, context);
  },
});

const copyPanel = defineCommand({
  menus: EVERY_MENU,
  unlisted: true,
  spelling: 'COPYPANEL',
  summary: 'Copy a panel to a file of your own, to change it',
  params: { name: required(scriptName('panel', 'panels')), to: required(newName('file')) },
  run({ name, to }, context) {
    const source = readSource(name, 'panels', context);
    const file = to.endsWith('.js') ? to : `${to}.js`;
    return changeItems(context, {
      done: `Copied ${source.name} to ${file}`,
      fields: { file },
      targets: [file],
      work: (database, options) => database.writeFile(file, source.text, options),
    });
  },
});

const panelLog = defineCommand({
  ...ON_ANY_SCREEN,
  spelling: 'PANELLOG',
  summary: "Show the panels' diagnostic log, newest first",
  params: {},
  run: (_, context) =>
    live(() => {
      const lines = context.workspace.panels.diagnostics.toReversed();
      return { view: 'text', result: { text: lines.join('\n') || 'No panel has logged anything.' } };
    }),
});

export const panelCommands: readonly Command[] = [panel, copyPanel, panelLog, frameCommand, click, ...hardcopyCommands];

declare module '../../syntax/outcome.js' {
  interface Results extends PanelResults {}
}
