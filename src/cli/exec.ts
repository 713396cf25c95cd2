import { ownerOnConsole } from '../access/caller.js';
import { ownFiles } from '../access/files.js';
import type { Context } from '../commands/context.js';
import { execute } from '../commands/dispatch.js';
import { splitWords } from '../commands/line.js';
import { findCommand } from '../commands/table.js';
import { Workspace } from '../commands/workspace.js';
import { UNWATCHED } from '../common/task.js';
import type { EngineClient } from './engine-client.js';
import { printReport } from './output.js';

export interface ExecOptions {
  work?: string;
  json?: boolean;
  yes?: boolean;
}

/** Commands on files run here, where they cannot burden the engine. The rest go to it. */
export async function exec(lines: readonly string[], { work, json = false, yes = false }: ExecOptions): Promise<void> {
  const context: Context = {
    caller: ownerOnConsole('exec'),
    engine: undefined,
    workspace: new Workspace(false),
    files: ownFiles(process.cwd()),
    ...UNWATCHED,
  };
  let client: EngineClient | undefined;
  try {
    for (const line of lines) {
      const [first] = splitWords(line);
      const command = first && findCommand(first.text, context);
      if (command?.needs === 'engine') {
        client ??= await (await import('./engine-client.js')).EngineClient.connect(work);
        await printReport(await client.run(line, yes), json);
        // Short forms are resolved here, so this side has to know which menu the engine's side is on.
        if (['ADMIN', 'NORMAL'].includes(command.name)) context.workspace.admin = command.name === 'ADMIN';
      } else {
        await printReport(await execute(line, context, yes), json);
      }
      if (context.workspace.loggedOut) break;
    }
  } finally {
    client?.close();
  }
}
