import { whyCannotIntervene } from '../access/caller.js';
import { UserError } from '../common/errors.js';
import { listed } from '../common/words.js';
import { analysisCommands } from './analysis/index.js';
import { autofillCommands } from './autofill/index.js';
import { calc } from './calc/index.js';
import { type Command, offeredKeys } from './core/command.js';
import { type Context, NO_ENGINE } from './core/context.js';
import { databaseCommands } from './database/index.js';
import { figureCommands } from './figures/index.js';
import { helpCommands } from './help/index.js';
import { logCommands } from './log/index.js';
import { loginCommands, quit } from './login/index.js';
import { panelCommands } from './panels/index.js';
import { scriptCommands } from './scripts/index.js';
import { sortCommands } from './sort/index.js';
import { spectraCommands } from './spectra/index.js';

/** Every command, in the order of the menus. */
export const COMMANDS: readonly Command[] = [
  ...autofillCommands,
  ...databaseCommands,
  ...spectraCommands,
  ...analysisCommands,
  ...figureCommands,
  ...sortCommands,
  ...logCommands,
  ...loginCommands,
  ...scriptCommands,
  ...panelCommands,
  calc,
  ...helpCommands(commandsOf),
  quit,
];

/** Those, with the ones that this login's scripts have defined ahead of HELP and QUIT. */
export function commandsOf({ workspace: { defined } }: Context): readonly Command[] {
  return defined.size === 0 ? COMMANDS : COMMANDS.toSpliced(-2, 0, ...defined.values());
}

/** Why this caller cannot run the command now, if that is so. Every route to a command passes through here. */
export function whyNot(command: Command, context: Context): string | undefined {
  const { caller, engine, workspace } = context;
  if (command.needs === 'engine' && !engine) return context.whyNoEngine ?? NO_ENGINE;
  if (command.needs === 'screen' && !workspace.hasScreen) return `${command.name} needs a screen`;
  const barred = command.privilege && whyCannotIntervene(caller);
  if (barred) return `${command.name} is for privileged users on the console, and ${barred}`;
  const adminOnly = command.menus.every((menu) => menu === 'ADMIN');
  if (adminOnly && workspace.hasScreen && !workspace.admin)
    return `${command.name} belongs to ADMIN mode: type ADMIN first`;
  return command.unavailable?.(context);
}

/** The commands of the current menu that the caller can run now, unlisted ones included. */
export function offeredCommands(context: Context): Command[] {
  return commandsOf(context).filter(
    (command) => command.menus.includes(context.workspace.menu) && !whyNot(command, context),
  );
}

/** A full name works anywhere. A short form works only on its own menu, so a slip for FIT never opens a valve. */
export function findCommand(typed: string, context: Context): Command {
  const name = typed.toUpperCase();
  const all = commandsOf(context);
  const exact = all.find((command) => command.name === name);
  if (exact) return exact;
  const begun = all.filter((command) => name !== '' && command.name.startsWith(name));
  const here = begun.filter((command) => !command.unlisted && command.menus.includes(context.workspace.menu));
  const found = here.find((command) => name.length >= command.shortest.length);
  if (found) return found;
  if (here.length > 0) {
    const forms = here.map((command) => `${command.shortest} for ${command.name}`);
    throw new UserError(`"${typed}" is too short: type at least ${listed(forms, 'or')}`);
  }
  const meant = begun.length > 0 ? begun : all.filter((command) => differsByOneSlip(name, command.name));
  const names = listed(
    meant.slice(0, 3).map((command) => command.name),
    'or',
  );
  if (begun.length > 0) throw new UserError(`"${typed}" is not on this menu: type ${names} in full`);
  throw new UserError(`"${typed}" is not a command. ${adviceOn(name, names)}`);
}

/** What people type from habit, or because they know the job and not its name here. */
const USUAL_WORDS: Readonly<Record<string, readonly string[]>> = {
  QUIT: ['BYE', 'EXIT', 'LOGOFF', 'LOGOUT'],
  HELP: ['MAN', 'MANUAL'],
  LIST: ['DIR', 'LS'],
  SHOW: ['STATUS'],
  'SHOW ALARMS': ['ALARM', 'ALARMS'],
  HANDOVER: ['HAND', 'HANDOFF', 'REPORT', 'SUMMARY'],
};

function adviceOn(name: string, nearNames: string): string {
  const isSum = /^[-+(.\d].*[-+*/^]/.test(name);
  const meant = isSum
    ? 'CALC'
    : (Object.keys(USUAL_WORDS).find((line) => USUAL_WORDS[line]?.includes(name)) ?? nearNames);
  return meant ? `Did you mean ${meant}?` : 'MORE lists them, and HELP with a word searches';
}

export function namesCommand(word: string, context: Context): boolean {
  try {
    findCommand(word, context);
    return true;
  } catch {
    return false;
  }
}

/** One letter wrong, missing or extra, or two swapped. */
function differsByOneSlip(typed: string, name: string): boolean {
  let same = 0;
  while (same < name.length && typed[same] === name[same]) same++;
  const [a, b] = [typed.slice(same), name.slice(same)];
  const swapped = a.charAt(1) + a.charAt(0) + a.slice(2);
  return a.slice(1) === b.slice(1) || a === b.slice(1) || a.slice(1) === b || swapped === b;
}

/** The command line that a key stands for just now. */
export function lineForKey(key: string, context: Context): string | undefined {
  const own = context.workspace.boundKeys.get(key);
  if (own !== undefined) return own;
  for (const command of offeredCommands(context)) {
    const binding = offeredKeys(command, context).find((each) => each.key === key);
    if (binding) return `${command.name} ${binding.args}`.trim();
  }
  return undefined;
}
