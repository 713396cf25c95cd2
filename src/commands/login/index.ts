// Commands about the login and its terminal.
import { type Caller, whyCannotIntervene, whyCannotOperate } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { engineOf } from '../../engine/call-context.js';
import { localTime } from '../../engine/status/autofill.js';
import { EVERY_MENU, TABS } from '../../syntax/command.js';
import { live, message } from '../../syntax/outcome.js';
import { anyOf, keyword, option, required, wholeNumber } from '../../syntax/params.js';
import { questionAboutUnsaved } from '../../workspace/figure-editor/current.js';
import { unsavedFitsWarning } from '../../workspace/fits/lists.js';
import { type Command, defineCommand } from '../core/command.js';
import { defineTableCommand } from '../csv/table-command.js';
import { password } from './password.js';

export interface LoginResults {
  who: {
    users: {
      user: string;
      group: number;
      port: string;
      since: string;
      may_intervene: boolean;
      /** True of operators too. */
      may_operate: boolean;
      locked: boolean;
      /** Null unless its link has dropped, which it did at `since`. */
      kept_until: string | null;
    }[];
  };
}

const tab = defineCommand({
  spelling: 'TAB',
  unrecorded: true,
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

const who = defineTableCommand({
  spelling: 'WHO',
  menus: EVERY_MENU,
  summary: 'List who is logged in, and where',
  peekable: true,
  unlisted: true,
  needs: 'engine',
  params: {},
  run(_, context) {
    const engine = engineOf(context);
    return live(() => {
      const row = ({ user, group, port }: Caller, sinceMs: number): LoginResults['who']['users'][number] => {
        const since = localTime(engine, sinceMs);
        return { user, group, port, since, may_intervene: false, may_operate: false, locked: false, kept_until: null };
      };
      const present = [...engine.logins.present].map((each) => ({
        ...row(each, each.sinceMs),
        may_intervene: !whyCannotIntervene(each),
        may_operate: !whyCannotOperate(each),
        locked: each.locked,
      }));
      const kept = engine.keptLogins.all.map(({ login, sinceMs, untilMs }) => ({
        ...row(login.caller, sinceMs),
        kept_until: localTime(engine, untilMs),
      }));
      return { view: 'who', result: { users: [...present, ...kept] } };
    });
  },
});

const lock = defineCommand({
  spelling: 'LOCK',
  menus: EVERY_MENU,
  summary: 'Lock this terminal until your password is given',
  unlisted: true,
  unrecorded: true,
  needs: 'screen',
  unavailable: ({ engine }) => (engine ? undefined : 'No site is open, so there is no password that could unlock it'),
  params: {},
  run(_, { workspace }) {
    workspace.emit('lock');
    return message('');
  },
});

const SETTINGS = {
  ASCII: { unicode: false },
  UNICODE: { encoding: 'utf-8', unicode: true },
  LATIN1: { encoding: 'windows-1252', unicode: false },
  MONO: { colour: false },
  COLOUR: { colour: true },
  LOWBANDWIDTH: { lowBandwidth: true },
  FULLBANDWIDTH: { lowBandwidth: false },
} as const;

const terminalCommand = defineCommand({
  spelling: 'TERMINAL',
  unrecorded: true,
  menus: EVERY_MENU,
  summary: 'Show or change what this terminal can do',
  unlisted: true,
  needs: 'screen',
  params: {
    settings: anyOf({ ...keyword(...(Object.keys(SETTINGS) as (keyof typeof SETTINGS)[])), label: 'setting' }),
    baud: option(wholeNumber('speed', 300, 4_000_000)),
  },
  run({ settings, baud }, { terminal }) {
    if (!terminal) throw new UserError('TERMINAL needs a terminal');
    const { abilities, size } = terminal;
    for (const setting of settings) Object.assign(abilities, SETTINGS[setting]);
    abilities.baud = baud ?? abilities.baud;
    const words = [
      `${abilities.kind} ${size.columns}x${size.rows}`,
      abilities.unicode ? 'Unicode' : 'ASCII',
      ...(abilities.encoding === 'utf-8' ? [] : [`keys in ${abilities.encoding}`]),
      abilities.colour ? 'colour' : 'mono',
      abilities.lowBandwidth ? 'low bandwidth' : 'full bandwidth',
      ...(abilities.baud === null ? [] : [`${abilities.baud} baud`]),
    ];
    return message(`${words.join(', ')}.`);
  },
});

export const loginCommands: readonly Command[] = [tab, who, lock, password, terminalCommand];

export const quit = defineCommand({
  spelling: 'Quit',
  menus: EVERY_MENU,
  summary: 'Log out. Fills go on',
  unrecorded: true,
  params: {},
  confirm(_, context) {
    if (!context.workspace.hasScreen) return undefined;
    const [fits, figure] = [unsavedFitsWarning(context.workspace.boxes), questionAboutUnsaved(context)];
    return fits === undefined ? figure : `${fits} ${figure ?? 'Quit all the same?'}`;
  },
  run(_, { workspace }) {
    workspace.loggedOut = true;
    return message('');
  },
});

declare module '../../syntax/outcome.js' {
  interface Results extends LoginResults {}
}
