// Commands that a script defines.
import { z } from 'zod';
import { UserError } from '../../common/errors.js';
import { type Service, service } from '../../scripting/service.js';
import { transcribed } from '../../scripting/transcript.js';
import { buildCommand, type Menu, TABS } from '../../syntax/command.js';
import type { Params } from '../../syntax/params.js';
import type { LoginContext } from '../../workspace/workspace.js';
import type { Command } from '../core/command.js';
import type { Context } from '../core/context.js';
import { commandsOf } from '../core/lookup.js';
import { paramSchema, paramsFrom } from './defined-params.js';

const MAX_DEFINED = 100;

const definition = z.strictObject({
  name: z.string().regex(/^[a-z]\w{1,19}$/i, 'give 2 to 20 letters, digits or underscores, a letter first'),
  summary: z.string().max(200).default('Defined by a script'),
  help: z.string().max(20_000).optional(),
  tabs: z.array(z.enum(TABS)).min(1).default(['SPECTRA']),
  params: z.array(paramSchema).max(20).default([]),
  confirm: z.string().max(200).optional(),
});

/** The capitals of `RESolution` are its short form, unless another command on its menus begins with them. */
function spellingOf(name: string, menus: readonly Menu[], context: Context): string {
  const [, shortest] = /^([A-Z]+)[a-z]+$/.exec(name) ?? [];
  const clashes = (other: Command): boolean =>
    other.name !== name.toUpperCase() &&
    other.name.startsWith(shortest ?? '') &&
    other.menus.some((menu) => menus.includes(menu));
  return shortest === undefined || commandsOf(context).some(clashes) ? name.toUpperCase() : name;
}

export const defineService: Service<Context> = service('defineCommand', definition, (given, { script, context }) => {
  const { workspace } = context;
  const name = given.name.toUpperCase();
  if (context.builtIn.some((command) => command.name === name)) throw new UserError(`${name} is a built-in command`);
  if (workspace.defined.size >= MAX_DEFINED && !workspace.defined.has(name)) {
    throw new UserError(`A login can define at most ${MAX_DEFINED} commands`);
  }
  const menus: Menu[] = given.tabs.includes('AUTOFILL') ? [...given.tabs, 'ADMIN'] : given.tabs;
  const command = buildCommand<Params<LoginContext>, LoginContext>({
    spelling: spellingOf(given.name, menus, context),
    menus,
    summary: given.summary,
    help: given.help ?? `${script.name} defines this command, and gives no more help.`,
    params: paramsFrom(given.params, context),
    confirm: () => given.confirm,
    run: (args, caller) => transcribed(caller, (inner) => script.call('command', { name, args }, inner)),
  });
  const earlier = workspace.defined.get(name);
  const release = script.hold(name, () => workspace.defined.delete(name));
  earlier?.release();
  workspace.defined.set(name, { command, release });
  return name;
});
