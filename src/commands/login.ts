// Commands about the login itself.
import { defineCommand, EVERY_MENU, TABS } from './command.js';
import { message } from './outcome.js';
import { keyword, required } from './params.js';

export const tab = defineCommand({
  spelling: 'TAB',
  menus: EVERY_MENU,
  summary: 'Go to another tab',
  unlisted: true,
  needs: 'screen',
  keys: TABS.map((name, index) => ({ key: `f${index + 1}`, args: name, ...(index === 0 && { hint: 'F1-F4 tab' }) })),
  params: { name: required(keyword(...TABS)) },
  run({ name }, { workspace }) {
    if (workspace.tab === name) workspace.goHome(name);
    workspace.tab = name;
    return message('');
  },
});

export const quit = defineCommand({
  spelling: 'Quit',
  menus: EVERY_MENU,
  summary: 'Log out. Fills go on',
  params: {},
  run(_, { workspace }) {
    workspace.loggedOut = true;
    return message('');
  },
});
