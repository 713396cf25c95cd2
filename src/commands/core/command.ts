import { buildCommand, type Definition, type RunnableCommand } from '../../syntax/command.js';
import type { Params } from '../../syntax/params.js';
import type { Context } from './context.js';

export type Command = RunnableCommand<Context>;

export function defineCommand<P extends Params<Context>>(definition: Definition<P, Context>): Command {
  return buildCommand(definition);
}
