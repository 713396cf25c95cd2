import { once } from 'node:events';
import { isAbsolute } from 'node:path';
import { drawBoxes } from '../../screens/boxes/index.js';
import { PortScreen } from '../../screens/frame/port-screen.js';
import { asText, PLAIN_VIEWPORT } from '../../screens/views.js';
import { ownerOnConsole } from '../access/caller.js';
import { ownFiles } from '../access/files.js';
import { execute } from '../commands/core/dispatch.js';
import { COMMANDS } from '../commands/table.js';
import { quoteWord } from '../common/command-words.js';
import { describeError, UserError } from '../common/errors.js';
import { currentDirectory } from '../common/file-system.js';
import { UNWATCHED } from '../common/task.js';
import { realTimers } from '../common/timers.js';
import { NO_CHANGES } from '../workspace/fits/fit-list.js';
import { Workspace } from '../workspace/workspace.js';
import { isLayout, layoutToResume, saveLastLayout } from './last-layout.js';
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
  const [layout, another] = names.length > 0 ? names.filter(isLayout) : [layoutToResume()];
  if (another !== undefined) throw new UserError(`Give one layout, not both ${layout ?? ''} and ${another}`);
  try {
    if (layout !== undefined) await execute(`OPENLAYOUT ${quoteWord(layout)}`, context, false);
  } catch (error) {
    if (names.length > 0 || !(error instanceof UserError)) throw error;
    const cure = 'The last view cannot be resumed, so name a file to start a new one';
    throw new UserError(`${cure}. ${error.message}`, { cause: error });
  }
  for (const name of names.filter((each) => !isLayout(each))) await execute(`OPEN ${quoteWord(name)}`, context, false);
  if (layout === undefined) workspace.boxes.select(1);
  // This copy is replaced by the next view, so QUIT still has to ask about its fits.
  if (names.length === 0 && isAbsolute(layout ?? ''))
    for (const { fits } of workspace.boxes.datasets) fits.inLayout = NO_CHANGES;

  if (!process.stdout.isTTY) {
    print(asText(drawBoxes(workspace.boxes, { ...PLAIN_VIEWPORT, unicode: flags.unicode ?? false })).join('\n'));
    return;
  }
  const terminal = ownTerminal(flags);
  const closed = once(terminal, 'close');
  new PortScreen({ terminal, engine: undefined, files, timers: realTimers, caller, workspace });
  const ending = await Promise.race([untilStopSignal(), closed.then(() => undefined)]);
  terminal.close();
  try {
    saveLastLayout(context);
  } catch (error) {
    // The view itself has ended well, so this is no failure.
    console.error(`This view cannot be resumed. ${describeError(error)}`);
  }
  if (ending?.failed) throw new UserError(ending.reason);
}
