import { Group } from '../../src/access/caller.js';
import { ownFiles } from '../../src/access/files.js';
import type { Command } from '../../src/commands/core/command.js';
import type { Context } from '../../src/commands/core/context.js';
import { COMMANDS } from '../../src/commands/table.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { scratch } from '../support/scratch.js';

/** Runs one family of commands, typed in full, in a directory that holds these files. */
export function onFiles(commands: readonly Command[], files: Record<string, string | Uint8Array>) {
  return inDirectory(commands, scratch(files));
}

/** For a directory that several tests share. */
export function inDirectory(commands: readonly Command[], directory: string) {
  const context: Context = {
    caller: { user: 'crew', group: Group.view, port: 'test', console: false },
    engine: undefined,
    workspace: new Workspace(true),
    builtIn: COMMANDS,
    files: ownFiles(directory),
    signal: new AbortController().signal,
    progress: () => {},
  };
  const run = async (line: string) => {
    const [name, ...words] = line.split(' ');
    const command = commands.find((candidate) => candidate.name === name)!;
    const invocation = command.bind(
      words.map((text) => ({ text, quoted: false })),
      context,
    );
    return (await invocation.run()).result;
  };
  return { context, run };
}
