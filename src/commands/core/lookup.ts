// Which commands a login has, which of them it may run now, and which one a word or a key means.
import { whyLacks } from '../../access/caller.js';
import { NO_ENGINE } from '../../engine/call-context.js';
import { isHelp } from '../../help/results.js';
import { commandNamed } from '../../syntax/abbreviation.js';
import { EVERY_MENU, type KeyBinding } from '../../syntax/command.js';
import type { Command } from './command.js';
import type { Context } from './context.js';

/** The keys of a command that act just now. A tab's own keys rest while the manual hides what they would act on. */
export function offeredKeys({ keys = [], menus, keysActOn }: Command, context: Context): KeyBinding<Context>[] {
  const { shown, tab } = context.workspace;
  const report = shown.get(tab);
  const isHidden = isHelp(report) || (report?.view === 'figure') !== (keysActOn === 'figure');
  if (isHidden && menus.length < EVERY_MENU.length) return [];
  return keys.filter(({ when }) => when?.(context) ?? true);
}

/** The built-in commands, with the ones that this login's scripts have defined ahead of HELP and QUIT. */
export function commandsOf({ builtIn, workspace: { defined } }: Context): readonly Command[] {
  return defined.size === 0
    ? builtIn
    : builtIn.toSpliced(-2, 0, ...[...defined.values()].map(({ command }) => command));
}

export function findCommand(typed: string, context: Context): Command {
  return commandNamed(typed, commandsOf(context), context.workspace.menu);
}

/** Why this caller cannot run the command now, if that is so. Every route to a command passes through here. */
export function whyNot(command: Command, context: Context): string | undefined {
  const { caller, engine, workspace } = context;
  if (command.needs === 'engine' && !engine) return context.whyNoEngine ?? NO_ENGINE;
  if (command.needs === 'screen' && !workspace.hasScreen) return `${command.name} needs a screen`;
  const barred = whyLacks(command.privilege, caller);
  const entitled = command.privilege === 'operate' ? 'the crew' : 'privileged users';
  if (barred) return `${command.name} is for ${entitled} on the console, and ${barred}`;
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

/** Whether a command that can be run has a place on its menu's line just now. */
export function isListed({ unlisted, suits }: Command, context: Context): boolean {
  return !unlisted && (suits?.(context) ?? true);
}

export function namesCommand(word: string, context: Context): boolean {
  try {
    findCommand(word, context);
    return true;
  } catch {
    return false;
  }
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
