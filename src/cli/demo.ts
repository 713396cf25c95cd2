import { once } from 'node:events';
import { PortScreen } from '../../screens/frame/port-screen.js';
import { ownFiles } from '../access/files.js';
import { UserError } from '../common/errors.js';
import { currentDirectory } from '../common/file-system.js';
import { createDemo, DEMO_WELCOME } from '../engine/demo/demo.js';
import { withoutStore } from '../engine/site/own-files.js';
import { untilStopSignal } from './lifetime.js';
import { ownTerminal, type TerminalFlags } from './own-terminal.js';
import { openPorts } from './ports.js';

export async function demo(flags: TerminalFlags): Promise<void> {
  const told = untilStopSignal();
  const { engine, remove } = createDemo();
  const terminal = ownTerminal(flags);
  const closed = once(terminal, 'close');
  let stopServing: (() => void) | undefined;
  try {
    const started = engine.start();
    new PortScreen({
      terminal,
      engine,
      files: withoutStore(ownFiles(currentDirectory()), engine.site),
      timers: engine.timers,
      welcome: DEMO_WELCOME,
    });
    await started;
    stopServing = await openPorts(engine, DEMO_WELCOME);
    const ending = await Promise.race([told, Promise.race([closed, engine.stopped]).then(() => undefined)]);
    if (ending?.failed) throw new UserError(ending.reason);
  } finally {
    terminal.close();
    stopServing?.();
    await engine.stop('the demo ended');
    remove();
  }
}
