import { once } from 'node:events';
import { drawBoxes } from '../../screens/boxes/index.js';
import { PortScreen } from '../../screens/frame/port-screen.js';
import { asText, PLAIN_VIEWPORT } from '../../screens/views.js';
import { ownerOnConsole } from '../access/caller.js';
import { ownFiles } from '../access/files.js';
import { execute } from '../commands/core/dispatch.js';
import { COMMANDS } from '../commands/table.js';
import { quoteWord } from '../common/command-words.js';
import { UserError } from '../common/errors.js';
import { currentDirectory } from '../common/file-system.js';
import { UNWATCHED } from '../common/task.js';
import { realTimers } from '../common/timers.js';
import { Workspace } from '../workspace/workspace.js';
import { untilStopSignal } from './lifetime.js';
import { print } from './output.js';
import { ownTerminal, type TerminalFlags } from './own-terminal.js';

export async function view(names: readonly string[], flags: TerminalFlags): Promise<void> {
  const [caller, files, workspace] = [ownerOnConsole('console'), ownFiles(currentDirectory()), new Workspace(true)];
  // A file that cannot be opened is reported before the screen is taken over.
  const context = {
    caller,
    files,
    workspace,
    engine: undefined,
    builtIn: COMMANDS,
    ...UNWATCHED,
  };
  for (const name of names) await execute(`OPEN ${quoteWord(name)}`, context, false);
  workspace.boxes.select(1);

  if (!process.stdout.isTTY) {
    print(asText(drawBoxes(workspace.boxes, { ...PLAIN_VIEWPORT, unicode: flags.unicode ?? false })).join('\n'));
    return;
  }
  const terminal = ownTerminal(flags);
  const closed = once(terminal, 'close');
  new PortScreen({ terminal, engine: undefined, files, timers: realTimers, caller, workspace });
  const ending = await Promise.race([untilStopSignal(), closed.then(() => undefined)]);
  terminal.close();
  if (ending?.failed) throw new UserError(ending.reason);
}
