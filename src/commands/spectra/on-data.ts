import { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import type { Command } from '../core/command.js';
import type { Context } from '../core/context.js';

export const onAScheme = ({ workspace }: Context): boolean => workspace.boxes.current instanceof SchemeBox;

/** For a command that means nothing on a level scheme. Its keys rest there, and it leaves the menu. */
export function onDataOnly(command: Command): Command {
  const unlessOnAScheme = (test?: (context: Context) => boolean) => (context: Context) =>
    !onAScheme(context) && (test?.(context) ?? true);
  return {
    ...command,
    suits: unlessOnAScheme(command.suits),
    keys: command.keys?.map((key) => ({ ...key, when: unlessOnAScheme(key.when) })),
  };
}
